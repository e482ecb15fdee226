import { RUNTIME_MODE } from '../options/planner.ts';
import { nodesOf, type PhysicalNode } from '../rel/physical/index.ts';
import { qualifiedName, type Table, type TableField } from '../rel/table.ts';
import { groupBy } from '../support/lists.ts';
import { quoteName } from '../support/text.ts';
import type { Analyzer, Finding } from './analyzer.ts';
import { fieldBehind, type Place, scansBelow } from './facts/lineage.ts';
import { listOf, nameOf, quotedList } from './facts/operators.ts';
import { statisticsOfScan } from './facts/sizes.ts';

/** The keys of a join or an aggregate, whose order and algorithm are chosen by size. Undefined for other operators. */
function keysOf(node: PhysicalNode): Place[] | undefined {
  const [left, right] = node.inputs;
  if ('phase' in node && node.keys.length > 0) return node.keys.map((column) => ({ node: left, column }));
  if (!('joinType' in node) || node.kind === 'LookupJoin') return undefined;
  return node.keys.flatMap((key) => [
    { node: left, column: key.left },
    { node: right, column: key.right },
  ]);
}

function analyzeStatement({ path, fields, partitionKey }: Table, columns: readonly TableField[]): string {
  const partitions = partitionKey.length > 0 ? ` PARTITION (${quotedList(partitionKey.map((i) => fields[i]))})` : '';
  const which = columns.length > 0 ? `COLUMNS ${quotedList(columns)}` : 'ALL COLUMNS';
  return `ANALYZE TABLE ${path.map(quoteName).join('.')}${partitions} COMPUTE STATISTICS FOR ${which}`;
}

export const missingStatistics: Analyzer = {
  code: 'missing-statistics',
  analyze(roots, context) {
    if (context.options.get(RUNTIME_MODE) !== 'batch') return [];
    const choosers = nodesOf(roots).filter(keysOf);
    const keys = choosers.flatMap((node) => keysOf(node) ?? []).flatMap((place) => fieldBehind(place) ?? []);
    const tables = groupBy(choosers.flatMap(scansBelow), ({ table }) => qualifiedName(table.path));
    return [...tables.values()].flatMap((scans): Finding | [] => {
      const [node] = scans;
      const { table } = node;
      const { rowCount, columns } = statisticsOfScan(node, context);
      const implied = [...table.partitionKey, ...(table.primaryKey.length === 1 ? table.primaryKey : [])];
      const isUnknown = ({ name, metadata }: TableField, i: number): boolean =>
        !metadata &&
        !implied.includes(i) &&
        (columns?.get(name)?.ndv ?? columns?.get(name)?.trueCount) === undefined &&
        keys.some(({ scan, field }) => field.name === name && scans.includes(scan));
      const unknown = rowCount === undefined ? [] : table.fields.filter(isUnknown);
      if (rowCount !== undefined && unknown.length === 0) return [];
      const lack = unknown.length > 0 ? `distinct count for its key ${listOf(unknown)}` : 'row count';
      const message = `The table ${nameOf(table)} has no ${lack}, so joins and aggregates over it are planned on a guess.`;
      const first = context.isTemporary(table) ? 'create the table without TEMPORARY, then ' : '';
      return { kind: 'ADVICE', scope: 'NODE_LEVEL', node, message, fix: first + analyzeStatement(table, unknown) };
    });
  },
};
