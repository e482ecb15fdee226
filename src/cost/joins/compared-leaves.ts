import type { ColumnSet } from '../../rel/column-set.ts';
import { sameExpr } from '../../rel/equality.ts';
import type { Expr } from '../../rel/expr/expr.ts';
import { comparePoints, indexOfPoint } from '../../stats/point.ts';
import type { SampledColumn } from '../../stats/sample.ts';
import { TupleCache } from '../../support/cache.ts';
import { groupBy, sum } from '../../support/lists.ts';
import { columnsInAll, estimateOf } from '../conditions/expressions.ts';
import { type Result, readsNulls, trialOf } from '../conditions/results.ts';
import { weighAgainstFirmBelief } from '../evidence.ts';
import { type ColumnLookup, notNullShare, type Profile } from '../profile.ts';
import { type JoinedSamples, joinSamples } from '../samples/joined-samples.ts';
import { jointRowsOf, shapeOf } from '../tables/shapes.ts';
import { TableProfile } from '../tables/table-profile.ts';
import { cutOf, type Inequality, inequalitiesIn, mirrored } from './inequalities.ts';
import { columnAmong, type KeyPair } from './join-keys.ts';
import { logAgreement } from './key-agreement.ts';
import { Overlap } from './overlap.ts';

/** Fewer keys than this in the join of two samples say little of the rest. */
const ENOUGH_KEYS = 8;

const joinedSamples = new TupleCache<SampledColumn, JoinedSamples>();

/** What inequalities keep of the pairs of rows that agree on some keys. */
interface Verdict {
  readonly share: number;
  /** The share that have no NULL to compare. The figures below are of those. */
  readonly notNull: number;
  /** What the histograms say, and what is believed of pairs of different rows once the samples have been joined. */
  readonly independent: number;
  readonly ofOthers: number;
  /** When a table is joined to itself, the share of pairs that are one row twice, and whether those pass. */
  readonly own: number;
  readonly holdsForOwn: boolean;
}

const verdicts = new TupleCache<object, Verdict | false>();

/** All the inequalities between some leaves. They are judged together, so the two ends of a band count once. */
export class ComparedLeaves {
  private readonly lookup: ColumnLookup;

  private constructor(
    private readonly all: readonly Profile[],
    readonly leaves: readonly number[],
    readonly conjuncts: readonly Expr[],
    private readonly inequalities: readonly Inequality[],
  ) {
    this.lookup = (column) => columnAmong(all, column);
  }

  static among(all: readonly Profile[], conjuncts: readonly Expr[]): ComparedLeaves[] {
    const found = conjuncts.flatMap((conjunct) => {
      const inequalities = inequalitiesIn(conjunct, all);
      if (inequalities.length === 0) return [];
      const read = inequalities[0].subject.columns.union(inequalities[0].bound.columns);
      const leaves = [...all.keys()].filter((leaf) => all[leaf].columns.intersects(read));
      return leaves.length > 1 ? [{ conjunct, inequalities, leaves }] : [];
    });
    found.sort((a, b) => a.conjunct.hash - b.conjunct.hash);
    return [...groupBy(found, ({ leaves }) => leaves.join()).values()].map(
      (group) =>
        new ComparedLeaves(
          all,
          group[0].leaves,
          group.map(({ conjunct }) => conjunct),
          group.flatMap(({ inequalities }) => inequalities),
        ),
    );
  }

  /** The inequalities of several groups as one. */
  static together(groups: readonly ComparedLeaves[]): ComparedLeaves {
    const leaves = [...new Set(groups.flatMap((group) => group.leaves))];
    const inequalities = groups.flatMap((group) => group.inequalities);
    return new ComparedLeaves(
      groups[0].all,
      leaves,
      groups.flatMap((group) => group.conjuncts),
      inequalities,
    );
  }

  /** The inequalities with their subjects in some columns and their bounds outside, if they can be put so. */
  private about(columns: ColumnSet): Inequality[] | undefined {
    const turned = this.inequalities.map((each) => (each.bound.columns.intersects(columns) ? mirrored(each) : each));
    const isApart = ({ subject, bound }: Inequality): boolean =>
      subject.columns.isSubsetOf(columns) && !bound.columns.intersects(columns);
    return turned.every(isApart) ? turned : undefined;
  }

  /** How the rows of the other leaves meet those that have these columns. */
  overlapWith(columns: ColumnSet): Overlap | undefined {
    const inequalities = this.about(columns);
    return inequalities && Overlap.of(inequalities, this.lookup);
  }

  /** False without statistics. The same leaves meet in many of a query's joins. */
  verdict(keys: readonly KeyPair[]): Verdict | false {
    const leaves = this.leaves.map((leaf) => this.all[leaf]);
    return verdicts.get([...this.conjuncts, ...leaves, ...keys.flat()], () => this.judge(keys));
  }

