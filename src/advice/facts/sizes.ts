import { ColumnSet } from '../../rel/column-set.ts';
import type { Column } from '../../rel/expr/expr.ts';
import type { Rel } from '../../rel/logical/index.ts';
import type { PhysicalNode } from '../../rel/physical/index.ts';
import { summaryOf } from '../../stats/merge.ts';
import type { Statistics } from '../../stats/statistics.ts';
import { memoize } from '../../support/cache.ts';
import { sum } from '../../support/lists.ts';
import type { AnalysisContext } from '../analyzer.ts';
import { type Scan, scansBelow } from './lineage.ts';

const summary = memoize(summaryOf);

export function statisticsOfScan({ table }: Scan, context: AnalysisContext): Statistics {
  const statistics = context.statisticsOf(table);
  return statistics ? summary(statistics) : {};
}

/** The estimated rows, unless they rest on a guess at the size of a table. */
export const knownRows = (node: PhysicalNode, context: AnalysisContext): number | undefined =>
  scansBelow(node).every((scan) => statisticsOfScan(scan, context).rowCount !== undefined) ? node.rowCount : undefined;

/** The relation that a node gives or, if it only passes rows on, that its input does. */
export const relationOf = (node: PhysicalNode): Rel | undefined =>
  node.logical ?? (node.inputs.length === 1 ? relationOf(node.inputs[0]) : undefined);

export function knownGroups(node: PhysicalNode, keys: readonly Column[], context: AnalysisContext): number | undefined {
  const relation = knownRows(node, context) === undefined ? undefined : relationOf(node);
  return keys.length === 0 ? 1 : relation && context.estimator.distinctCount(relation, ColumnSet.of(keys));
}

export const hasFewValues = ({ type }: Column): boolean => type.kind === 'BOOLEAN' || type.kind === 'TINYINT';

/** Whether the table that a node's changes add up to can grow for as long as the job runs. */
export const grows: (node: PhysicalNode) => boolean = memoize((node) => {
  if (node.kind === 'TableSourceScan') return !node.table.source?.bounded;
  const groups = node.kind === 'GroupAggregate' && node.phase !== 'local' ? node.keys : undefined;
  const few = node.kind === 'StreamRank' ? node.partition : node.kind === 'StreamLimit' ? [] : groups;
  return !few?.every(hasFewValues) && node.inputs.some((input) => grows(input));
});

/** Some rows that an operator holds. Their number is undefined where statistics do not give it. */
export interface Holding {
  readonly rows: number | undefined;
  readonly columns: readonly Column[];
}

export const allRowsOf = (node: PhysicalNode, context: AnalysisContext): Holding => ({
  rows: knownRows(node, context),
  columns: node.columns,
});

const UNITS = ['bytes', 'kB', 'MB', 'GB', 'TB', 'PB'];

export const roughly = (amount: number): string => Number(Math.ceil(amount).toPrecision(2)).toLocaleString('en-US');

/** A sentence on the size of some state, with a space before it, or nothing if that is not known. */
export function sizeSentence(holdings: readonly Holding[], { estimator }: AnalysisContext): string {
  if (holdings.some(({ rows }) => rows === undefined)) return '';
  const bytes = sum(holdings, ({ rows = 0, columns }) => rows * sum(columns, (each) => estimator.columnWidth(each)));
  const unit = Math.min(UNITS.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  const size = `${Number((bytes / 1000 ** unit).toPrecision(2))} ${UNITS[unit]}`;
  return ` By the statistics, that is about ${roughly(sum(holdings, ({ rows = 0 }) => rows))} rows and ${size}.`;
}
