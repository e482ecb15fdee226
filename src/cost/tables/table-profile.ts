import type { ColumnSet } from '../../rel/column-set.ts';
import { sameExpr } from '../../rel/equality.ts';
import type { Column, Expr } from '../../rel/expr/expr.ts';
import type { Scan } from '../../rel/logical/index.ts';
import type { SampledColumn } from '../../stats/sample.ts';
import { partition } from '../../support/lists.ts';
import { clamp } from '../../support/numbers.ts';
import { conditionsOf, type Restriction } from '../conditions/restrictions.ts';
import { restricted, shareOfValues } from '../conditions/selectivity.ts';
import { intersection, type ValueSet } from '../conditions/value-set.ts';
import { weighEvidence } from '../evidence.ts';
import type { BinnedColumn } from '../joins/key-bins.ts';
import { rangeFollowing } from '../joins/key-ranges.ts';
import {
  type ColumnEstimate,
  type ColumnLookup,
  combinations,
  groupsOf,
  notNullShare,
  type Profile,
  remembered,
  survivors,
  unknownColumn,
} from '../profile.ts';
import { distinctInRows, distinctInTable } from '../samples/sample-distinct.ts';
import { extremeIn, type SampleRows } from '../samples/sample-rows.ts';
import { shareOfValuesLeft } from './frequencies.ts';
import { fieldOf, hashOfFilter, prunesPartitionsOf } from './scan-conditions.ts';
import type { TableFacts } from './table-facts.ts';
import { TableFilter } from './table-filter.ts';

/** A range with more of a table than this has enough sampled rows to show how it goes with other columns. */
const THINLY_SAMPLED = 0.05;

/** One row of a tiny table is much of it, so a filter that nothing seems to pass leaves less than a row. */
const LEAST_SHARE = 0.001;

/** A table under a filter. However the filter was split among operators, it is judged as one. */
export class TableProfile implements Profile {
  readonly columns: ColumnSet;
  /** The rows of the partitions that remain. */
  readonly tableRows: number;
  readonly rows: number;
  readonly column: ColumnLookup = remembered((column) => this.afterFilter(column));
  /** How the rows that pass are spread over the bins of each join that the table takes part in. */
  readonly binShares = new Map<BinnedColumn, ArrayLike<number>>();
  /** For each of its keys, the chance of agreeing with each key that it has been compared with. */
  readonly agreements = new Map<ColumnEstimate, Map<ColumnEstimate, number>>();
  private readonly unfiltered: ColumnLookup = remembered((column) => this.beforeFilter(column));
  private readonly facts: TableFacts;
  private readonly restrictions: readonly Restriction[] = [];
  private readonly filter: TableFilter | undefined;

  constructor(
    private readonly scan: Scan,
    private readonly whole: TableFacts,
    readonly conjuncts: readonly Expr[] = scan.pushed.partitionFilters ?? [],
  ) {
    this.columns = scan.columnSet;
    const [pruning, rest] = whole.isPartitioned ? partition(conjuncts, prunesPartitionsOf(scan)) : [[], conjuncts];
    this.facts = pruning.length > 0 ? whole.pruned(scan, pruning) : whole;
    this.tableRows = Math.max(1, this.facts.rows);
    if (rest.length > 0) {
      const conditions = conditionsOf(rest);
      this.restrictions = conditions.restrictions;
      this.filter = new TableFilter(conditions, this.unfiltered);
    }
    this.rows = Math.max(Math.min(1, this.tableRows * LEAST_SHARE), this.tableRows * (this.filter?.selectivity ?? 1));
  }

  filtered(conjuncts: readonly Expr[]): Profile {
    const known = new Set(this.conjuncts.map(({ hash }) => hash));
    const isNew = (conjunct: Expr): boolean =>
      !known.has(conjunct.hash) || !this.conjuncts.some((old) => sameExpr(old, conjunct));
    return new TableProfile(this.scan, this.whole, this.conjuncts.concat(conjuncts.filter(isNew)));
  }

  distinct(columns: readonly Column[]): number | undefined {
    if (this.isKey(columns)) return this.rows;
    const independent = combinations(
      columns.map((column) => groupsOf(this.column(column))),
      this.rows,
    );
    const samples = this.samplesOf(columns);
    if (!samples || independent === undefined) return independent;
    const passed = this.passingRows(samples[0]);
    const seen = passed && distinctInRows(samples, passed, this.tableRows, this.isSkewedIn(columns));
    if (seen) return Math.min(independent, seen);
    if (columns.length === 1) return independent;
    return Math.min(
      independent,
      survivors(this.unfilteredDistinct(columns), this.tableRows, this.rows / this.tableRows),
    );
  }

  /** The combinations that the columns' values are a random choice from: `ColumnEstimate.domain`, for several. */
  domain(columns: readonly Column[]): number {
    const kept = (column: Column): number => this.column(column).domain / Math.max(1, this.unfiltered(column).domain);
    return columns.reduce((domain, column) => domain * kept(column), this.unfilteredDistinct(columns));
  }

