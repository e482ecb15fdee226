import { ColumnSet } from '../column-set.ts';
import type { Expr } from '../expr/expr.ts';
import { AND, IN, IS_FALSE, IS_NOT_NULL, IS_TRUE, OR } from '../functions/core.ts';
import { nullsOf } from '../functions/function.ts';
import {
  type AggregateCall,
  type JoinNode,
  keepsUnmatched,
  padsWithNulls,
  type Rel,
  RelNode,
  type SetOperation,
  type Side,
} from '../logical/index.ts';

/** Whether the expression can be NULL, when the columns in `notNull` cannot. */
export function isNullable(expr: Expr, notNull: ColumnSet): boolean {
  switch (expr.kind) {
    case 'Column':
      return !notNull.has(expr);
    case 'Literal':
      return expr.value === null;
    case 'Parameter':
      return true;
    case 'Subquery':
      return expr.test.kind !== 'exists';
    case 'Call': {
      const nulls = nullsOf(expr);
      if (nulls === 'strict') return expr.args.some((arg) => isNullable(arg, notNull));
      return typeof nulls === 'function' ? nulls(expr.args.map((arg) => isNullable(arg, notNull))) : nulls !== 'never';
    }
  }
}

/** The columns of which any one, when NULL, makes the expression NULL. */
function nullMakers(expr: Expr): ColumnSet {
  if (expr.kind === 'Column') return expr.columns;
  if (expr.kind !== 'Call') return ColumnSet.EMPTY;
  if (expr.fn === IN) return nullMakers(expr.args[0]);
  const propagates = expr.fn.nulls === 'strict' || expr.fn.nulls === 'propagating';
  return propagates ? ColumnSet.unionOf(expr.args, nullMakers) : ColumnSet.EMPTY;
}

function rejectedBy(condition: Expr): ColumnSet {
  if (condition.kind !== 'Call') return nullMakers(condition);
  const { fn, args } = condition;
  if (fn === AND || fn === IS_TRUE) return nullRejected(args);
  if (fn === OR) return args.map(rejectedBy).reduce((a, b) => a.intersect(b));
  return nullMakers(fn === IS_NOT_NULL || fn === IS_FALSE ? args[0] : condition);
}

/** The columns that are not NULL in any row where all the conjuncts are TRUE. */
export const nullRejected = (conjuncts: readonly Expr[]): ColumnSet => ColumnSet.unionOf(conjuncts, rejectedBy);

/** Whether the condition is never TRUE when all of `columns` are NULL, as they are in a row that an outer join pads. */
export function rejectsNulls(condition: Expr, columns: ColumnSet): boolean {
  if (condition.kind === 'Call' && condition.fn === AND)
    return condition.args.some((arg) => rejectsNulls(arg, columns));
  if (condition.kind === 'Call' && condition.fn === OR)
    return condition.args.every((arg) => rejectsNulls(arg, columns));
  return rejectedBy(condition).intersects(columns);
}

/** The output columns that are never NULL. */
export const notNullColumns: (node: Rel) => ColumnSet = RelNode.property((node) =>
  derive(node).intersect(node.columnSet),
);

function derive(node: Rel): ColumnSet {
  const where = (holds: (index: number) => boolean): ColumnSet => ColumnSet.of(node.columns.filter((_, i) => holds(i)));
  switch (node.kind) {
    case 'Scan':
      return where((i) => !node.table.fields[node.fields[i]].nullable);
    case 'Values':
      return where((i) => node.rows.every((row) => row[i].value !== null));
    case 'Reference':
      return where((i) => notNullColumns(node.definition.plan).has(node.definition.columns[i]));
    case 'Filter':
      return notNullColumns(node.input).union(nullRejected(node.conjuncts));
    case 'Project':
      return where((i) => !isNullable(node.items[i].expr, notNullColumns(node.input)));
    case 'Expand':
      return where((i) => node.projections.every((exprs) => !isNullable(exprs[i], notNullColumns(node.input))));
    case 'Join':
    case 'DependentJoin':
      return ofJoinSide(node, 'left').union(ofJoinSide(node, 'right'));
    case 'Aggregate':
      return notNullColumns(node.input).union(ofCalls(node.calls, node.input, node.isGlobal));
    case 'GroupingSets': {
      const isKept = (i: number): boolean =>
        notNullColumns(node.input).has(node.keys[i].source) && node.sets.every((set) => set.includes(i));
      const calls = ofCalls(
        node.calls,
        node.input,
        node.sets.some((set) => set.length === 0),
      );
      return where((i) => i < node.keys.length && isKept(i))
        .union(calls)
        .with(node.setIndex);
    }
    case 'Window':
      return notNullColumns(node.input).union(
        ColumnSet.of(node.calls.filter(({ fn }) => fn.nullResult === 'never').map(({ column }) => column)),
      );
    case 'Rank':
      return node.rankColumn ? notNullColumns(node.input).with(node.rankColumn) : notNullColumns(node.input);
    case 'Union':
      return where((i) => node.branches.every(({ input, columns }) => notNullColumns(input).has(columns[i])));
    case 'SetOperation':
      return where((i) => isSetColumnNotNull(node, i));
    case 'Generate':
    case 'Limit':
    case 'Result':
    case 'Sink':
      return notNullColumns(node.input);
    default:
      return (node as RelNode).keepsInputValues ? notNullColumns((node as RelNode).inputs[0]) : ColumnSet.EMPTY;
  }
}

function ofJoinSide(join: JoinNode, side: Side): ColumnSet {
  if (padsWithNulls(join.type, side)) return ColumnSet.EMPTY;
  const known = notNullColumns(join[side]);
  return keepsUnmatched(join.type, side)
    ? known
    : known.union(nullRejected(join.conjuncts).intersect(join[side].columnSet));
}

function ofCalls(calls: readonly AggregateCall[], input: Rel, groupMayBeEmpty: boolean): ColumnSet {
  const seesAValue = ({ args, filter }: AggregateCall): boolean =>
    !groupMayBeEmpty && !filter && args.every((arg) => notNullColumns(input).has(arg));
  const certain = calls.filter(
    (call) => call.fn.nullResult === 'never' || (call.fn.nullResult === 'on-empty' && seesAValue(call)),
  );
  return ColumnSet.of(certain.map(({ column }) => column));
}

function isSetColumnNotNull({ operator, branches }: SetOperation, index: number): boolean {
  const known = branches.map(({ input, columns }) => notNullColumns(input).has(columns[index]));
  // INTERSECT could claim more, but lowering it would then have to prove as much.
  return operator === 'UNION' ? known.every(Boolean) : known[0];
}
