import { weightOf } from '../../stats/sample.ts';
import { getOrAdd } from '../../support/cache.ts';
import { weighAgainstFirmBelief, weighEvidence } from '../evidence.ts';
import { type ColumnEstimate, chanceOfAny, notNullShare } from '../profile.ts';
import { type JoinedSamples, joinSamples, sharePassing } from '../samples/joined-samples.ts';
import { extremeIn, type SampleRows } from '../samples/sample-rows.ts';
import type { Distribution } from '../tables/distribution.ts';
import type { TableProfile } from '../tables/table-profile.ts';
import { type BinnedColumn, type KeyBins, keyBinsOf } from './key-bins.ts';

/** A join key whose values are as frequent as in a table column with statistics. */
export interface TableKey extends ColumnEstimate {
  readonly table: TableProfile;
  readonly distribution: Distribution;
}

/** A key that is itself filtered is left to the plain formula, since the other side has the same filter as a rule. */
export function isTableKey(key: ColumnEstimate): key is TableKey {
  const ndv = key.distribution?.ndv;
  return key.table !== undefined && ndv !== undefined && ndv > 0 && Math.abs(key.domain - ndv) <= 0.02 * ndv;
}

const bySerial = (a: TableKey, b: TableKey): number => a.distribution.serial - b.distribution.serial;

/** The chance that a row of each filtered table, none with a NULL key, all have the same key. */
export function binnedAgreement(keys: readonly TableKey[]): number {
  const sorted = keys.toSorted(bySerial);
  const bins = keyBinsOf(sorted.map(({ distribution }) => distribution));
  const shares = sorted.map((key, i) => sharesOf(key, bins, bins.columns[i]));
  const unlisted = agreementIn(bins, shares, 0, bins.stretches);
  const listed = agreementIn(bins, shares, bins.stretches, bins.agreement.length);
  return listed + (keys.length === 2 && unlisted > 0 ? checkedOnSamples(unlisted, sorted, bins) : unlisted);
}

function agreementIn({ agreement }: KeyBins, shares: readonly ArrayLike<number>[], from: number, to: number): number {
  let total = 0;
  for (let bin = from; bin < to; bin++) {
    let chance = agreement[bin];
    for (const ofKey of shares) chance *= ofKey[bin];
    total += chance;
  }
  return total;
}

const joinedSamples = new WeakMap<KeyBins, JoinedSamples>();

/** Bins take the filters to be blind to which unlisted values join. The join of the samples may show otherwise. */
function checkedOnSamples(agreement: number, [a, b]: readonly TableKey[], bins: KeyBins): number {
  const [left, right] = [a.distribution.sample, b.distribution.sample];
  if (!left || !right) return agreement;
  const [onLeft, onRight] = [a.table.passingRows(left), b.table.passingRows(right)];
  if (!onLeft && !onRight) return agreement;
  const { columns, stretches } = bins;
  const joined = getOrAdd(joinedSamples, bins, () =>
    joinSamples(left, right, (row) => columns[0].binOfRow[row] < stretches),
  );
  if (joined.keys === 0) return agreement;
  const unfiltered = agreementIn(bins, [columns[0].rows, columns[1].rows], 0, stretches);
  const expected = (agreement * triedRows(a, onLeft) * triedRows(b, onRight)) / unfiltered;
  if (!(expected > 0 && expected < 1)) return agreement;
  const passed = sharePassing(joined, onLeft, onRight) * joined.keys;
  return (agreement * weighAgainstFirmBelief(passed, joined.keys, expected)) / expected;
}

/** The rows with a key that pass the conditions that were tried on the sample. */
function triedRows(key: TableKey, passed: SampleRows | undefined): number {
  const { table, distribution } = key;
  const { sample } = distribution;
  return passed && sample ? distribution.rows * table.shareTriedOn(sample) * notNullShare(key) : distribution.valueRows;
}

