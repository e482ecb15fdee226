import type { Column } from '../../rel/expr/expr.ts';
import type { SampledColumn } from '../../stats/sample.ts';
import { getOrAdd } from '../../support/cache.ts';
import { sum } from '../../support/lists.ts';
import { GUESS } from '../guesses.ts';
import { type ColumnEstimate, LEAST_CHANCE, notNullShare, type Profile, type Selection } from '../profile.ts';
import { distinctInTable, sampleJoin } from '../samples/sample-distinct.ts';
import type { Distribution } from '../tables/distribution.ts';
import { inStepWith } from '../tables/growth.ts';
import { TableProfile } from '../tables/table-profile.ts';
import type { KeyPair } from './join-keys.ts';
import { agreementWithin, rangeOf } from './key-ranges.ts';
import { binnedAgreement, binnedMatchShare, isTableKey, type TableKey } from './key-shares.ts';

/** The most keys whose frequencies are multiplied value by value. */
const MAX_JOINT_KEYS = 4;

/** The chance that two keys agree, from their distinct counts. One that was never counted refers to the other. */
function plainAgreement(a: ColumnEstimate, b: ColumnEstimate): number {
  if (a.isCounted && b.isCounted) return 1 / Math.max(1, a.domain, b.domain);
  const domain = a.isCounted ? a.domain : b.isCounted ? b.domain : Math.min(a.domain, b.domain);
  return domain > 1 ? 1 / domain : Math.max(GUESS.equal, 1 / Math.max(1, a.domain, b.domain));
}

/** The same two keys meet in many of a query's joins. */
function agreementOf(a: ColumnEstimate, b: ColumnEstimate): number {
  if (!a.table) return freshAgreementOf(a, b);
  return getOrAdd(
    getOrAdd(a.table.agreements, a, () => new Map()),
    b,
    () => freshAgreementOf(a, b),
  );
}

function freshAgreementOf(a: ColumnEstimate, b: ColumnEstimate): number {
  if (isTableKey(a) && isTableKey(b)) return binnedAgreement([a, b]);
  const [key, other] = isTableKey(a) ? [a, b] : [b, a];
  const range = other.isCounted ? rangeOf(other) : undefined;
  return range && isTableKey(key) && key.distribution.isDetailed
    ? agreementWithin(key, range, other.domain)
    : plainAgreement(a, b);
}

const logOf = (chance: number): number => Math.log(Math.max(LEAST_CHANCE, chance));

/** The key that the others are compared with: of those that were counted, the one with the fewest values. */
const hubOf = (keys: readonly ColumnEstimate[]): ColumnEstimate =>
  keys.reduce((hub, key) => ((key.isCounted === hub.isCounted ? key.domain < hub.domain : key.isCounted) ? key : hub));

/**
 * The logarithm of the chance that one row from each of several relations all have the same key.
 * It depends on the keys alone, not on which equalities were written, so redundant ones count for nothing.
 */
export function logAgreement(given: readonly ColumnEstimate[]): number {
  const keys = given.map((key) => inStepWith(key, given));
  const joint = jointKeysOf(keys);
  const hub = hubOf(joint ?? keys);
  let log = joint ? logOf(binnedAgreement(joint)) : 0;
  let isHubSeen = joint !== undefined;
  const placed: ColumnEstimate[] = joint?.slice() ?? [hub];
  for (const key of keys) {
    if (key.nulls) log += logOf(notNullShare(key));
    if (joint?.some((member) => member === key)) continue;
    if (key === hub && !isHubSeen) isHubSeen = true;
    else {
      log += logOf(Math.max(agreementOf(hub, key), agreementAmong(key, placed)));
      placed.push(key);
    }
  }
  return log;
}

/** A filter that is applied twice picks the same values twice. Zero if none of the others came through this key's. */
function agreementAmong({ among }: ColumnEstimate, others: readonly ColumnEstimate[]): number {
  if (!among) return 0;
  const isSame = (other: Selection | undefined): boolean =>
    other?.distribution === among.distribution && other.table.filterHash === among.table.filterHash;
  return others.some((other) => isSame(other.among)) ? 1 / Math.max(1, among.distinct) : 0;
}

