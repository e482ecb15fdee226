// How often inequalities hold between independent rows.
// Each row of one side has a range, which the other side's histogram measures.

import { sameExpr } from '../../rel/equality.ts';
import type { Expr } from '../../rel/expr/expr.ts';
import { scaleOf } from '../../stats/point.ts';
import { clamp } from '../../support/numbers.ts';
import { columnsInAll, estimateOf } from '../conditions/expressions.ts';
import { type Result, readsNulls, trialOf } from '../conditions/results.ts';
import type { ColumnLookup } from '../profile.ts';
import { riseTogether } from '../samples/sample-pairs.ts';
import type { Distribution } from '../tables/distribution.ts';
import { crowdedRanks, jointRowsOf, shapeOf } from '../tables/shapes.ts';
import { cutOf, type Inequality } from './inequalities.ts';

/** The values of some expressions in the rows of their relation, in ascending order of the first. */
interface OrderedRows {
  /** Infinity if the rows are made up. */
  readonly count: number;
  at(rank: number): readonly Result[];
}

/** So few sampled rows still show how wide ranges are, which is more than two histograms can. */
const ENOUGH_ROWS = 8;

/** Sampled rows show how columns go together. Without them, the values are taken to rise together. */
function orderedRowsOf(exprs: readonly Expr[], lookup: ColumnLookup): OrderedRows | undefined {
  const columns = columnsInAll(exprs);
  const withNulls = exprs.some(readsNulls);
  const joint = columns.length > 1 ? jointRowsOf(columns.map(lookup), withNulls) : undefined;
  if (joint && joint.rows.length >= (joint.isAll ? 1 : ENOUGH_ROWS)) {
    const { samples, pointsIn } = joint;
    const rows = joint.rows.toSorted((a, b) => samples[0].codes[a] - samples[0].codes[b]);
    const evaluators = exprs.map((expr) => trialOf(expr, columns));
    const at = (rank: number): Result[] => {
      const points = pointsIn(rows[Math.min(rows.length - 1, Math.floor(rank * rows.length))]);
      return evaluators.map((evaluate) => evaluate(points));
    };
    return { count: rows.length, at };
  }
  const shapes = shapesOf(exprs, lookup);
  if (!shapes) return undefined;
  const estimates = exprs.map((expr) => estimateOf(expr, lookup));
  const filtered = estimates.findIndex(({ allowed }) => allowed);
  const at = (rank: number): Result[] => {
    // A filter on one column leaves the same ranks of the others.
    const point = shapes[filtered]?.pointAbove(rank);
    const [from, to] = [false, true].map((isAfter) =>
      point === undefined ? rank : (estimates[filtered].distribution?.shareBelow({ point, isAfter }) ?? rank),
    );
    return shapes.map((shape, i) => {
      const { allowed, table } = estimates[i];
      return (
        shape.pointAbove(!allowed && table && table === estimates[filtered]?.table ? (from + to) / 2 : rank) ?? null
      );
    });
  };
  return { count: Infinity, at };
}

function shapesOf(exprs: readonly Expr[], lookup: ColumnLookup): Distribution[] | undefined {
  const shapes = exprs.flatMap((expr) => shapeOf(estimateOf(expr, lookup)) ?? []);
  return shapes.length === exprs.length ? shapes : undefined;
}

/** Each is compared with every other. */
const MOST_INEQUALITIES = 8;

const STRATA = crowdedRanks(32);

/** Of sampled rows, so many are looked at wherever they lie, since the widths of their ranges may differ greatly. */
const EVEN_ROWS = 512;

/** A stratum is halved while its ends differ by more than this, and so many times at most in all. */
const [SMOOTH, MAX_HALVINGS] = [1 / 16, 512];

/** What a row of the bounds' side meets. */
interface Reach {
  /** The share of the subjects' rows that lie in its range. */
  readonly share: number;
  /** Moves as the range does. */
  readonly place: number;
}

/** Inequalities whose subjects are of one relation and whose bounds are of others. NULLs are left aside. */
export class Overlap {
  private constructor(
    private readonly inequalities: readonly Inequality[],
    private readonly subjects: readonly Distribution[],
    private readonly bounds: OrderedRows,
    /** For each inequality, the first of those that it makes one range with. */
    private readonly ranges: readonly number[],
    /** Whether the subjects are the two ends of an interval. */
    readonly hasIntervals: boolean,
  ) {}

