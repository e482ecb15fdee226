import { ANY_VALUE, SUM0 } from '../../rel/functions/aggregate/aggregates.ts';
import {
  ARRAY_AGG_IGNORE_NULLS,
  LAG_IGNORE_NULLS,
  LEAD_IGNORE_NULLS,
} from '../../rel/functions/aggregate/ignoring-nulls.ts';
import { JSON_AGGREGATE_FORMS } from '../../rel/functions/aggregate/json-aggregates.ts';
import { ONLY_VALUE } from '../../rel/functions/aggregate/only-value.ts';
import { TOPICS } from '../../rel/functions/built-in.ts';
import { CAST, COERCE, FIELD, RECHECK, TRY, TRY_CAST } from '../../rel/functions/core.ts';
import type { SqlFunction } from '../../rel/functions/function.ts';

let builtIn: ReadonlySet<SqlFunction> | undefined;

/** A user's function may have a built-in one's name, and must not get its translation. */
export function isBuiltIn(fn: SqlFunction): boolean {
  builtIn ??= new Set([
    ...Object.values(TOPICS).flat(),
    ...Object.values(JSON_AGGREGATE_FORMS),
    CAST,
    COERCE,
    TRY_CAST,
    TRY,
    RECHECK,
    FIELD,
    ONLY_VALUE,
    SUM0,
    ANY_VALUE,
    ARRAY_AGG_IGNORE_NULLS,
    LAG_IGNORE_NULLS,
    LEAD_IGNORE_NULLS,
  ]);
  return builtIn.has(fn);
}
