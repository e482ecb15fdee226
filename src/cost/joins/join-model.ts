import { type Expr, isCallOf } from '../../rel/expr/expr.ts';
import { IS_NOT_DISTINCT_FROM } from '../../rel/functions/core.ts';
import { groupBy } from '../../support/lists.ts';
import { restricted } from '../conditions/selectivity.ts';
import { MAX_ROWS, type Profile } from '../profile.ts';
import { TableProfile } from '../tables/table-profile.ts';
import { type Term, termsOf } from './join-conditions.ts';
import { byColumn, JoinKeys, type Key } from './join-keys.ts';
import { compositeBoost, logAgreement } from './key-agreement.ts';
import { rangeFollowing } from './key-ranges.ts';

/** Keys that are all equal, ordered by column id, and the agreement of the subsets that were asked about. */
interface KeyClass {
  readonly keys: readonly Key[];
  readonly known: Map<number, number>;
}

/** A subset of a larger class does not fit in the bits of a small integer. */
const MAX_REMEMBERED_KEYS = 30;

/**
 * The size of the inner join of any subset of some leaves: the product of their rows, a factor for each class of equal
 * keys, and one for each other conjunct. Each factor depends only on which leaves are there, so the order of the joins
 * makes no difference. Products are sums of logarithms, which two hundred tables cannot overflow.
 */
export class JoinModel {
  private readonly logRows: readonly number[];
  readonly keys: JoinKeys;
  private readonly classes: KeyClass[] = [];
  private readonly conditions: Term[] = [];
  /** Pairs of leaves that share several classes, those that share most first. */
  private readonly composites: readonly Term[];
  /** For some leaves, the ranges that reach one key through another. Only the strongest that applies counts. */
  private readonly relays: (readonly Term[])[] = [];

  constructor(
    private readonly leaves: readonly Profile[],
    conjuncts: readonly Expr[],
  ) {
    this.logRows = leaves.map(({ rows }) => Math.log(rows));
    this.keys = new JoinKeys(leaves);
    const others = conjuncts.filter((conjunct) => !this.addEquality(conjunct));
    if (others.length > 0) for (const term of termsOf(others, leaves, this.keys)) this.conditions.push(term);
    for (const key of this.keys.all) {
      if (key.peers[0] === key && key.peers.length > 1)
        this.classes.push({ keys: key.peers.toSorted(byColumn), known: new Map() });
    }
    this.composites = this.findComposites();
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      if (!(leaves[leaf] instanceof TableProfile)) continue;
      const terms = relaysThrough(this.keys.of(leaf));
      if (terms.length > 0) this.relays.push(terms.sort((a, b) => Math.abs(b.log) - Math.abs(a.log)));
    }
  }

  /** `present` has a 1 for each leaf that is joined. The result may be below one row. */
  size(present: ArrayLike<number>): number {
    let log = this.composites.length > 0 ? this.logOfComposites(present) : 0;
    for (let leaf = 0; leaf < this.logRows.length; leaf++) if (present[leaf] === 1) log += this.logRows[leaf];
    for (const keyClass of this.classes) log += logOfClass(keyClass, present);
    for (const term of this.conditions) if (applies(term, present)) log += term.log;
    for (const terms of this.relays) log += terms.find((term) => applies(term, present))?.log ?? 0;
    const rows = Math.min(MAX_ROWS, Math.exp(log));
    // Logarithms leave 1000 as 999.9999999999998.
    return Math.abs(rows - Math.round(rows)) < 1e-12 * rows ? Math.round(rows) : rows;
  }

  private addEquality(conjunct: Expr): boolean {
    const equated = this.keys.equate(conjunct);
    if (!equated) return false;
    const [a, b] = equated;
    const bothNull = (a.estimate.nulls ?? 0) * (b.estimate.nulls ?? 0);
    if (bothNull > 0 && isCallOf(conjunct, IS_NOT_DISTINCT_FROM)) {
      const equal = Math.exp(logAgreement([a.estimate, b.estimate]));
      this.conditions.push({ leaves: [a.leaf, b.leaf], log: Math.log1p(bothNull / equal) });
    }
    return true;
  }

  private findComposites(): Term[] {
    if (this.classes.length < 2) return [];

    const pairs: (readonly [Key, Key])[] = [];
    for (const { keys } of this.classes) {
      const inSeveral = keys.filter(({ leaf }) => this.keys.of(leaf).length > 1);
      for (const a of inSeveral) for (const b of inSeveral) if (a.leaf < b.leaf) pairs.push([a, b]);
    }
    if (pairs.length < 2) return [];
    const shared = [...groupBy(pairs, ([a, b]) => a.leaf * this.leaves.length + b.leaf).values()];
    return shared
      .filter((group) => group.some(([key]) => key.peers !== group[0][0].peers))
      .map((group) => ({ width: group.length, ...this.compositeOf(group) }))
      .sort((a, b) => b.width - a.width || a.log - b.log);
  }

  private compositeOf(pairs: readonly (readonly [Key, Key])[]): Term {
    const sides = [0, 1].map((side) => pairs.map((pair) => pair[side]).toSorted(byClass));
    const [a, b] = sides.map((keys) => ({
      profile: this.leaves[keys[0].leaf],
      columns: keys.map(({ column }) => column),
    }));
    return { leaves: sides.map(([{ leaf }]) => leaf), log: Math.log(compositeBoost(a, b)) };
  }

  /** Three leaves that share a composite key are three pairs, of which only two tell anything new. */
  private logOfComposites(present: ArrayLike<number>): number {
    let linkedTo: Map<number, number> | undefined;
    let log = 0;
    for (const term of this.composites) {
      if (!applies(term, present)) continue;
      linkedTo ??= new Map();
      const [a, b] = [rootOf(term.leaves[0], linkedTo), rootOf(term.leaves[1], linkedTo)];
      if (a === b) continue;
      linkedTo.set(b, a);
      log += term.log;
    }
    return log;
  }
}