  static of(inequalities: readonly Inequality[], lookup: ColumnLookup): Overlap | undefined {
    if (inequalities.length > MOST_INEQUALITIES) return undefined;
    const exprs = inequalities.map(({ subject }) => subject);
    const subjects = inequalities.every(isComparable) ? shapesOf(exprs, lookup) : undefined;
    const bounds =
      subjects &&
      orderedRowsOf(
        inequalities.map(({ bound }) => bound),
        lookup,
      );
    if (!subjects || !bounds) return undefined;
    const ends = inequalities.map((a) =>
      inequalities.map((b) => !sameExpr(a.subject, b.subject) && areEnds(a, b, lookup)),
    );
    const ranges = inequalities.map((a, i) =>
      inequalities.findIndex((b, j) => ends[i][j] || sameExpr(a.subject, b.subject) || areInOneOrder(a, b, lookup)),
    );
    const hasIntervals = ends.flat().includes(true);
    return new Overlap(inequalities, subjects, bounds, ranges, hasIntervals);
  }

  /** Whether a row's share of the subjects is a count of them, and no mere chance. */
  get isExact(): boolean {
    return this.subjects.every(({ isListed }) => isListed);
  }

  /**
   * The mean, over the rows of the bounds' side, of something that follows from the share that each row meets.
   * NaN if the bounds are too costly to try.
   */
  meanOf(outcomeOf: (share: number) => number): number {
    const { count } = this.bounds;
    const at = (rank: number): Reach => {
      const { share, place } = this.reachAt(rank);
      const outcome = outcomeOf(share);
      return { share: outcome, place: place + outcome };
    };
    const even = Math.min(count, EVEN_ROWS);
    const edges = count < Infinity ? Array.from({ length: even + 1 }, (_, i) => i / even) : STRATA;
    let halvings = count <= EVEN_ROWS ? 0 : MAX_HALVINGS;
    const over = (from: number, to: number, a: Reach, b: Reach): number => {
      const middle = (from + to) / 2;
      const inside = at(middle);
      const isSmooth = Math.abs(a.place - b.place) <= SMOOTH && a.share > 0 === b.share > 0;
      if (isSmooth || to - from < Math.max(1e-9, 1 / count) || halvings-- <= 0) return (to - from) * inside.share;
      return over(from, middle, a, inside) + over(middle, to, inside, b);
    };
    const reaches = edges.map(at);
    return edges.reduce((mean, edge, i) => (i ? mean + over(edges[i - 1], edge, reaches[i - 1], reaches[i]) : 0), 0);
  }

  private reachAt(rank: number): Reach {
    const points = this.bounds.at(rank);
    const [from, to] = [0, 1].map((end) => points.map(() => end));
    for (const [i, inequality] of this.inequalities.entries()) {
      const [point, range] = [points[i], this.ranges[i]];
      if (point === null || point === undefined) return { share: point === null ? 0 : Number.NaN, place: 0 };
      const below = this.subjects[i].shareBelow(cutOf(inequality, point)) ?? 0;
      if (inequality.isAbove) from[range] = Math.max(from[range], below);
      else to[range] = Math.min(to[range], below);
    }
    return { share: to.reduce((share, end, i) => share * clamp(end - from[i], 0, 1), 1), place: from[0] + to[0] };
  }
}

const isComparable = ({ subject, bound }: Inequality): boolean => scaleOf(subject.type) === scaleOf(bound.type);

function areInOneOrder(a: Inequality, b: Inequality, lookup: ColumnLookup): boolean {
  const [x, y] = [a, b].map(({ subject }) => estimateOf(subject, lookup).distribution?.sample);
  return x !== undefined && y !== undefined && riseTogether(x, y);
}

/**
 * With `lo <= x` and `hi >= y`, where `lo` never exceeds `hi`, no row fails both. So the share that passes is the
 * difference of two ranks, as it is for the two ends of a range on one column.
 */
function areEnds(a: Inequality, b: Inequality, lookup: ColumnLookup): boolean {
  if (a.isAbove === b.isAbove || scaleOf(a.subject.type) !== scaleOf(b.subject.type)) return false;
  const rows = orderedRowsOf(a.isAbove ? [b.subject, a.subject] : [a.subject, b.subject], lookup);
  const ends = STRATA.map((rank) => (rows?.at(rank) ?? []).map((point) => point ?? Number.NaN));
  return ends.every(([low, high]) => low <= high) && ends.some(([low, high]) => low < high);
}
