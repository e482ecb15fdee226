import { ColumnSet } from '../../rel/column-set.ts';
import type { Column, Expr } from '../../rel/expr/expr.ts';
import { flatMap, groupBy } from '../../support/lists.ts';
import { restricted } from '../conditions/selectivity.ts';
import { intersection, type ValueSet } from '../conditions/value-set.ts';
import {
  type ColumnEstimate,
  type ColumnLookup,
  combinations,
  groupsOf,
  type Profile,
  remembered,
  type Selection,
  survivors,
  unknownColumn,
} from '../profile.ts';
import { TableProfile } from '../tables/table-profile.ts';
import { type Bound, type Key, leafOf } from './join-keys.ts';
import { JoinModel } from './join-model.ts';
import { narrowedBy, sharedRange } from './key-ranges.ts';

/** What a block's joins do to one of its leaves. */
interface Fate {
  readonly keys: readonly Key[];
  /** The share of its rows that get through. */
  readonly share: number;
  /** The key that rules out most of them, if one rules out many. */
  readonly chosenBy?: Column;
  /** The keys that are confined to some values. */
  readonly ranges: readonly (readonly [ColumnEstimate, ValueSet])[];
}

const UNTOUCHED: Fate = { keys: [], share: 1, ranges: [] };

/** Leaves joined by conjuncts, with no trace of the order in which that was written. */
export class JoinBlock implements Profile {
  readonly column: ColumnLookup = remembered((column) => this.afterJoins(column));
  #model: JoinModel | undefined;
  #size: number | undefined;
  #fates: Fate[] | undefined;

  private constructor(
    readonly leaves: readonly Profile[],
    /** Each reads several leaves, or none. */
    private readonly conjuncts: readonly Expr[],
    /** The same rows without the columns of the last leaf, if that one only computes some. It has done most of the work. */
    private readonly base?: Profile,
  ) {}

  /** The inner join of the parts. A conjunct that reads one leaf alone becomes part of that leaf's filter. */
  static of(parts: readonly Profile[], conjuncts: readonly Expr[]): JoinBlock {
    const leaves: Profile[] = [];
    const between: Expr[] = [];
    for (const part of parts) {
      for (const leaf of leavesOf(part)) leaves.push(leaf);
      if (part instanceof JoinBlock) for (const conjunct of part.conjuncts) between.push(conjunct);
    }
    const homeOf = ({ columns }: Expr): number => {
      const first = leaves.findIndex((leaf) => leaf.columns.intersects(columns));
      return first >= 0 && columns.isSubsetOf(leaves[first].columns) ? first : -1;
    };
    for (const [leaf, own] of groupBy(conjuncts, homeOf)) {
      if (leaf >= 0) leaves[leaf] = leaves[leaf].filtered(own);
      else for (const conjunct of own) between.push(conjunct);
    }
    return new JoinBlock(leaves, between);
  }

  /** The rows of `input`, with a leaf of computed columns. */
  static extending(input: Profile, computed: Profile): JoinBlock {
    return new JoinBlock([...leavesOf(input), computed], input instanceof JoinBlock ? input.conjuncts : [], input);
  }

  get model(): JoinModel {
    this.#model ??= new JoinModel(this.leaves, this.conjuncts);
    return this.#model;
  }

  /** The rows, though they be fewer than one. */
  get size(): number {
    if (this.base) return this.base instanceof JoinBlock ? this.base.size : this.base.rows;
    this.#size ??= this.model.size(this.leaves.map(() => 1));
    return this.#size;
  }

  get rows(): number {
    return Math.max(1, this.size);
  }

  get columns(): ColumnSet {
    return ColumnSet.unionOf(this.leaves, (leaf) => leaf.columns);
  }

  filtered(conjuncts: readonly Expr[]): Profile {
    return JoinBlock.of([this], conjuncts);
  }

  distinct(columns: readonly Column[]): number | undefined {
    const last = this.leaves[this.leaves.length - 1];
    if (this.base) return (columns.some((column) => last.columns.has(column)) ? last : this.base).distinct(columns);
    const counts = [...groupBy(columns, (column) => leafOf(this.leaves, column))].map(([leaf, own]) => {
      const inLeaf = leaf < 0 ? 1 : this.leaves[leaf].distinct(own);
      if (leaf >= 0 && inLeaf !== undefined && this.areBystanders(leaf, own))
        return this.survivorsIn(leaf, own, inLeaf);
      const apart = combinations(
        own.map((column) => groupsOf(this.column(column))),
        Infinity,
      );
      if (leaf < 0 || inLeaf === undefined) return apart;
      return Math.min(apart ?? Infinity, this.survivorsIn(leaf, own, inLeaf));
    });
    return combinations(counts, this.rows);
  }