/**
 * A join that confines one key of a table to a range confines the keys that rise with it: a calendar that is joined
 * to the weeks of one year has that year's days left, and those meet the facts far more often than its other days.
 */
function relaysThrough(keys: readonly Key[]): Term[] {
  const terms: Term[] = [];
  for (const from of keys) {
    for (const source of from.bounds) {
      const { allowed } = source.estimate;
      if (!allowed || source.leaf === from.leaf) continue;
      const isSemiJoin = !('peers' in source);
      for (const { estimate, peers, leaf } of keys) {
        if (estimate.allowed || (peers === from.peers && !isSemiJoin)) continue;
        const range = rangeFollowing(allowed, from.estimate.distribution, estimate.distribution);
        if (!range) continue;
        for (const peer of peers) {
          if (peer.leaf === leaf || peer.leaf === source.leaf) continue;
          const log =
            logAgreement([restricted(estimate, range), peer.estimate]) - logAgreement([estimate, peer.estimate]);
          terms.push({ leaves: [source.leaf, leaf, peer.leaf], log });
        }
      }
    }
  }
  return terms;
}

function rootOf(leaf: number, linkedTo: ReadonlyMap<number, number>): number {
  let root = leaf;
  for (let next = linkedTo.get(root); next !== undefined; next = linkedTo.get(root)) root = next;
  return root;
}

const byClass = (a: Key, b: Key): number => byColumn(a.peers[0], b.peers[0]);

function applies({ leaves }: Term, present: ArrayLike<number>): boolean {
  for (const leaf of leaves) if (present[leaf] !== 1) return false;
  return true;
}

function logOfClass({ keys, known }: KeyClass, present: ArrayLike<number>): number {
  let subset = 0;
  let count = 0;
  for (let i = 0; i < keys.length; i++) {
    subset |= present[keys[i].leaf] << i;
    count += present[keys[i].leaf];
  }
  if (count < 2) return 0;
  let log = known.get(subset);
  if (log === undefined) {
    const joined = keys.filter(({ leaf }) => present[leaf] === 1);
    log = joined.every(({ leaf }) => leaf === joined[0].leaf)
      ? 0
      : logAgreement(joined.map(({ estimate }) => estimate));
    if (keys.length <= MAX_REMEMBERED_KEYS) known.set(subset, log);
  }
  return log;
}
