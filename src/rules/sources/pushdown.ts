import { SOURCE_PUSHDOWN } from '../../options/planner.ts';
import { ColumnSet } from '../../rel/column-set.ts';
import type { Expr } from '../../rel/expr/expr.ts';
import type { Filter, Pushdown, Rel, Scan } from '../../rel/logical/index.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { weaken } from '../filters/inference.ts';
import { isHarmless } from '../filters/movable.ts';
import { sendsUpserts } from './upserts.ts';

const offer = (scan: Scan, more: Pushdown): Scan => scan.with({ pushed: { ...scan.pushed, ...more } });

/** The conjuncts that a source could try, in any order, if it can read the fields that pass `test`. */
function conjunctsOn({ conjuncts }: Filter, scan: Scan, test: (field: number) => boolean): Expr[] {
  const usable = ColumnSet.of(scan.columns.filter((_, i) => test(scan.fields[i])));
  return conjuncts.filter((each) => isHarmless(each) && !each.columns.isEmpty && each.columns.isSubsetOf(usable));
}

/**
 * Filter(Scan, p) → Filter(Scan of the partitions that pass p, p), for what p implies of the partition key alone.
 * The rows of a partition pass or fail that together.
 */
export const prunePartitions = rule('PrunePartitions', on('Filter', on('Scan')), (node, scan) => {
  const { table, pushed } = scan;
  if (
    table.partitionKey.length === 0 ||
    !table.source?.partitionPruning ||
    pushed.partitionFilters ||
    pushed.limit !== undefined
  )
    return;
  const key = ColumnSet.of(scan.columns.filter((_, i) => table.partitionKey.includes(scan.fields[i])));
  const partitionFilters = node.conjuncts.flatMap((conjunct) => weaken(conjunct, key) ?? []);
  if (partitionFilters.length > 0) return node.withInput(offer(scan, { partitionFilters }));
});

/**
 * Filter(Scan, p) → Filter(Scan that may skip rows that fail p, p), for the fields that the source can filter on.
 * From a source of upserts, only its key: if an update were skipped, the row that it replaces would stay.
 */
export const pushFilterIntoSource = rule('PushFilterIntoSource', on('Filter', on('Scan')), (node, scan, context) => {
  const { table, pushed } = scan;
  const filterable = table.source?.filterableFields;
  if (!filterable || pushed.filters || pushed.limit !== undefined || !context.options.get(SOURCE_PUSHDOWN)) return;
  const isUsable = (field: number): boolean =>
    (filterable === 'all' || filterable.includes(table.fields[field].name)) &&
    (!sendsUpserts(table) || table.primaryKey.includes(field));
  const offered = new Set(pushed.partitionFilters);
  const filters = conjunctsOn(node, scan, isUsable).filter((conjunct) => !offered.has(conjunct));
  return node.withInput(offer(scan, { filters }));
});

function withSourceLimit(node: Rel, limit: number): Rel {
  if (node.kind === 'Project') return node.withInput(withSourceLimit(node.input, limit));
  if (node.kind !== 'Scan' || !node.table.source?.limit || node.table.source.changelogMode.length > 1) return node;
  return limit < (node.pushed.limit ?? Infinity) ? offer(node, { limit }) : node;
}

/**
 * Limit(Scan, n) → Limit(Scan that may stop after n rows, n), also through projections.
 * Without an order any n rows will do. Not from a source of changes: a later one may take back an earlier row.
 */
export const pushLimitIntoSource = rule('PushLimitIntoSource', on('Limit'), (node) => {
  if (node.order.length > 0) return;
  const input = withSourceLimit(node.input, node.offset + node.fetch);
  if (input !== node.input) return node.with({ input });
});
