// How many different results expressions have: a year of times makes 365 days, and 24 hours of the day.
import type { Column, Expr } from '../../rel/expr/expr.ts';
import { comparePoints, type Point } from '../../stats/point.ts';
import { getOrAdd } from '../../support/cache.ts';
import { sum } from '../../support/lists.ts';
import type { ColumnEstimate } from '../profile.ts';
import { extrapolated } from '../samples/sample-distinct.ts';
import type { Distribution } from '../tables/distribution.ts';
import { crowdedRanks } from '../tables/shapes.ts';
import { isEvaluable } from './evaluation.ts';
import { type Draws, drawsOf, type Points, type Result, type Trial, trialOf } from './results.ts';

/** The rows that are tried double, until so many have repeated a result that the count is good to about a fifth. */
const [FIRST_ROWS, MOST_ROWS, ENOUGH_REPEATS] = [64, 2048, 24];

/** So many rows are enough to show that results never recur. */
const ROWS_FOR_ORDER = 256;

/** The different results of some expressions together, whose columns have `values` combinations. */
export function countOfResults(
  exprs: readonly Expr[],
  columns: readonly Column[],
  inputs: readonly ColumnEstimate[],
  values: number,
): number | undefined {
  const draws = exprs.every(isEvaluable) ? drawsOf(inputs) : undefined;
  if (!draws) return undefined;
  const trials = exprs.map((expr) => trialOf(expr, columns));
  let isTooCostly = false;
  const count = countIn(draws, inputs[0], values, (points) => {
    const results = trials.map((trial) => trial(points));
    isTooCostly ||= results.includes(undefined);
    return results.length === 1 ? results[0] : results.join();
  });
  return isTooCostly ? undefined : count;
}

function countIn(draws: Draws, { allowed }: ColumnEstimate, values: number, trial: Trial): number {
  const { shapes, listed, count, isAll } = draws;
  if (listed) return new Set(listed.map(([point]) => trial([point]))).size;
  const census = new Census(trial);
  const ranged = shapes.length === 1 && shapes[0].histogram ? shapes[0] : undefined;
  // A random choice is apt to miss the results at the ends of a long tail.
  const bounds = (!allowed && ranged?.histogram?.bounds) || [];
  for (const bound of [...bounds.slice(0, 3), ...bounds.slice(-3)]) census.resultAt([bound]);
  for (let [row, size] = [0, FIRST_ROWS]; ; size *= 2) {
    for (; row < Math.min(size, count); row++) census.addRow(draws.pointsAt(row));
    const { seen, tried } = census;
    if ((isAll && row === count) || census.seldomSeen <= seen / 8) return seen;
    const isLast = row === count || size === MOST_ROWS;
    const isStepwise = ranged && (isLast || size >= ROWS_FOR_ORDER) && census.neverRecurs;
    // Were there only half as many results as values, there would have been more repeats.
    const areMostlyApart = (tried - seen + 3) * values < tried ** 2 / 2;
    if (!isStepwise && !isLast && !areMostlyApart && (size < ROWS_FOR_ORDER || tried - seen < ENOUGH_REPEATS)) continue;
    const isSkewed = isStepwise || (shapes.length > 1 && shapes.some((shape) => shape.isSkewed));
    const most = Math.min(values, extrapolated(census, tried, values, isSkewed));
    return Math.max(seen, isStepwise ? Math.min(most, stepsIn(ranged, trial, census, values)) : most);
  }
}

/** What has come of some rows. Each combination of values is tried once. */
class Census {
  private readonly results = new Map<Point, Result>();
  /** For each result, the combinations that gave it and the rows that had it. */
  private readonly valuesWith = new Map<Result, number>();
  private readonly rowsWith = new Map<Result, number>();

  constructor(private readonly trial: Trial) {}

  resultAt(points: Points): Result {
    return getOrAdd(this.results, (points.length === 1 ? points[0] : null) ?? points.join(), () =>
      counted(this.valuesWith, this.trial(points)),
    );
  }

  addRow(points: Points): void {
    counted(this.rowsWith, this.resultAt(points));
  }

  get tried(): number {
    return this.results.size;
  }

  get seen(): number {
    return this.valuesWith.size;
  }

  get seenOnce(): number {
    return sum([...this.valuesWith.values()], (count) => +(count === 1));
  }

  get seldomSeen(): number {
    return this.seen - sum([...this.rowsWith.values()], (count) => +(count > 1));
  }

  /** The pairs of combinations that have one result. */
  get repeats(): number {
    return sum([...this.valuesWith.values()], (count) => (count * (count - 1)) / 2);
  }

  /** Whether a result is never met again once a greater value has given another: a day is so, a weekday is not. */
  get neverRecurs(): boolean {
    const ascending = [...this.results].sort((a, b) => comparePoints(a[0], b[0]));
    return ascending.filter(([, result], i) => i === 0 || result !== ascending[i - 1][1]).length === this.seen;
  }
}

function counted(counts: Map<Result, number>, result: Result): Result {
  counts.set(result, (counts.get(result) ?? 0) + 1);
  return result;
}

/** Crowded twice over, since most of a long tail's steps are in its last rows. */
const PROBES = crowdedRanks(16).map((rank) => (1 - Math.cos(Math.PI * rank)) / 2);

/**
 * The steps of a function that never recurs, from the share of the rows that the step at each of some ranks has.
 * Rows that come in bursts leave steps empty, which shows as more repeats in the census than those shares explain.
 */
function stepsIn(shape: Distribution, trial: Trial, { tried, repeats }: Census, values: number): number {
  const resultAt = (rank: number): Result => trial([shape.pointAbove(rank) ?? 0]);
  const least = 0.5 / Math.max(values, shape.valueRows);
  let [steps, agreement, reach] = [0, 0, least];
  for (let i = 1; i < PROBES.length; i++) {
    const [weight, rank] = [PROBES[i] - PROBES[i - 1], (PROBES[i] + PROBES[i - 1]) / 2];
    const result = resultAt(rank);
    // Neighbouring steps are about as wide, so each search begins where the last one ended.
    const reachOf = (room: number, sign: number): number => {
      const isInside = (distance: number): boolean => distance < room && resultAt(rank + sign * distance) === result;
      if (isInside(reach))
        do reach *= 2;
        while (isInside(reach));
      else while (reach > least && !isInside(reach / 2)) reach /= 2;
      return Math.min(room, 0.75 * reach);
    };
    const share = reachOf(rank, -1) + reachOf(1 - rank, 1);
    steps += weight / share;
    agreement += weight * share;
  }
  return steps * Math.min(1, ((agreement * tried ** 2) / 2 + 2) / (repeats + 2));
}
