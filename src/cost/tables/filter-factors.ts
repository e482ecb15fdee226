// What the rows of a sample say about one condition of a table's filter.

import { type Draw, type SampledColumn, weightOf } from '../../stats/sample.ts';
import { weighAgainstFirmBelief } from '../evidence.ts';
import { lookIndependent } from '../samples/sample-pairs.ts';
import { allRowsOf, extremeIn, type SampleRows } from '../samples/sample-rows.ts';

/** One condition of a filter. */
export interface Factor {
  /** Its selectivity by the columns' own statistics. */
  readonly share: number;
  /** Whether `share` is better than a sample could tell. */
  readonly isTrusted: boolean;
  /** Whether only rows that came after the table was analyzed can pass it. */
  readonly isOfNewRows: boolean;
  /** Whether it has to be evaluated for each of many values. */
  readonly isCostly: boolean;
  /** Breaks ties, so that the order of the conjuncts makes no difference. */
  readonly rank: number;
  /** The sample that has all its columns, and the rows that the sample stands for. */
  readonly draw: Draw | undefined;
  readonly tableRows: number;
  /** Of the one column that it reads. */
  readonly sample: SampledColumn | undefined;
  narrow(rows: SampleRows): SampleRows;
}

/** With this many rows left, a condition is judged on them alone. */
const ENOUGH_ROWS = 200;

/** A costly condition is tried on so many rows, and on more if it passes too few of them to be measured. */
export const FIRST_PROBE = 256;
const [SECOND_PROBE, ENOUGH_PASSED] = [768, 12];

/** Whether a condition's column shows no link with those of the conditions before it. */
export const isIndependent = (factor: Factor, factors: readonly Factor[]): boolean =>
  factors
    .slice(0, factors.indexOf(factor))
    .every(({ sample }) => sample && factor.sample && lookIndependent(sample, factor.sample));

/** The share of some of the uniform rows that pass. They are in random order, so the first few are a sample too. */
export function probedShare({ narrow, share }: Factor, rows: SampleRows, draw: Draw): number {
  const uniform = rows.subarray(extremeIn(rows, draw));
  let [tried, passed] = [0, 0];
  for (const size of [FIRST_PROBE, SECOND_PROBE]) {
    if (passed >= ENOUGH_PASSED) break;
    const probe = uniform.subarray(tried, tried + size);
    passed += narrow(probe).length;
    tried += probe.length;
  }
  // So small a share was measured, and the few rows that it makes of a probe are mostly noise.
  if (share * tried < ENOUGH_PASSED) return weighAgainstFirmBelief(passed, tried, share);
  return passed > 0 ? passed / tried : Math.min(share, 0.5 / tried);
}

/** A condition's selectivity, for want of evidence that it differs among the rows that are left. */
export function expectedShare(factor: Factor, rows: SampleRows, passed: SampleRows, draw: Draw): number {
  if (factor.isTrusted) return factor.share;
  if (rows.length >= ENOUGH_ROWS && passed.length > 0) return passed.length / rows.length;
  const all = allRowsOf(draw);
  return factor.isCostly
    ? probedShare(factor, all, draw)
    : shareAlone(factor, factor.narrow(all), draw, weightOf(draw, factor.tableRows));
}

/** When no sampled row passes, the share is below what one row would stand for, and no more than the form suggests. */
export function shareAlone({ share, tableRows }: Factor, passed: SampleRows, draw: Draw, weight: number): number {
  const extreme = extremeIn(passed, draw);
  const rows = extreme + (passed.length - extreme) * weight;
  return rows > 0 ? Math.min(1, rows / tableRows) : Math.min(share, weight / 2 / tableRows);
}

/** The share of the table rows behind `rows` that also pass. `judge` says it of those behind the uniform ones. */
export function shareAmong(
  rows: SampleRows,
  passed: SampleRows,
  draw: Draw,
  weight: number,
  judge: (passed: number, tried: number) => number,
): number {
  const [extremeTried, extremePassed] = [extremeIn(rows, draw), extremeIn(passed, draw)];
  const uniformTried = rows.length - extremeTried;
  const others = Math.max(1, uniformTried * weight);
  return (extremePassed + others * judge(passed.length - extremePassed, uniformTried)) / (extremeTried + others);
}
