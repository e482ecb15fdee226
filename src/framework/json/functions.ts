import * as aggregates from '../../rel/functions/aggregate/aggregates.ts';
import * as ignoringNulls from '../../rel/functions/aggregate/ignoring-nulls.ts';
import { JSON_AGGREGATE_FORMS } from '../../rel/functions/aggregate/json-aggregates.ts';
import * as onlyValue from '../../rel/functions/aggregate/only-value.ts';
import { TOPICS } from '../../rel/functions/built-in.ts';
import * as core from '../../rel/functions/core.ts';
import type { SqlFunction } from '../../rel/functions/function.ts';
import * as arithmetic from '../../rel/functions/scalar/arithmetic.ts';
import * as collections from '../../rel/functions/scalar/collections.ts';
import * as generators from '../../rel/functions/scalar/generators.ts';
import { BUILT_IN_FUNCTIONS } from '../../rel/functions/table.ts';
import * as rowPatterns from '../../rel/functions/time/row-patterns.ts';
import * as temporal from '../../rel/functions/time/temporal.ts';
import * as timeAttributes from '../../rel/functions/time/time-attributes.ts';
import * as timeFormats from '../../rel/functions/time/time-formats.ts';

export const isFunction = (value: unknown): value is SqlFunction =>
  typeof value === 'object' && value !== null && 'resolve' in value && 'signature' in value;

const MODULES = [
  aggregates,
  arithmetic,
  collections,
  core,
  generators,
  ignoringNulls,
  JSON_AGGREGATE_FORMS,
  timeFormats,
  onlyValue,
  rowPatterns,
  temporal,
  timeAttributes,
];

/**
 * Each built-in function under a key of its own. That is its name, unless SQL cannot call it by name,
 * as with the NEGATE behind a unary `-` and the COERCE behind an implicit cast.
 */
export function builtInFunctions(): ReadonlyMap<string, SqlFunction> {
  const callable = (fn: SqlFunction): boolean => BUILT_IN_FUNCTIONS.lookup(fn.name) === fn;
  const exported = MODULES.flatMap((module) => Object.entries<unknown>(module));
  return new Map([
    ...exported.flatMap(([key, value]) => (isFunction(value) && !callable(value) ? [[key, value] as const] : [])),
    ...Object.values(TOPICS)
      .flat()
      .filter(callable)
      .map((fn) => [fn.name, fn] as const),
  ]);
}