  private judge(keys: readonly KeyPair[]): Verdict | false {
    const forms = this.leaves.flatMap((leaf) => {
      const inequalities = this.about(this.all[leaf].columns);
      return inequalities ? [inequalities] : [];
    });
    // A histogram measures a range best if both its ends are on one column, and that has many values.
    const subjectsIn = (form: readonly Inequality[]): number =>
      sum(form, ({ subject }) => +!sameExpr(subject, form[0].subject));
    const valuesIn = ([{ subject }]: readonly Inequality[]): number => estimateOf(subject, this.lookup).domain;
    const [form] = forms.sort(
      (a, b) => subjectsIn(a) - subjectsIn(b) || valuesIn(b) - valuesIn(a) || a[0].subject.hash - b[0].subject.hash,
    );
    const independent = form && Overlap.of(form, this.lookup)?.meanOf(Number);
    if (independent === undefined || Number.isNaN(independent)) return false;
    const ofOthers = form.some(
      (each) => this.exceedsOwnExtreme(each, keys) || this.exceedsOwnExtreme(mirrored(each), keys),
    )
      ? 0
      : this.checkedOnSamples(independent, form, keys);
    const own = this.shareOfOwnRows(keys);
    const holdsForOwn = own > 0 && this.holdsForOwnRow();
    const columns = columnsInAll(
      form.flatMap(({ subject, bound }) => [subject, bound]).filter((expr) => !readsNulls(expr)),
    );
    const notNull = columns.reduce((share, column) => share * notNullShare(this.lookup(column)), 1);
    const share = notNull * ((1 - own) * ofOthers + (holdsForOwn ? own : 0));
    return { share, notNull, independent, ofOthers, own, holdsForOwn };
  }

  /** No row lies beyond the maximum or the minimum of its own group. */
  private exceedsOwnExtreme(
    { subject, bound, factor, offset, isAbove, isStrict }: Inequality,
    keys: readonly KeyPair[],
  ): boolean {
    if (subject.kind !== 'Column' || bound.kind !== 'Column' || factor !== 1 || offset !== 0 || !isStrict) return false;
    const [{ distribution, table }, { extremeOf }] = [subject, bound].map(this.lookup);
    if (extremeOf?.isMaximum !== isAbove || extremeOf.keys !== keys.length || !table) return false;
    const { argument } = extremeOf;
    const isOwnGroup = keys.every(([a, b]) => a.distribution !== undefined && a.distribution === b.distribution);
    return isOwnGroup && argument.distribution === distribution && argument.table?.hasSameRowsAs(table) === true;
  }

  private shareOfOwnRows(keys: readonly KeyPair[]): number {
    const [a, b] = this.leaves.map((leaf) => this.all[leaf]);
    const isOneTable = a instanceof TableProfile && b instanceof TableProfile && a.hasSameRowsAs(b);
    if (!isOneTable || keys.some(([x, y]) => x.distribution !== y.distribution)) return 0;
    const [finest = 0, ...rest] = keys.map(logAgreement).sort((x, y) => x - y);
    return 1 / (1 + Math.max(0, a.rows * Math.exp(finest) - 1) * Math.exp(sum(rest, Number)));
  }

  /** Judged by a row that has the median of each column. */
  private holdsForOwnRow(): boolean {
    const medianOf = (expr: Expr): Result => {
      const columns = columnsInAll([expr]);
      return trialOf(expr, columns)(columns.map((each) => shapeOf(this.lookup(each))?.pointAbove(0.5) ?? 0));
    };
    return this.inequalities.every((each) => holds(each, medianOf(each.subject), medianOf(each.bound)));
  }

  /** Rows with one key may be close in time, as an order and its shipments are. The join of the samples shows that. */
  private checkedOnSamples(expected: number, form: readonly Inequality[], keys: readonly KeyPair[]): number {
    const sides = [form.map(({ subject }) => subject), form.map(({ bound }) => bound)];
    const columns = sides.map(columnsInAll);
    const isTurned = !this.all[this.leaves[0]].columns.has(columns[0][0]);
    const finest = keys.toSorted((a, b) => b[0].domain + b[1].domain - a[0].domain - a[1].domain).at(0);
    const [left, right] = (isTurned ? finest?.toReversed() : finest)?.map((key, side) =>
      jointRowsOf([key, ...columns[side].map(this.lookup)], sides[side].some(readsNulls)),
    ) ?? [undefined];
    if (!left || !right) return expected;
    const [a, b] = [left.samples[0], right.samples[0]];
    const joined = joinedSamples.get([a, b], () => joinSamples(a, b, () => true));
    const [subjectsAt, boundsAt] = [left, right].map(({ rows, pointsIn }, side) => {
      const evaluators = sides[side].map((expr) => trialOf(expr, columns[side]));
      return (row: number): Result[] | undefined => {
        const points = indexOfPoint(rows, row) >= 0 ? pointsIn(row).slice(1) : undefined;
        return points && evaluators.map((evaluate) => evaluate(points));
      };
    });
    const seen = new Set<number>();
    let [tried, passed] = [0, 0];
    joined.left.forEach((row, pair) => {
      const subjects = subjectsAt(row);
      const bounds = subjects && boundsAt(joined.right[pair]);
      if (!bounds || bounds.includes(undefined) || subjects.includes(undefined)) return;
      seen.add(a.codes[row]);
      tried++;
      if (form.every((each, i) => holds(each, subjects[i], bounds[i]))) passed++;
    });
    return seen.size < ENOUGH_KEYS
      ? expected
      : weighAgainstFirmBelief((passed / tried) * seen.size, seen.size, expected);
  }
}

function holds(inequality: Inequality, subject: Result, bound: Result): boolean {
  if (subject === null || subject === undefined || bound === null || bound === undefined) return false;
  const order = comparePoints(subject, cutOf(inequality, bound).point);
  return order === 0 ? !inequality.isStrict : order > 0 === inequality.isAbove;
}
