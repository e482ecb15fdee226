// Flink 2.2 moves a window function up to its aggregate, past what lies between. Only sessions change by that.
import { ColumnSet } from '../rel/column-set.ts';
import { type Expr, isDeterministic } from '../rel/expr/expr.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../rel/physical/index.ts';
import { eachNode, type Remark } from './analyzer.ts';
import { historyOf, isPlumbing, producerOf } from './facts/lineage.ts';
import { spanOfFirst } from './facts/operators.ts';
import { windowRoleOf } from './facts/time.ts';
import { columnsIn } from './facts/updates.ts';

function inFilter(conjuncts: readonly Expr[]): Remark | undefined {
  if (conjuncts.length === 0) return undefined;
  return {
    message:
      'This condition is on the rows of sessions, but Flink 2.2 tests it before SESSION has cut them. Without the rows that fail it, a session gets other bounds or falls apart.',
    fix: 'move the condition to a FILTER (WHERE condition) of each aggregate, and add HAVING COUNT(*) FILTER (WHERE condition) > 0; if those rows should not count for sessions, filter the table that SESSION reads',
    span: spanOfFirst(conjuncts),
  };
}

/** Grouping sets that all have the window are expanded before it too. */
function inGroupingSets({ inputs: [input], projections }: PhysicalNodeOf<'Expand'>): Remark | undefined {
  const sessions = producerOf(input);
  if (sessions.kind !== 'WindowTableFunction' || sessions.windowing.window.kind !== 'SESSION') return undefined;
  const inEverySet = input.columns.filter((column) =>
    projections.every((exprs) => exprs.some((each) => each.columns.has(column))),
  );
  const roles = inEverySet.map((column) => windowRoleOf({ node: input, column }));
  const partition = ColumnSet.of(sessions.windowing.partition);
  const early: Expr[] = [];
  for (let node: PhysicalNode = input; isPlumbing(node); [node] = node.inputs) {
    const [below] = node.inputs;
    for (const conjunct of node.kind === 'Calc' ? node.conjuncts : []) {
      if (columnsIn(below, conjunct.columns).some((column) => windowRoleOf({ node: below, column }))) return undefined;
      if (!isDeterministic(conjunct) || !conjunct.columns.isSubsetOf(partition)) early.push(conjunct);
    }
  }
  if (!roles.includes('start') || !roles.includes('end')) return undefined;
  const kept = inEverySet.flatMap((column) => historyOf({ node: input, column }).map((place) => place.column));
  if (partition.isSubsetOf(ColumnSet.of(kept))) return inFilter(early);
  return {
    message:
      "One of these grouping sets lacks a column of the sessions' PARTITION BY. Flink 2.2 sets it to NULL before SESSION, so the sessions of different partitions run together.",
    fix: 'write a SELECT for each grouping set, and join them with UNION ALL',
  };
}

export const wrongSession = eachNode('wrong-session', (node) => {
  const remark =
    node.kind === 'Expand'
      ? inGroupingSets(node)
      : node.kind === 'WindowAggregate' && inFilter(node.notes.earlyConjuncts ?? []);
  return remark ? { ...remark, kind: 'WARNING' } : undefined;
});
