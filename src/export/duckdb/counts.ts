import { nodesOf, type PhysicalNode } from '../../rel/physical/index.ts';
import { type Block, BREAK, laidOut, parenthesized } from '../sql/block.ts';
import { isImplicit } from '../sql/sharing.ts';
import type { Writer } from '../sql/writer.ts';
import { type DuckDBSetting, duckdbWriter } from './dialect.ts';

const KEEPS_COUNT: ReadonlySet<string> = new Set(['Exchange', 'Sort', 'Reference', 'Result', 'Sink']);

/** The operator that decides how many rows this one gives. */
export const countedAt = (node: PhysicalNode): PhysicalNode =>
  KEEPS_COUNT.has(node.kind) ? countedAt(node.inputs[0]) : node;

/** A query with a row for each operator: its index, and how many rows it gives. Each is computed once, and in full. */
export function duckdbCounts(operators: readonly PhysicalNode[], setting: DuckDBSetting): string {
  const kept = nodesOf(operators).filter((node) => node.inputs.length > 0 && !KEEPS_COUNT.has(node.kind));
  const writer = duckdbWriter(operators, new Set(kept), setting);
  const counts = operators.map(
    (node, i) => `SELECT ${i}, count(*) FROM ${parenthesized(writer.select(rowsOf(node, writer), node.columns))}`,
  );
  return laidOut(writer.withDefinitions(counts.join(`${BREAK}UNION ALL${BREAK}`)));
}

function rowsOf(node: PhysicalNode, writer: Writer): Block {
  if (node.kind !== 'TableSourceScan') return isImplicit(node) ? writer.translate(node) : writer.block(node);
  // A scan is estimated, and so counted, as the partitions that it reads.
  const block = writer.block(node);
  return { ...block, where: (node.pushed.partitionFilters ?? []).map((filter) => writer.expr(filter, block.scope)) };
}
