// Flink plans EXISTS as a semi join only if no OR reads the outer row. Otherwise it adds joins on `=`, which lose the
// rows that have NULLs. So these conditions are written without OR, and without what Flink would turn into one.
import type { ColumnSet } from '../../rel/column-set.ts';
import { equals, or } from '../../rel/expr/build.ts';
import { type Expr, isCallOf } from '../../rel/expr/expr.ts';
import { CASE, IN, IS_DISTINCT_FROM, IS_NOT_DISTINCT_FROM, OR } from '../../rel/functions/core.ts';
import { caseOf, invoke, type Scope, type Sql } from '../sql/block.ts';
import type { Writer } from '../sql/writer.ts';
import { placeholder } from './literals.ts';

/** FALSE, UNKNOWN and TRUE as 1, 2 and 3, of which OR takes the greatest. */
const encoded = (truth: Sql): Sql => `IFNULL(CAST(${truth} AS INT) * 2 + 1, 2)`;
const decoded = (number: Sql): Sql => `ARRAY[FALSE, CAST(NULL AS BOOLEAN), TRUE][${number}]`;

export function correlatedCondition(condition: Expr, outer: ColumnSet, scope: Scope, writer: Writer): Sql {
  const write = (expr: Expr): Sql => {
    if (expr.kind !== 'Call' || !expr.columns.intersects(outer)) return writer.expr(expr, scope);
    const { fn, args, type } = expr;
    if (fn === IN) return write(or(args.slice(1).map((item) => equals(args[0], item))));
    if (fn === OR) return decoded(invoke('GREATEST', ...args.map((arg) => encoded(write(arg)))));
    if (fn === CASE && type.kind === 'BOOLEAN') {
      const isBranch = (i: number): boolean => i % 2 === 1 || i === args.length - 1;
      return decoded(caseOf(...args.map((arg, i) => (isBranch(i) ? encoded(write(arg)) : write(arg)))));
    }
    if (fn !== IS_DISTINCT_FROM && fn !== IS_NOT_DISTINCT_FROM) return writer.dialect.call(expr, write);
    const [a, b] = args.map(write);
    const same = `IFNULL(${a} = ${b}, ${a} IS NULL AND ${b} IS NULL)`;
    return fn === IS_DISTINCT_FROM ? `(NOT ${same})` : same;
  };
  const filler = isCallOf(condition, IS_NOT_DISTINCT_FROM) ? placeholder(condition.args[0].type) : undefined;
  if (!filler) return write(condition);
  // As two equalities it is still a key to hash on.
  const [a, b] = condition.args.map(write);
  return `(COALESCE(${a}, ${filler}) = COALESCE(${b}, ${filler}) AND (${a} IS NULL) = (${b} IS NULL))`;
}
