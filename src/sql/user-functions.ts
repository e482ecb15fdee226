// Functions that a program declares, with their types in SQL's spelling and their values as results give them.
import { defineAggregate } from '../rel/functions/aggregate/aggregates.ts';
import { always, define, formWith, never, type ResultRule } from '../rel/functions/define.ts';
import type { AggregateFunction, NullBehaviour, ScalarFunction } from '../rel/functions/function.ts';
import { orNull, type Param, param, reading } from '../rel/functions/params.ts';
import { canAssign } from '../rel/types/coercion.ts';
import { typeName } from '../rel/types/format.ts';
import type { SqlType, Typed } from '../rel/types/type.ts';
import { fromPublicValue, toPublicValue } from '../rel/values/convert.ts';
import type { Value } from '../rel/values/value.ts';
import type { Zoned } from '../rel/values/zones.ts';
import { fail, ScoriaError, unsupported } from '../support/error.ts';
import { resolveType } from './binder/expressions/data-types.ts';
import { parseType } from './parse.ts';

interface Declaration {
  readonly name: string;
  /** Their types, such as 'DECIMAL(10, 2)'. An argument is converted as INSERT would convert it. */
  readonly arguments: readonly string[];
  readonly returns: string;
  /** By default true, which keeps the optimizer from evaluating it for rows that would not have reached it. */
  readonly canFail?: boolean;
}

export interface ScalarDeclaration extends Declaration {
  /** By default true. */
  readonly deterministic?: boolean;
  /** Whether a NULL argument makes the result NULL, without a call of `evaluate`. By default false. */
  readonly strict?: boolean;
  /** Without it, a query that calls the function can be planned but not run. */
  evaluate?(...args: never[]): unknown;
}

export interface AggregateDeclaration extends Declaration {
  /** Whether partial results can be merged, so that it can be planned in two phases. By default false. */
  readonly mergeable?: boolean;
  /** By default true. */
  readonly orderSensitive?: boolean;
  /** Gets the arguments of each row of a group, NULLs included. A group without rows gives NULL. */
  evaluate?(rows: never[]): unknown;
}

const typedOf = (text: string): Typed => resolveType(parseType({ text }));

function signatureOf(declaration: Declaration): { params: Param<unknown>[]; result: ResultRule; returned: Typed } {
  const { name, arguments: args, returns } = declaration;
  if (typeof name !== 'string' || name === '' || !Array.isArray(args) || typeof returns !== 'string') {
    fail('USAGE', "a function needs a 'name', an array of 'arguments' and the type that it 'returns'");
  }
  const [types, returned] = [args.map((text) => typedOf(text).type), typedOf(returns)];
  const paramOf = (type: SqlType): Param<unknown> =>
    reading(
      param(typeName(type), (given) => canAssign(given, type)),
      toPublicValue,
    );
  return { params: types.map(paramOf), result: () => ({ type: returned.type, coercions: types }), returned };
}

/** Runs a program's code, and holds it to its declaration. */
function run(
  { name, evaluate }: ScalarDeclaration | AggregateDeclaration,
  args: unknown[],
  { type, nullable }: Typed,
  zone?: Zoned,
): Value {
  if (!evaluate) unsupported(`running ${name}, which was declared without 'evaluate',`);
  try {
    const value = fromPublicValue(Reflect.apply(evaluate, undefined, args), type, zone);
    return value !== null || nullable ? value : fail('RUNTIME', 'it gave NULL, but is declared NOT NULL');
  } catch (cause) {
    const reason = cause instanceof ScoriaError ? cause.reason : String(cause);
    throw new ScoriaError('RUNTIME', `the function ${name} failed: ${reason}`, { cause });
  }
}

export function scalarFunction(declaration: ScalarDeclaration): ScalarFunction {
  const { name, deterministic = true, strict = false, canFail = true } = declaration;
  const { params, result, returned } = signatureOf(declaration);
  const nulls: NullBehaviour = returned.nullable ? (strict ? 'propagating' : always) : strict ? 'strict' : 'never';
  const call = formWith(
    strict ? params : params.map(orNull),
    result,
    (_, runtime) =>
      (...args) =>
        run(declaration, args, returned, runtime),
  );
  return define(name, call, {
    nulls,
    determinism: deterministic ? 'deterministic' : 'per-row',
    canFail: canFail ? always : never,
    isOpaque: () => !declaration.evaluate,
  });
}

export function aggregateFunction(declaration: AggregateDeclaration): AggregateFunction {
  const { name, mergeable = false, orderSensitive = true, canFail = true } = declaration;
  const { params, result, returned } = signatureOf(declaration);
  return defineAggregate(
    name,
    params,
    result,
    (_, { rows, argumentTypes }) => {
      const given = rows.map((row) => row.map((value, i) => toPublicValue(value, argumentTypes[i])));
      return run(declaration, [given], returned);
    },
    {
      declared: () => returned.nullable,
      nullResult: 'any-time',
      ignoresNulls: false,
      orderSensitive,
      canFail,
      accumulators: mergeable ? [name.toLowerCase()] : undefined,
    },
  );
}
