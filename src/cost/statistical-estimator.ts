import type { Options } from '../options/option.ts';
import { RUNTIME_MODE } from '../options/planner.ts';
import { SAMPLES } from '../options/statistics.ts';
import type { ColumnSet } from '../rel/column-set.ts';
import type { Column, Expr } from '../rel/expr/expr.ts';
import { isEmptyRelation, type Rel, type Scan } from '../rel/logical/index.ts';
import type { Table } from '../rel/table.ts';
import type { TableStatistics } from '../stats/statistics.ts';
import { getOrAdd } from '../support/cache.ts';
import { sum } from '../support/lists.ts';
import { clamp } from '../support/numbers.ts';
import type { Estimator, InnerJoinGraph } from './estimator.ts';
import { JoinBlock, leavesOf } from './joins/join-block.ts';
import { distinctOf } from './operators/group-profiles.ts';
import { deriveProfile } from './operators/operator-profiles.ts';
import { MAX_ROWS, type Profile } from './profile.ts';
import { streamRows } from './stream-rows.ts';
import { TableFacts } from './tables/table-facts.ts';
import { TableProfile } from './tables/table-profile.ts';
import { widthOf } from './widths.ts';

type StatisticsSource = (table: Table) => TableStatistics | undefined;

const NO_STATISTICS: TableStatistics = {};

/** An estimator for one statement, which uses whatever statistics there are and Flink's guesses for the rest. */
export const createEstimator = (statisticsOf: StatisticsSource, options: Options): Estimator =>
  new StatisticalEstimator(statisticsOf, options);

class StatisticalEstimator implements Estimator {
  private readonly isStreaming: boolean;
  private readonly statistics = new Map<Table, TableStatistics | undefined>();
  private readonly profiles = new Map<Rel, Profile>();
  private readonly guessedStreams = new Map<Rel, number | undefined>();
  private readonly rowWidths = new Map<Rel, number>();
  /** The average lengths of the text columns met so far, by id. */
  private readonly lengths = new Map<number, number>();

  constructor(
    private readonly statisticsOf: StatisticsSource,
    private readonly options: Options,
  ) {
    this.isStreaming = options.get(RUNTIME_MODE) === 'streaming';
  }

  rowCount(node: Rel): number {
    if (isEmptyRelation(node)) return 0;
    return this.guessedStreamRows(node) ?? Math.max(1, this.profileOf(node).rows);
  }

  rowWidth(node: Rel): number {
    return getOrAdd(this.rowWidths, node, () => {
      this.rowCount(node);
      return sum(node.columns, (column) => this.columnWidth(column));
    });
  }

  columnWidth({ id, type }: Column): number {
    return this.lengths.get(id) ?? widthOf(type);
  }

  distinctCount(node: Rel, columns: ColumnSet): number | undefined {
    const count = distinctOf(
      node,
      this.profileOf(node),
      node.columns.filter((column) => columns.has(column)),
    );
    return count === undefined ? undefined : Math.max(1, Math.min(count, this.rowCount(node)));
  }

  joinSizes({ relations, conjuncts }: InnerJoinGraph): (members: readonly number[]) => number {
    const parts = relations.map((relation) => this.profileOf(relation));
    const { model, leaves } = JoinBlock.of(parts, conjuncts);
    const starts = [0];
    for (const part of parts) starts.push(starts[starts.length - 1] + leavesOf(part).length);
    const present = leaves.map(() => 0);
    return (members) => {
      for (let leaf = 0; leaf < present.length; leaf++) present[leaf] = 0;
      for (const member of members)
        for (let leaf = starts[member]; leaf < starts[member + 1]; leaf++) present[leaf] = 1;
      return Math.max(1, model.size(present));
    };
  }

  private profileOf(node: Rel): Profile {
    let profile = this.profiles.get(node);
    if (!profile) {
      profile = node.kind === 'Scan' ? this.profileOfScan(node) : deriveProfile(node, (input) => this.profileOf(input));
      this.profiles.set(node, profile);
      this.inheritLengths(node);
    }
    return profile;
  }

  private profileOfScan(scan: Scan): Profile {
    const statistics = getOrAdd(this.statistics, scan.table, () => this.statisticsOf(scan.table));
    const facts = TableFacts.of(statistics ?? NO_STATISTICS, this.options.get(SAMPLES));
    if (statistics) {
      scan.columns.forEach(({ id, type }, i) => {
        const length = 'length' in type ? facts.averageLength(scan.table.fields[scan.fields[i]].name) : undefined;
        if (length !== undefined) this.lengths.set(id, Math.max(1, length));
      });
    }
    return new TableProfile(scan, facts);
  }

  /** A column that copies another under a new id is as wide. */
  private inheritLengths(node: Rel): void {
    if (this.lengths.size === 0) return;
    const inherit = (column: Column, source: Expr): void => {
      const length = source.kind === 'Column' ? this.lengths.get(source.id) : undefined;
      if (length !== undefined) this.lengths.set(column.id, length);
    };
    if (node.kind === 'Project') for (const { column, expr } of node.items) inherit(column, expr);
    const sources =
      node.kind === 'Reference' ? node.definition.columns : node.kind === 'Union' ? node.branches[0].columns : [];
    for (let i = 0; i < sources.length; i++) inherit(node.columns[i], sources[i]);
  }

  /** Undefined in batch mode, and for a stream that reads some table with statistics. */
  private guessedStreamRows(node: Rel): number | undefined {
    if (!this.isStreaming) return undefined;
    return getOrAdd(this.guessedStreams, node, () => {
      if (node.kind === 'Scan' && this.statisticsOf(node.table)) return undefined;
      const inputs = node.kind === 'Reference' ? [node.definition.plan] : node.inputs;
      const rows = inputs.map((input) => this.guessedStreamRows(input)).filter((count) => count !== undefined);
      return rows.length === inputs.length ? clamp(streamRows(node, rows), 1, MAX_ROWS) : undefined;
    });
  }
}