  /**
   * The rows that stand or fall together when they are chosen by a key, among those that agree on some columns:
   * all the lines of a receipt have one customer and one day, so choosing days keeps fewer customers than rows suggest.
   */
  clusterSize(columns: readonly Column[], key: Column): number {
    const samples = this.samplesOf([...columns, key]);
    const inTable = samples ? this.tableRows / distinctInTable(samples, this.tableRows, false) : 1;
    return 1 + (Math.max(1, inTable) - 1) * (this.rows / this.tableRows);
  }

  /** Whether the columns include the declared primary key. */
  isKey(columns: readonly Column[]): boolean {
    const { primaryKey } = this.scan.table;
    return (
      primaryKey.length > 0 &&
      primaryKey.every((field) => columns.some((column) => fieldOf(this.scan, column) === field))
    );
  }

  get filterHash(): number {
    return hashOfFilter(this.scan, this.conjuncts);
  }

  hasSameRowsAs(other: TableProfile): boolean {
    return this.whole === other.whole && this.filterHash === other.filterHash;
  }

  /** The columns' samples, if all were drawn together. */
  private samplesOf(columns: readonly Column[]): SampledColumn[] | undefined {
    const samples = columns
      .map((column) => this.unfiltered(column).distribution?.sample)
      .filter((sample) => sample !== undefined);
    return samples.length === columns.length && samples.every(({ draw }) => draw === samples[0].draw)
      ? samples
      : undefined;
  }

  /** The sampled rows that pass the filter. Undefined when the filter says nothing of this sample's columns. */
  passingRows({ draw }: SampledColumn): SampleRows | undefined {
    return this.filter?.rowsOf(draw);
  }

  /** As `passingRows`, however long the conditions take to try. */
  exactPassingRows({ draw }: SampledColumn): SampleRows | undefined {
    return this.filter?.exactRowsOf(draw);
  }

  /** The share of the table that `passingRows` stands for. */
  shareTriedOn({ draw }: SampledColumn): number {
    return this.filter?.shareTriedOn(draw) ?? 1;
  }

  private isSkewedIn(columns: readonly Column[]): boolean {
    return columns.some((column) => this.unfiltered(column).distribution?.isSkewed);
  }

  private unfilteredDistinct(columns: readonly Column[]): number {
    if (this.isKey(columns)) return this.tableRows;
    const counts = columns.map((column) => groupsOf(this.unfiltered(column)) ?? this.tableRows);
    const independent = combinations(counts, this.tableRows) ?? this.tableRows;
    const samples = this.samplesOf(columns);
    const largest = counts.reduce((a, b) => Math.max(a, b));
    return samples
      ? clamp(distinctInTable(samples, this.tableRows, this.isSkewedIn(columns)), largest, independent)
      : independent;
  }

  private beforeFilter(column: Column): ColumnEstimate {
    const field = fieldOf(this.scan, column);
    if (field === undefined) return unknownColumn(1);
    const { table } = this.scan;
    const distribution = this.facts.distribution(table, field);
    const known = this.isKey([column])
      ? this.tableRows
      : (distribution?.ndv ?? (column.type.kind === 'BOOLEAN' ? 2 : undefined));
    const distinct = Math.min(this.tableRows, known ?? Infinity);
    const nulls = distribution?.nulls ?? (table.fields[field].nullable ? undefined : 0);
    return { ...unknownColumn(distinct), isCounted: known !== undefined, nulls, distribution, table: this };
  }

  private afterFilter(column: Column): ColumnEstimate {
    const before = this.unfiltered(column);
    if (!this.filter) return before;
    const own = this.valuesLeftIn(column, before);
    const after = own ? restricted(before, own) : { ...before, nulls: this.nullsAfterFilter(before) };
    const rows = this.tableRows * (own ? shareOfValues(own, before) : 1);
    const { distribution } = before;
    const kept = (this.rows / rows) * (own ? 1 : notNullShare(after) / notNullShare(before) || 0);
    const left = distribution?.isSkewed
      ? Math.max(Math.min(1, after.distinct), after.distinct * shareOfValuesLeft(distribution, kept))
      : survivors(after.distinct, rows, kept);
    const distinct = Math.min(this.rows, left);
    const among = distribution && distinct < 0.9 * after.domain ? { table: this, distribution, distinct } : undefined;
    return { ...after, distinct, among };
  }

  /** By the conditions on the column itself, and on those that rise with it. */
  private valuesLeftIn({ id }: Column, { distribution }: ColumnEstimate): ValueSet | undefined {
    const sets: ValueSet[] = [];
    for (const { column, values } of this.restrictions) {
      const left =
        column.id === id
          ? values
          : rangeFollowing(values, this.unfiltered(column).distribution, distribution, THINLY_SAMPLED);
      if (left) sets.push(left);
    }
    return sets.length > 0 ? intersection(sets) : undefined;
  }

  private nullsAfterFilter({ nulls, distribution }: ColumnEstimate): number | undefined {
    const sample = distribution?.sample;
    const rows = nulls && sample && this.passingRows(sample);
    if (!rows) return nulls;
    const first = extremeIn(rows, sample.draw);
    let count = 0;
    for (let i = first; i < rows.length; i++) if (sample.codes[rows[i]] === 0) count++;
    return weighEvidence(count, rows.length - first, nulls);
  }
}