/** The share of the left table's rows, NULL keys aside, whose key is among the right table's. */
export function binnedMatchShare(left: TableKey, right: TableKey): number {
  const isInOrder = bySerial(left, right) <= 0;
  const bins = keyBinsOf((isInOrder ? [left, right] : [right, left]).map(({ distribution }) => distribution));
  const [ofLeft, ofRight] = isInOrder ? bins.columns : bins.columns.toReversed();
  const [leftShares, rightShares] = [sharesOf(left, bins, ofLeft), sharesOf(right, bins, ofRight)];
  const rightRows = (right.table.rows / right.table.tableRows) * right.distribution.rows * notNullShare(right);
  return bins.agreement.reduce((total, agreement, bin) => {
    if (agreement === 0) return total;
    const [rows, distinct] = [ofRight.rows[bin], Math.max(1, ofRight.distinct[bin])];
    const present = distinct * chanceOfAny(rows / distinct, (rightRows * rightShares[bin]) / rows);
    return total + leftShares[bin] * present * agreement;
  }, 0);
}

/** How the rows of a key that pass its table's filter are spread over the bins. */
function sharesOf({ table, distribution }: TableKey, bins: KeyBins, column: BinnedColumn): ArrayLike<number> {
  const { sample } = distribution;
  return getOrAdd(table.binShares, column, () => {
    const passed = sample && bins.agreement.length > 1 ? table.passingRows(sample) : undefined;
    if (!sample || !passed) return column.shares;
    return filteredShares(column, bins, passed, extremeIn(passed, sample.draw), {
      weight: weightOf(sample.draw, distribution.rows),
      selectivity: table.rows / table.tableRows,
    });
  });
}

/** A bin's own sampled rows outweigh the table's overall pass rate once there are more of them than this. */
const PRIOR_ROWS = 2;

function filteredShares(
  { rows, extreme, uniform, binOfRow }: BinnedColumn,
  { agreement, stretches }: KeyBins,
  passed: SampleRows,
  extremeCount: number,
  { weight, selectivity }: { readonly weight: number; readonly selectivity: number },
): ArrayLike<number> {
  const bins = agreement.length;
  const kept = new Array<number>(bins + 1).fill(0);
  const uniformPassed = new Array<number>(bins + 1).fill(0);
  for (let i = 0; i < extremeCount; i++) kept[binOfRow[passed[i]]]++;
  for (let i = extremeCount; i < passed.length; i++) uniformPassed[binOfRow[passed[i]]]++;
  const joinableIn = (counts: ArrayLike<number>, from = 0): number => {
    let total = 0;
    for (let bin = from; bin < bins; bin++) if (agreement[bin] > 0) total += counts[bin];
    return total;
  };
  const allIn = (counts: ArrayLike<number>): number => {
    let total = 0;
    for (let bin = 0; bin < bins; bin++) total += counts[bin];
    return total;
  };

  // Listed values are the frequent ones in some table, so they may fare differently from the rest, but like each other.
  const rate = (joinableIn(uniformPassed) + selectivity) / (joinableIn(uniform) + 1);
  const listedRate = weighEvidence(joinableIn(uniformPassed, stretches), joinableIn(uniform, stretches), rate);
  const prior = weight === 1 ? 1e-9 : PRIOR_ROWS;
  for (let bin = 0; bin < bins; bin++) {
    const share = (uniformPassed[bin] + prior * (bin < stretches ? rate : listedRate)) / (uniform[bin] + prior);
    kept[bin] += Math.max(0, rows[bin] - extreme[bin]) * share;
  }
  // A filter such as one month of a calendar is more often meant for the part of a table that joins than for the rest.
  const joinable = joinableIn(rows) / allIn(rows) || 0;
  const joinableShare =
    weight === 1
      ? joinableIn(kept) / allIn(kept)
      : weighEvidence(joinableIn(uniformPassed), allIn(uniformPassed), joinable, Math.min(1, joinable / selectivity));
  const scale = joinableShare / joinableIn(kept) || 0;
  for (let bin = 0; bin < bins; bin++) kept[bin] *= agreement[bin] > 0 ? scale : 0;
  return kept;
}
