import type { Expr } from '../../rel/expr/expr.ts';
import type { Scan } from '../../rel/logical/index.ts';
import type { Table } from '../../rel/table.ts';
import type { Row } from '../../rel/values/value.ts';
import { mostCommon } from '../../stats/common-values.ts';
import { MergedStatistics } from '../../stats/merge.ts';
import { type Point, pointOf, scaleOf } from '../../stats/point.ts';
import type { ColumnStatistics, PartitionStatistics, TableStatistics } from '../../stats/statistics.ts';
import { getOrAdd } from '../../support/cache.ts';
import { sameItems } from '../../support/lists.ts';
import { testOf, withGuesses } from '../conditions/evaluation.ts';
import { GUESS } from '../guesses.ts';
import { Distribution } from './distribution.ts';
import { amongNewRows, grown, isRising } from './growth.ts';
import { fieldOf } from './scan-conditions.ts';

/** How many different prunings of a table are kept merged. */
const KEPT_PRUNINGS = 8;

/** The statistics of a table, or of some of its partitions, indexed as they are needed and kept while they live. */
export class TableFacts {
  static readonly #known = [new WeakMap<TableStatistics, TableFacts>(), new WeakMap<TableStatistics, TableFacts>()];
  readonly rows: number;
  private readonly merged: MergedStatistics | undefined;
  private readonly distributions = new Map<string, Distribution | undefined>();
  private readonly analyzed = new Map<string, Distribution | undefined>();
  private prunings: readonly TableFacts[] = [];

  static of(statistics: TableStatistics, usesSamples: boolean): TableFacts {
    return getOrAdd(TableFacts.#known[+usesSamples], statistics, () => new TableFacts(statistics, usesSamples));
  }

  private constructor(
    private readonly statistics: TableStatistics,
    private readonly usesSamples: boolean,
    private readonly whole?: TableFacts,
  ) {
    this.merged = statistics.partitions && new MergedStatistics(statistics.partitions);
    this.rows = whole ? this.rowsWithin(whole) : (statistics.rowCount ?? this.merged?.rowCount ?? GUESS.rows);
  }

  get isPartitioned(): boolean {
    return this.partitions.length > 0;
  }

  /** Widths are asked of every text column, so one partition speaks for all rather than have them merged. */
  averageLength(name: string): number | undefined {
    return (this.statistics.columns?.get(name) ?? this.partitions[0]?.columns?.get(name))?.avgLen;
  }

  distribution(table: Table, field: number): Distribution | undefined {
    const { name } = table.fields[field];
    return getOrAdd(this.distributions, name, () => {
      const old = this.asAnalyzed(table, field);
      const ofWhole = old ? undefined : this.whole?.distribution(table, field);
      if (!old) return ofWhole && amongNewRows(ofWhole);
      if (this.rows < old.rows + 1 || (this.statistics.rowCount ?? this.merged?.rowCount) === undefined) return old;
      // Partitions that were left out of an analysis are no later than the others.
      const isLater = this.partitions.every(({ columns }) => columns?.has(name)) || this.statistics.columns?.has(name);
      const all = isLater ? table.fields.flatMap((_, other) => this.asAnalyzed(table, other) ?? []) : undefined;
      return grown(old, this.rows, all !== undefined && isRising(old, all));
    });
  }

  private asAnalyzed(table: Table, field: number): Distribution | undefined {
    const { name, type } = table.fields[field];
    return getOrAdd(this.analyzed, name, () => {
      const known =
        this.statistics.columns?.get(name) ?? this.merged?.column(name) ?? this.ofPartitionKey(table, field);
      return known && new Distribution(known, type, this.rows, this.usesSamples ? known.sample : undefined);
    });
  }

  /** The facts of the partitions that pass evaluable conditions on the partition key. */
  pruned(scan: Scan, conditions: readonly Expr[]): TableFacts {
    const tests = conditions.map((condition) =>
      withGuesses(
        condition,
        testOf<Row>(condition, (column) => {
          const place = scan.table.partitionKey.indexOf(fieldOf(scan, column) ?? -1);
          return (values) => values[place];
        }),
      ),
    );
    const partitions = this.partitions.filter(({ values }) => tests.every((test) => test(values)));
    if (partitions.length === this.partitions.length) return this;
    const known = this.prunings.find((facts) => sameItems(facts.partitions, partitions));
    if (known) return known;
    const facts = new TableFacts({ partitions }, this.usesSamples, this);
    this.prunings = [facts, ...this.prunings.slice(0, KEPT_PRUNINGS - 1)];
    return facts;
  }

  private get partitions(): readonly PartitionStatistics[] {
    return this.statistics.partitions ?? [];
  }

  /** In proportion to the table's own count, which need not be the sum of its partitions'. */
  private rowsWithin(whole: TableFacts): number {
    const [own, total] = [this.merged?.rowCount, whole.merged?.rowCount];
    return own !== undefined && total
      ? own * (whole.rows / total)
      : (whole.rows * this.partitions.length) / whole.partitions.length;
  }

  /** The partitions' values and row counts describe a partition column in full, though it was never analyzed. */
  private ofPartitionKey({ partitionKey, fields }: Table, field: number): ColumnStatistics | undefined {
    const place = partitionKey.indexOf(field);
    const { type } = fields[field];
    if (place < 0 || !this.isPartitioned || !scaleOf(type)) return undefined;
    const counts = new Map<Point, number>();
    let [total, nullCount] = [0, 0];
    for (const { values, rowCount = this.rows / this.partitions.length } of this.partitions) {
      const point = values[place] === null ? null : pointOf(values[place], type);
      if (point === null) nullCount += rowCount;
      else counts.set(point, (counts.get(point) ?? 0) + rowCount);
      total += rowCount;
    }
    return { rowCount: total, nullCount, ndv: counts.size, common: mostCommon([...counts], counts.size) };
  }
}
