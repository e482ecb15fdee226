// How two columns of one sample go together. That follows from the statistics alone, so it is kept with them.
import type { SampledColumn } from '../../stats/sample.ts';
import { getOrAdd, memoize, TupleCache } from '../../support/cache.ts';

type PairTest = (a: SampledColumn, b: SampledColumn) => boolean;

/** Fewer uniform rows than this could fall into any pattern by chance. */
const ENOUGH_ROWS = 128;

function ofOneDraw(test: PairTest): PairTest {
  const resultsFor = memoize<SampledColumn, WeakMap<SampledColumn, boolean>>(() => new WeakMap());
  return (a, b) => a.draw === b.draw && a.draw.uniform >= ENOUGH_ROWS && getOrAdd(resultsFor(a), b, () => test(a, b));
}

/** Whether sorting by one column can sort the other too, as with a calendar's days and years, or ids and times. */
export const riseTogether: PairTest = ofOneDraw((a, b) => {
  const least = new Uint16Array(a.points.length + 1).fill(b.points.length);
  const most = new Uint16Array(a.points.length + 1);
  for (let row = a.draw.extreme; row < a.codes.length; row++) {
    const [code, other] = [a.codes[row], b.codes[row]];
    if (code === 0 || other === 0) return false;
    least[code] = Math.min(least[code], other);
    most[code] = Math.max(most[code], other);
  }
  let reached = 0;
  for (let code = 1; code < least.length; code++) {
    if (least[code] < reached) return false;
    reached = Math.max(reached, most[code]);
  }
  return true;
});

const BANDS = 16;

/** For each code, which of some equal bands of the sorted rows it lies in. */
const bandsOf = memoize(({ points, codes, draw }: SampledColumn): Uint8Array => {
  const counts = new Uint16Array(points.length + 1);
  for (let row = draw.extreme; row < codes.length; row++) counts[codes[row]]++;
  let below = 0;
  return Uint8Array.from(counts, (count) => {
    below += count;
    return (BANDS * (below - count / 2)) / (draw.uniform + 1);
  });
});

/** Whether Pearson's chi-squared test on the bands of the two columns finds no link between them. */
export const lookIndependent: PairTest = ofOneDraw((a, b) => {
  const [bandsOfA, bandsOfB] = [bandsOf(a), bandsOf(b)];
  const [inA, inB, inBoth] = [BANDS, BANDS, BANDS * BANDS].map((size) => new Uint16Array(size));
  for (let row = a.draw.extreme; row < a.codes.length; row++) {
    const [x, y] = [bandsOfA[a.codes[row]], bandsOfB[b.codes[row]]];
    inA[x]++;
    inB[y]++;
    inBoth[x * BANDS + y]++;
  }
  let chiSquared = 0;
  for (let cell = 0; cell < inBoth.length; cell++) {
    const expected = (inA[Math.floor(cell / BANDS)] * inB[cell % BANDS]) / a.draw.uniform;
    if (expected > 0) chiSquared += (inBoth[cell] - expected) ** 2 / expected;
  }
  const freedom = (inA.filter(Boolean).length - 1) * (inB.filter(Boolean).length - 1);
  return chiSquared < freedom + 3 * Math.sqrt(2 * freedom);
});

const likenesses = new TupleCache<SampledColumn, number>();

/** The share of the variance of a column's ranks that lies between the groups of a key, if it is beyond doubt. */
export const likenessWithin = (key: SampledColumn, column: SampledColumn): number =>
  likenesses.get([key, column], () => {
    const latest = new Uint16Array(key.points.length + 1);
    let [pairs, within, across, previous] = [0, 0, 0, 0];
    for (let row = key.draw.extreme; key.draw === column.draw && row < key.codes.length; row++) {
      const [code, group] = [column.codes[row], key.codes[row]];
      if (code === 0) continue;
      if (latest[group] > 0) {
        pairs++;
        within += (code - latest[group]) ** 2;
        across += (code - previous) ** 2;
      }
      latest[group] = previous = code;
    }
    const likeness = 1 - within / across;
    return likeness * Math.sqrt(pairs) > 4 ? likeness : 0;
  });
