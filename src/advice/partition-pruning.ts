import { columnsReadBy } from '../rel/expr/columns.ts';
import { type Column, type Expr, isDeterministic } from '../rel/expr/expr.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import type { Span } from '../support/source.ts';
import { eachNode } from './analyzer.ts';
import { fieldBehind, originOf, producerOf, type Scan } from './facts/lineage.ts';
import { listOf, nameOf } from './facts/operators.ts';

function partitionColumnsIn(conjunct: Expr, input: PhysicalNode, { table }: Scan): Column[] {
  const isPartitionColumn = (column: Column): boolean =>
    table.partitionKey.some((field) => table.fields[field] === fieldBehind({ node: input, column })?.field);
  return input.columns.filter((column) => conjunct.columns.has(column) && isPartitionColumn(column));
}

/** A rewritten condition may have lost its own position, and kept those of its parts. */
const spanIn = (expr: Expr): Span | undefined =>
  expr.kind === 'Call' ? (expr.span ?? expr.args.map(spanIn).find(Boolean)) : undefined;

function obstacleIn(conjunct: Expr, others: readonly Column[]): readonly [reason: string, fix: string] {
  if (others.length > 0)
    return [
      `also reads ${listOf(others)}`,
      'add a condition on the partition columns alone, joined to the rest by AND',
    ];
  return isDeterministic(conjunct)
    ? ['can raise an error', 'compare the column itself with a constant of its own type, or use TRY_CAST']
    : ['changes from row to row', 'compare the column with a constant, or with CURRENT_DATE'];
}

export const partitionPruning = eachNode('partition-pruning', (node) => {
  if (node.kind !== 'Calc') return undefined;
  const [input] = node.inputs;
  const scan = producerOf(input);
  if (scan.kind !== 'TableSourceScan' || !scan.table.source?.partitionPruning) return undefined;
  const pruned = columnsReadBy(scan.pushed.partitionFilters ?? []);
  for (const conjunct of node.conjuncts) {
    const tested = partitionColumnsIn(conjunct, input, scan);
    if (tested.every((column) => pruned.has(originOf({ node: input, column }).column))) continue;
    const others = input.columns.filter((column) => conjunct.columns.has(column) && !tested.includes(column));
    const [reason, fix] = obstacleIn(conjunct, others);
    return {
      span: spanIn(conjunct),
      message: `This condition on ${listOf(tested)} skips no partition of ${nameOf(scan.table)}, since it ${reason}.`,
      fix,
    };
  }
  return undefined;
});
