import { indexOfPoint } from '../../stats/point.ts';
import { type SampledColumn, weightOf } from '../../stats/sample.ts';
import { TupleCache } from '../../support/cache.ts';
import { mix } from '../../support/hash.ts';
import { allRowsOf, extremeIn, type SampleRows } from './sample-rows.ts';

type Samples = readonly SampledColumn[];

/** Small enough to be a map's key without being boxed. */
const SMALL = 0x3fffffff;

/** How often each combination of values occurs in the rows, by its hash. */
function tally(columns: readonly ArrayLike<number>[], rows: SampleRows): Map<number, number> {
  const counts = new Map<number, number>();
  for (const row of rows) {
    let hash = 1;
    for (const codes of columns) hash = mix(hash, codes[row]);
    counts.set(hash & SMALL, (counts.get(hash & SMALL) ?? 0) + 1);
  }
  return counts;
}

interface Census {
  readonly seen: number;
  readonly seenOnce: number;
}

function census(samples: Samples, rows: SampleRows): Census {
  const counts = tally(
    samples.map(({ codes }) => codes),
    rows,
  );
  let seenOnce = 0;
  for (const count of counts.values()) if (count === 1) seenOnce++;
  return { seen: counts.size, seenOnce };
}

const uniformRowsOf = ({ draw }: SampledColumn): SampleRows => allRowsOf(draw).subarray(draw.extreme);

const censuses = new TupleCache<SampledColumn, Census>();

/**
 * The distinct combinations among `total` rows of which `tried` were counted, by Haas and Stokes' first-order jackknife.
 * With skew, rare ones keep turning up, as words do in a text: their number grows by a power, the share seen once.
 */
export function extrapolated({ seen, seenOnce }: Census, tried: number, total: number, isSkewed: boolean): number {
  const sampled = Math.min(1, tried / total);
  const jackknife = seen / (1 - (seenOnce / tried) * (1 - sampled));
  return isSkewed ? Math.max(jackknife, seen * sampled ** (-seenOnce / seen)) : jackknife;
}

/** The distinct combinations in a table of `tableRows` rows. */
export function distinctInTable(samples: Samples, tableRows: number, isSkewed: boolean): number {
  const rows = uniformRowsOf(samples[0]);
  if (rows.length === 0) return tableRows;
  return extrapolated(
    censuses.get(samples, () => census(samples, rows)),
    rows.length,
    tableRows,
    isSkewed,
  );
}

const LOOKED_AT = 128;

/** The distinct combinations among the rows that pass a filter, if the sample has plainly seen nearly all of them. */
export function distinctInRows(
  samples: Samples,
  passed: SampleRows,
  tableRows: number,
  isSkewed: boolean,
): number | undefined {
  const { draw } = samples[0];
  if (weightOf(draw, tableRows) === 1 && passed.length <= 2 * LOOKED_AT) return census(samples, passed).seen;
  if (isSkewed) return undefined;
  const first = extremeIn(passed, draw);
  const rows = passed.subarray(first, first + LOOKED_AT);
  const { seen, seenOnce } = census(samples, rows);
  return rows.length >= 8 && seenOnce < rows.length / 16 ? seen + seenOnce : undefined;
}

const matches = new TupleCache<SampledColumn, number>();

/** How many pairs of uniform rows agree on all the columns, and how many pairs there are. */
export function sampleJoin(left: Samples, right: Samples): { readonly matched: number; readonly pairs: number } {
  const matched = matches.get([...left, ...right], () => {
    const asLeftCodes = right.map(({ points, codes }, i) => {
      const translated = points.map((point) => 1 + indexOfPoint(left[i].points, point) || -1);
      return Int32Array.from(codes, (code) => translated[code - 1] ?? -1);
    });
    const counts = tally(
      left.map(({ codes }) => codes),
      uniformRowsOf(left[0]),
    );
    let total = 0;
    for (const [hash, count] of tally(asLeftCodes, uniformRowsOf(right[0]))) total += count * (counts.get(hash) ?? 0);
    return total;
  });
  return { matched, pairs: left[0].draw.uniform * right[0].draw.uniform };
}
