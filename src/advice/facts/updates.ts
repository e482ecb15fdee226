// What an update can change of a row, given that it keeps the row's upsert key.
import { hasUpdates, modeOf } from '../../changelog/modes.ts';
import { trendOf } from '../../changelog/trends.ts';
import { copiedColumn, upsertKeysWithinTask } from '../../changelog/upsert-keys.ts';
import { ColumnSet } from '../../rel/column-set.ts';
import { columnsReadBy, indexOfColumn } from '../../rel/expr/columns.ts';
import { type Column, type Expr, isDeterministic } from '../../rel/expr/expr.ts';
import { comparisonOf } from '../../rel/functions/core.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../../rel/physical/index.ts';
import { definitionOf, isPlumbing, originOf } from './lineage.ts';

export const columnsIn = (node: PhysicalNode, set: ColumnSet): Column[] => node.columns.filter((each) => set.has(each));

/** The columns, with those that the optimizer made for a join's keys replaced by what they are computed from. */
export function writtenColumns(node: PhysicalNode, columns: readonly Column[]): Column[] {
  return columns.flatMap((column) => {
    const origin = originOf({ node, column });
    const isMade = origin.node.kind === 'Calc' && column.name.startsWith('$');
    return isMade ? columnsIn(origin.node.inputs[0], definitionOf(origin).columns) : column;
  });
}

/** What decides whether a row finds a match. */
export const testsOf = (join: PhysicalNodeOf<'LookupJoin'>): Expr[] => [
  ...join.lookup.map(({ expr }) => expr),
  ...join.conjuncts,
];

/** Whether the columns are those of a key, or come from them alone. A table that is looked up is taken to stand still. */
export function followKey(node: PhysicalNode, columns: readonly Column[]): boolean {
  const set = ColumnSet.of(columns);
  if (set.isEmpty || upsertKeysWithinTask(node).some((key) => set.isSubsetOf(key))) return true;
  if (node.kind !== 'LookupJoin' && !isPlumbing(node)) return false;
  const [input] = node.inputs;
  const isLookedUp = (column: Column): boolean => indexOfColumn(input.columns, column) < 0;
  const sources = columns.map((column) => definitionOf({ node, column }));
  if (node.kind === 'LookupJoin' && columns.some(isLookedUp)) sources.push(...testsOf(node));
  return sources.every(isDeterministic) && followKey(input, columnsIn(input, columnsReadBy(sources)));
}

/** Whether it compares a column with a bound that the column only moves away from, as in `COUNT(*) > 5`. */
function staysTrue(test: Expr, input: PhysicalNode): boolean {
  const comparison = test.kind === 'Call' ? comparisonOf(test.fn) : undefined;
  if (!comparison) return false;
  return test.args.some((arg, i) => {
    const column = copiedColumn(arg);
    const trend = column && indexOfColumn(input.columns, column) >= 0 && trendOf(input, column);
    const order = (trend === 'rising') === (i === 0) ? 1 : -1;
    const isAway = (trend === 'rising' || trend === 'falling') && comparison.holds(order) && !comparison.holds(-order);
    return isAway && followKey(input, columnsIn(input, test.args[1 - i].columns));
  });
}

/** The columns of `input` by which an update can make its row fail the tests. */
export function changingColumns(tests: readonly Expr[], input: PhysicalNode): Column[] {
  if (!hasUpdates(modeOf(input))) return [];
  const read = columnsIn(input, columnsReadBy(tests.filter((test) => !staysTrue(test, input))));
  return writtenColumns(
    input,
    read.filter((column) => !followKey(input, [column])),
  );
}