/** Values that are frequent in two tables at once make a join explode, which comparing keys in pairs would miss. */
function jointKeysOf(keys: readonly ColumnEstimate[]): TableKey[] | undefined {
  if (keys.length < 3 || sum(keys, ({ distribution }) => (distribution?.isSkewed ? 1 : 0)) < 2) return undefined;
  const interest = ({ distribution, table }: TableKey): number =>
    2 * +distribution.isSkewed + +(table.rows < table.tableRows);
  const joint = [...new Set(keys)].filter(isTableKey).sort((a, b) => interest(b) - interest(a));
  return joint.length >= 3 ? joint.slice(0, MAX_JOINT_KEYS) : undefined;
}

/** The share of the rows with the first key for which some row has it as the second. Undefined when nothing is known. */
export function matchShare(pair: KeyPair, isRightATable: boolean): number | undefined {
  const [left, right] = pair.map((key) => inStepWith(key, pair));
  if (!left.isCounted && !right.isCounted) return undefined;
  const same = agreementAmong(left, [right]);
  if (same > 0) return notNullShare(left) * Math.min(1, right.distinct * same);
  const plain = Math.min(1, right.distinct * (right.allowed ? agreementOf : plainAgreement)(left, right));
  return (
    notNullShare(left) *
    (isRightATable && isTableKey(left) && isTableKey(right) ? Math.min(1, binnedMatchShare(left, right)) : plain)
  );
}

/** Some columns of a relation that are each equated with a column of another. */
interface CompositeKey {
  readonly profile: Profile;
  readonly columns: readonly Column[];
}

/** How many times more often two composite keys agree than they would if their columns were independent. */
export function compositeBoost(a: CompositeKey, b: CompositeKey): number {
  const pairs = a.columns.map((column, i) => [a.profile.column(column), b.profile.column(b.columns[i])] as const);
  const chances = pairs.map(([x, y]) => plainAgreement(x, y));
  const independent = Math.max(
    LEAST_CHANCE,
    chances.reduce((x, y) => x * y),
  );
  const declared = [a, b].filter(({ profile, columns }) => profile instanceof TableProfile && profile.isKey(columns));
  const domain = Math.max(...(declared.length > 0 ? declared : [a, b]).map(domainOf));
  const contained = chances.reduce((x, y) => Math.min(x, y), 1 / domain);
  return Math.max(1, (contained * (declared.length > 0 ? 1 : sampledOverlap(pairs))) / independent);
}

const domainOf = ({ profile, columns }: CompositeKey): number =>
  profile instanceof TableProfile ? profile.domain(columns) : (profile.distinct(columns) ?? profile.rows);

/** Statistics on single columns cannot tell a foreign key from two that meet by chance. Joining the samples can. */
function sampledOverlap(pairs: readonly (readonly [ColumnEstimate, ColumnEstimate])[]): number {
  const varying = pairs.filter((pair) => pair.some(({ domain }) => domain > 1));
  const [left, right] = [0, 1].map((side) => sampledKeyOf(varying.map((pair) => pair[side].distribution)));
  if (!left || !right) return 1;
  const { matched, pairs: tried } = sampleJoin(left.samples, right.samples);
  return Math.min(1, (matched + 0.5) / (tried / Math.max(left.distinct, right.distinct) + 0.5));
}

/** The samples of some columns and the combinations in their table, if all were drawn together. */
function sampledKeyOf(
  columns: readonly (Distribution | undefined)[],
): { samples: SampledColumn[]; distinct: number } | undefined {
  const [first] = columns;
  const samples = columns.flatMap((column) =>
    column?.sample && column.sample.draw === first?.sample?.draw ? column.sample : [],
  );
  return first && samples.length === columns.length
    ? { samples, distinct: distinctInTable(samples, first.rows, false) }
    : undefined;
}
