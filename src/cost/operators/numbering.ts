// How the numbers that ROW_NUMBER and its relatives give are spread, which is what a bound on them asks about.
import type { Column } from '../../rel/expr/expr.ts';
import type { Rank, Window, WindowCall } from '../../rel/logical/index.ts';
import { BIGINT } from '../../rel/types/type.ts';
import { countedOf } from '../../stats/common-values.ts';
import { sum } from '../../support/lists.ts';
import { type ColumnEstimate, countedColumn, type Profile } from '../profile.ts';
import type { Distribution } from '../tables/distribution.ts';
import { type Frequency, groupSizesOf } from '../tables/frequencies.ts';
import { shapeOf, spreadOver, stepped } from '../tables/shapes.ts';
import { distinctOf } from './group-profiles.ts';

/** Undefined for a call that gives no place in the order, or if the partitions cannot be counted. */
export function placeGivenBy(
  { fn, args, column }: WindowCall,
  node: Window,
  input: Profile,
): ColumnEstimate | undefined {
  const [buckets] = args;
  switch (fn.name) {
    case 'ROW_NUMBER':
    case 'RANK':
    case 'DENSE_RANK':
      return numberingOf(fn.name, node, input);
    case 'NTILE': {
      const count = buckets.kind === 'Literal' ? Number(buckets.value) : input.rows;
      const sizes = sizesOf(node.partition, input, distinctOf(node.input, input, node.partition) ?? 1);
      return spreadAs(numbered(sizes, (rows) => [Math.max(1, rows / count), Math.max(1, rows / count)]));
    }
    case 'PERCENT_RANK':
    case 'CUME_DIST': {
      const size = numberingOf('ROW_NUMBER', node, input)?.distinct ?? input.rows;
      const first = fn.name === 'CUME_DIST' ? 1 / size : 0;
      return spreadAs(
        stepped(
          [
            [first, 1, 1],
            [1, 1, Math.max(2, size)],
          ],
          column.type,
          size,
        ),
      );
    }
    default:
      return undefined;
  }
}

/** As a join key, a number is about as selective as if all were as common as the first. */
function spreadAs(distribution: Distribution | undefined): ColumnEstimate | undefined {
  const count = distribution?.ndv ?? 1 / (distribution?.shareAt(1) || 1);
  return distribution && { ...countedColumn(count, 0), distribution };
}

export function numberingOf(
  type: Rank['range']['type'],
  { input: source, partition, order }: Window | Rank,
  input: Profile,
): ColumnEstimate | undefined {
  const groups = distinctOf(source, input, partition);
  if (groups === undefined) return undefined;
  const keys = order.map(({ column }) => column);
  const ties =
    type === 'ROW_NUMBER'
      ? 1
      : Math.max(1, input.rows / (distinctOf(source, input, [...partition, ...keys]) ?? input.rows));
  const listed =
    ties > 1 && keys.length === 1 ? listedRanks(type, keys[0], order[0].descending, groups, input) : undefined;
  return spreadAs(listed ?? numbered(sizesOf(partition, input, groups), () => [ties, type === 'RANK' ? 1 : ties]));
}

/** Where nothing is known of the partitions' sizes, they differ as chance would have it. */
function sizesOf(partition: readonly Column[], input: Profile, groups: number): readonly Frequency[] {
  const mean = Math.max(1, input.rows / groups);
  const deviation = groups > 1 ? Math.min(mean - 1, Math.sqrt(mean - 1)) : 0;
  return (
    groupSizesOf(partition, input, groups) ??
    [-1, 1].map((side) => ({ rows: mean + side * deviation, values: groups / 2 }))
  );
}

/** In a partition of some size, the rows that have the number 1, and those that have each later one until they run out. */
type Pace = (rows: number) => readonly [first: number, each: number];

function numbered(sizes: readonly Frequency[], paceOf: Pace): Distribution | undefined {
  const classes = sizes.map(({ rows, values }) => [rows, values, ...paceOf(rows)] as const);
  const upTo = (number: number): number =>
    number < 1
      ? 0
      : sum(classes, ([rows, values, first, each]) => values * Math.min(rows, first + each * (number - 1)));
  // Rounded, or a rounding error would add a number.
  const lasts = classes.map(([rows, , first, each]) => Math.max(1, Math.fround(1 + (rows - first) / each)));
  const bounds = [...new Set([1, ...lasts.map(Math.floor), ...lasts.map(Math.ceil)])].sort((a, b) => a - b);
  const steps = bounds.map((number) => [number, upTo(number) - upTo(number - 1), upTo(number)] as const);
  return stepped(steps, BIGINT);
}

/** When the partitions are large enough to have every value that they are ordered by, those say how many rows tie. */
function listedRanks(
  type: string,
  key: Column,
  descending: boolean,
  groups: number,
  input: Profile,
): Distribution | undefined {
  const estimate = input.column(key);
  const shape = shapeOf(estimate);
  if (!shape?.isListed || estimate.nulls) return undefined;
  const ties = countedOf(shape.common).map(([, count]) => (count * input.rows) / shape.valueRows / groups);
  if (groups > 1 && ties.some((rows) => rows < 1)) return undefined;
  let before = 0;
  return spreadOver(
    (descending ? ties.reverse() : ties).map((rows, i) => {
      before += rows;
      return [1 + (type === 'RANK' ? Math.round(before - rows) : i), rows];
    }),
    BIGINT,
  );
}
