import { bigintLiteral, caseWhen, notDistinct, predicate } from '../../rel/expr/build.ts';
import { type Column, type ColumnFactory, call, type Expr, nullOf, TRUE } from '../../rel/expr/expr.ts';
import { COUNT, SUM } from '../../rel/functions/aggregate/aggregates.ts';
import { GREATER } from '../../rel/functions/core.ts';
import { REPLICATE_ROWS } from '../../rel/functions/scalar/generators.ts';
import {
  type AggregateCall,
  aggregate,
  aggregateCall,
  extend,
  filter,
  generate,
  join,
  project,
  type Rel,
  type SetOperation,
  SIDES,
  select,
  setOperation,
  union,
} from '../../rel/logical/index.ts';
import { arrayOf, BIGINT, BOOLEAN, rowOf } from '../../rel/types/type.ts';
import { on } from '../../search/pattern.ts';
import { required, rule } from '../../search/rule.ts';

/** x UNION y → Aggregate(x UNION ALL y) BY every column. Grouping, like UNION, takes NULLs to be equal. */
export const lowerUnionDistinct = required(
  rule('LowerUnionDistinct', on('SetOperation'), ({ operator, columns, branches, notes }) =>
    operator === 'UNION' ? aggregate(union(columns, branches, notes), columns, [], notes) : undefined,
  ),
);

/**
 * x INTERSECT y → Distinct(SemiJoin(x, y)); x EXCEPT y → Distinct(AntiJoin(x, y)).
 * The joins are on IS NOT DISTINCT FROM: `SELECT NULL INTERSECT SELECT NULL` has a row.
 */
export const lowerIntersectAndExcept = required(
  rule('LowerIntersectAndExcept', on('SetOperation'), ({ operator, columns, branches, notes }) => {
    if (operator !== 'INTERSECT' && operator !== 'EXCEPT') return;
    const [first, ...others] = branches;
    const type = operator === 'INTERSECT' ? 'semi' : 'anti';
    let rows: Rel = project(
      first.input,
      columns.map((column, i) => ({ column, expr: first.columns[i] })),
    );
    for (const other of others) {
      rows = join(
        type,
        rows,
        other.input,
        columns.map((column, i) => notDistinct(column, other.columns[i])),
        notes,
      );
    }
    return aggregate(rows, columns, [], notes);
  }),
);

/**
 * x EXCEPT ALL y → each distinct row, repeated SUM(marker) times, where the marker is 1 in x and -1 in y.
 * A row that x has m times and y has n times is in the result m - n times, if that is positive.
 */
export const lowerExceptAll = required(
  rule('LowerExceptAll', on('SetOperation'), (node, { columns }) => {
    if (node.operator !== 'EXCEPT ALL') return;
    const [marker, total] = [columns.create('vcol_marker', BIGINT), columns.create('sum_vcol_marker', BIGINT)];
    const markerOf = (branch: number): Expr[] => [bigintLiteral(branch === 0 ? 1 : -1)];
    const counted = countRows(node, [aggregateCall(total, SUM, [marker])], markerOf, columns);
    return replicate(filter(counted.plan, [isPositive(total)]), total, counted.keys, node);
  }),
);

/**
 * x INTERSECT ALL y → each distinct row, repeated as often as the input that has it least often has it.
 * One aggregate over the union counts both, by markers that are NULL in the other input.
 */
export const lowerIntersectAll = required(
  rule('LowerIntersectAll', on('SetOperation'), (node, { columns }) => {
    if (node.operator !== 'INTERSECT ALL') return;
    if (node.branches.length > 2) return halve(node, columns);
    const calls = SIDES.map((side) =>
      aggregateCall(columns.create(`vcol_${side}_cnt`, BIGINT), COUNT, [
        columns.create(`vcol_${side}_marker`, BOOLEAN),
      ]),
    );
    const markersOf = (branch: number): Expr[] => [0, 1].map((side) => (side === branch ? TRUE : nullOf(BOOLEAN)));
    const counted = countRows(node, calls, markersOf, columns);
    const [left, right] = calls.map(({ column }) => column);
    const times = columns.create('$f0', BIGINT);
    const least = caseWhen(predicate(GREATER, left, right), right, left);
    const common = filter(counted.plan, [isPositive(left), isPositive(right)]);
    return replicate(extend(common, [{ column: times, expr: least }]), times, counted.keys, node);
  }),
);

/** The same intersection, as one of two inputs. */
function halve({ operator, columns, branches, notes }: SetOperation, factory: ColumnFactory): Rel {
  const middle = Math.ceil(branches.length / 2);
  const halves = [branches.slice(0, middle), branches.slice(middle)].map((half) => {
    if (half.length === 1) return half[0];
    const own = columns.map((column) => factory.copy(column));
    return { input: setOperation(operator, own, half, notes), columns: own };
  });
  return setOperation(operator, columns, halves, notes);
}

const isPositive = (count: Column): Expr => predicate(GREATER, count, bigintLiteral(0));

/** Groups the rows of all the branches. Each call reads a marker, whose value depends on the branch. */
function countRows(
  node: SetOperation,
  calls: readonly AggregateCall[],
  markersOf: (branch: number) => readonly Expr[],
  factory: ColumnFactory,
): { readonly plan: Rel; readonly keys: readonly Column[] } {
  const keys = node.columns.map((column) => factory.copy(column));
  const markers = calls.map(({ args }) => args[0]);
  const branches = node.branches.map(({ input, columns }, branch) => {
    const items = markersOf(branch).map((expr, i) => ({ column: factory.copy(markers[i]), expr }));
    return { input: extend(input, items), columns: columns.concat(items.map(({ column }) => column)) };
  });
  return { plan: aggregate(union(keys.concat(markers), branches, node.notes), keys, calls, node.notes), keys };
}

function replicate(input: Rel, times: Column, row: readonly Column[], { columns, notes }: SetOperation): Rel {
  const rowType = rowOf(row.map(({ name, type }) => ({ name, type, nullable: true })));
  const copies = call(REPLICATE_ROWS, [times, ...row], arrayOf({ type: rowType, nullable: false }));
  return select(generate(select(input, [times, ...row]), copies, columns, false, notes), columns);
}
