// What expressions make of their columns' values is found by trying them, so no function needs a rule of its own.
import type { Column, Expr } from '../../rel/expr/expr.ts';
import type { SqlType } from '../../rel/types/type.ts';
import { type Counted, countedOf } from '../../stats/common-values.ts';
import { type Point, pointOf, scaleOf, valueAt } from '../../stats/point.ts';
import { mix } from '../../support/hash.ts';
import type { ColumnEstimate } from '../profile.ts';
import type { Distribution } from '../tables/distribution.ts';
import { jointRowsOf, shapeOf, spreadOver, stepped } from '../tables/shapes.ts';
import { evaluatorOf, isEvaluable } from './evaluation.ts';

/** A value as a point, or as text if its type has none. Undefined where it was too costly to try. */
export type Result = Point | null | undefined;

export type Points = readonly (Point | null)[];

export type Trial = (points: Points) => Result;

/** Whether an expression may make a value of NULL, as COALESCE does. Rows with NULL are left aside for the others. */
export const readsNulls = (expr: Expr): boolean =>
  expr.kind === 'Call' &&
  ((expr.fn.nulls !== 'strict' && expr.fn.nulls !== 'propagating') || expr.args.some(readsNulls));

/** The result of an evaluable expression where its columns have some points. */
export function trialOf(expr: Expr, columns: readonly Column[]): Trial {
  const evaluate = evaluatorOf<Points>(expr, ({ id, type }) => {
    const place = columns.findIndex((column) => column.id === id);
    return ({ [place]: point }) => (point === null ? null : valueAt(point, type));
  });
  return (points) => {
    const value = evaluate(points);
    if (value === null || value === undefined) return value;
    return typeof value === 'object' ? String(value) : pointOf(value, expr.type);
  };
}

/** Rows of some columns, in random order. */
export interface Draws {
  readonly shapes: readonly Distribution[];
  /** Of one column that has no other values, all of them with their rows. */
  readonly listed?: readonly Counted[];
  readonly count: number;
  /** Whether the relation has no other rows. */
  readonly isAll: boolean;
  pointsAt(row: number): Points;
}

/** With fewer sampled rows than this, a histogram tells more. */
const ENOUGH_ROWS = 128;

/** Sampled rows if there are enough, and else rows made up from each column's distribution. */
export function drawsOf(inputs: readonly ColumnEstimate[], detail?: number, withNulls = false): Draws | undefined {
  const shapes = inputs.flatMap((input) => shapeOf(input, detail) ?? []);
  if (shapes.length < Math.max(1, inputs.length)) return undefined;
  const [{ isListed, common }] = shapes;
  const hasAll = isListed && (inputs[0].distribution?.isListed || common.points.length >= inputs[0].domain);
  const listed = shapes.length === 1 && hasAll && !withNulls ? countedOf(common) : undefined;
  const joint = listed ? undefined : jointRowsOf(inputs, withNulls);
  if (joint && joint.rows.length >= (joint.isAll ? 1 : ENOUGH_ROWS)) {
    const { rows, isAll, pointsIn } = joint;
    return { shapes, listed, count: rows.length, isAll, pointsAt: (row) => pointsIn(rows[row]) };
  }
  const rankOf = (row: number, column: number): number => (mix(mix(mix(column + 1, row), 1), 2) >>> 0) / 2 ** 32;
  const count = !withNulls && shapes.every(({ ndv }) => ndv === 1) ? 1 : Infinity;
  const pointsAt = (row: number): Points =>
    shapes.map((shape, i) =>
      withNulls && rankOf(row, ~i - 1) < (inputs[i].nulls ?? 0) ? null : (shape.pointAbove(rankOf(row, i)) ?? 0),
    );
  return { shapes, listed, count, isAll: false, pointsAt };
}

/** How the `ndv` results of an expression are spread. Unless its columns' statistics tell, `detail` rows are tried. */
export function distributionOfResults(
  expr: Expr,
  columns: readonly Column[],
  inputs: readonly ColumnEstimate[],
  ndv: number,
  detail: number,
): Distribution | undefined {
  const withNulls = inputs.some(({ nulls }) => nulls) && readsNulls(expr);
  const draws = isEvaluable(expr) && scaleOf(expr.type) ? drawsOf(inputs, detail, withNulls) : undefined;
  if (!draws) return undefined;
  const { shapes, listed, count, pointsAt } = draws;
  const trial = trialOf(expr, columns);
  const ordered = !listed && !withNulls && shapes.length === 1 && carried(shapes[0], trial, expr.type, ndv);
  if (ordered) return ordered;
  const counted =
    listed?.map(([point, rows]): readonly [Result, number] => [trial([point]), rows]) ??
    Array.from({ length: Math.min(detail, count) }, (_, row): readonly [Result, number] => [trial(pointsAt(row)), 1]);
  if (counted.some(([result]) => result === undefined)) return undefined;
  return spreadOver(
    counted.filter((each): each is Counted => each[0] !== null),
    expr.type,
    listed || count <= 1 ? 0 : ndv,
  );
}

/** A histogram keeps its ranks through a function that only rises, or only falls. */
function carried({ histogram }: Distribution, trial: Trial, type: SqlType, ndv: number): Distribution | undefined {
  if (!histogram || scaleOf(type) === 'text') return undefined;
  const { bounds, at, upTo } = histogram;
  const last = bounds.length - 1;
  // A minimum and a maximum alone could not show that the function turns between them.
  const between = last < 8 ? [1, 2, 3, 4, 5, 6].map((i) => bounds[0] + ((bounds[last] - bounds[0]) * i) / 6.7) : [];
  const results: number[] = [];
  let direction = 0;
  let previous: number | null = null;
  for (const bound of [...bounds, ...between].sort((a, b) => a - b)) {
    const result = trial([bound]);
    const change = previous === null ? 0 : Math.sign(Number(result) - previous);
    if (typeof result !== 'number' || change * direction < 0) return undefined;
    direction ||= change;
    previous = result;
    if (bound === bounds[results.length]) results.push(result);
  }
  const steps =
    direction >= 0
      ? results.map((result, i) => [result, at[i], upTo[i]] as const)
      : results.map((result, i) => [result, at[i], upTo[last] - upTo[i] + at[i]] as const).reverse();
  return stepped(steps, type, ndv);
}