  /** Whether the joins do nothing to these columns of a leaf but drop rows at random. */
  private areBystanders(leaf: number, columns: readonly Column[]): boolean {
    const { keys, ranges } = this.fateOf(leaf);
    return ranges.length === 0 && !keys.some((key) => columns.some(({ id }) => id === key.column.id));
  }

  /** How many of the `distinct` values of a leaf's columns get through the joins. */
  private survivorsIn(leaf: number, columns: readonly Column[], distinct: number): number {
    const profile = this.leaves[leaf];
    const { share, chosenBy } = this.fateOf(leaf);
    const mayCluster = chosenBy && profile instanceof TableProfile && 2 * distinct < profile.rows;
    const chances = profile.rows / (mayCluster ? profile.clusterSize(columns, chosenBy) : 1);
    return Math.min(this.rows, survivors(distinct, chances, share));
  }

  private fateOf(leaf: number): Fate {
    if (this.base instanceof JoinBlock && leaf < this.base.leaves.length) return this.base.fateOf(leaf);
    if (this.base) return UNTOUCHED;
    this.#fates ??= [];
    this.#fates[leaf] ??= fateOf(this.model.keys.of(leaf), this.rows / this.leaves[leaf].rows);
    return this.#fates[leaf];
  }

  private afterJoins(column: Column): ColumnEstimate {
    const leaf = leafOf(this.leaves, column);
    if (leaf < 0) return unknownColumn(1);
    if (this.base) return (leaf < this.leaves.length - 1 ? this.base : this.leaves[leaf]).column(column);
    const inLeaf = this.leaves[leaf].column(column);
    let own = inLeaf;
    for (const [key, range] of this.fateOf(leaf).ranges)
      own = key === inLeaf ? restricted(own, range) : narrowedBy(own, key, range);
    let distinct = Math.min(own.distinct, this.survivorsIn(leaf, [column], inLeaf.distinct));
    const key = this.model.keys.byId.get(column.id);
    if (!key) return distinct === own.distinct ? own : { ...own, distinct };
    const { peers, bounds } = key;
    for (const peer of peers)
      distinct = Math.min(distinct, this.survivorsIn(peer.leaf, [peer.column], peer.estimate.distinct));
    return {
      ...own,
      isCounted: bounds.some(({ estimate }) => estimate.isCounted),
      distinct: Math.min(distinct, leastOf(bounds, 'distinct')),
      domain: leastOf(bounds, 'domain'),
      nulls: 0,
      among: smallestSelection(bounds),
    };
  }
}

function fateOf(keys: readonly Key[], mostShare: number): Fate {
  let [matched, least] = [1, 0.5];
  let chosenBy: Column | undefined;
  const ranges: [ColumnEstimate, ValueSet][] = [];
  for (const { column, estimate, bounds } of keys) {
    const kept = estimate.isCounted ? Math.max(1, leastOf(bounds, 'distinct')) / Math.max(1, estimate.distinct) : 1;
    matched *= kept;
    if (kept < least) [chosenBy, least] = [column, kept];
    if (estimate.allowed) continue;
    const others = bounds.map((bound) => bound.estimate);
    const allowed = flatMap(others, (other) => other.allowed ?? []);
    const range = allowed.length > 0 ? intersection(allowed) : sharedRange(estimate, others);
    if (range) ranges.push([estimate, range]);
  }
  return { keys, chosenBy, share: Math.min(matched, mostShare), ranges };
}

const leastOf = (bounds: readonly Bound[], count: 'distinct' | 'domain'): number =>
  bounds.reduce((least, { estimate }) => Math.min(least, estimate[count]), Infinity);

const smallestSelection = (bounds: readonly Bound[]): Selection | undefined =>
  bounds.reduce<Selection | undefined>(
    (least, { estimate: { among } }) => (among && among.distinct < (least?.distinct ?? Infinity) ? among : least),
    undefined,
  );

export const leavesOf = (profile: Profile): readonly Profile[] =>
  profile instanceof JoinBlock ? profile.leaves : [profile];
