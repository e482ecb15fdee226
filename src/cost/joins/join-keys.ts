import { type Column, type Expr, isCallOf } from '../../rel/expr/expr.ts';
import { EQUALS, IS_NOT_DISTINCT_FROM } from '../../rel/functions/core.ts';
import { bareColumn } from '../conditions/restrictions.ts';
import { DerivedProfile } from '../operators/derived-profile.ts';
import { type ColumnEstimate, type Profile, unknownColumn } from '../profile.ts';

/** A leaf's say in which values a class of keys can have. */
export interface Bound {
  readonly leaf: number;
  readonly estimate: ColumnEstimate;
}

export interface Key extends Bound {
  readonly column: Column;
  /** The keys that are equal to it, itself among them. */
  peers: Key[];
  /** Those, and the columns that semi joins look for any of them in. */
  bounds: Bound[];
}

export type KeyPair = readonly [ColumnEstimate, ColumnEstimate];

/** The columns of some leaves that joins compare, in classes of equal ones. */
export class JoinKeys {
  readonly all: Key[] = [];
  private readonly byLeaf: readonly Key[][];
  readonly byId = new Map<number, Key>();

  constructor(private readonly leaves: readonly Profile[]) {
    this.byLeaf = leaves.map(() => []);
    leaves.forEach((profile, leaf) => {
      const sought = profile instanceof DerivedProfile ? profile.derivation.semiJoinKeys : undefined;
      if (sought) for (const { column, estimate } of sought) this.keyOf(column)?.bounds.push({ leaf, estimate });
    });
  }

  of(leaf: number): readonly Key[] {
    return this.byLeaf[leaf];
  }

  /** The keys of one leaf that equal a key of another, each with that key. None unless there are just two leaves. */
  between([a, b, third]: readonly number[]): KeyPair[] {
    return (third === undefined ? this.of(a).toSorted(byColumn) : []).flatMap(({ estimate, peers }): KeyPair[] => {
      const peer = peers.find(({ leaf }) => leaf === b);
      return peer ? [[estimate, peer.estimate]] : [];
    });
  }

  /** Makes one class of the keys that a conjunct equates, and gives them. Undefined for any other conjunct. */
  equate(conjunct: Expr): readonly [Key, Key] | undefined {
    const columns = equatedColumns(conjunct);
    const a = columns && this.keyOf(columns[0]);
    const b = columns && this.keyOf(columns[1]);
    if (!a || !b) return undefined;
    if (a.peers !== b.peers) {
      const larger = a.peers.length >= b.peers.length ? a : b;
      const { peers, bounds } = larger === a ? b : a;
      for (const bound of bounds) larger.bounds.push(bound);
      for (const key of peers) {
        key.peers = larger.peers;
        key.bounds = larger.bounds;
        larger.peers.push(key);
      }
    }
    return [a, b];
  }

  private keyOf(column: Column): Key | undefined {
    const known = this.byId.get(column.id);
    if (known) return known;
    const leaf = leafOf(this.leaves, column);
    if (leaf < 0) return undefined;
    const key: Key = { column, leaf, estimate: this.leaves[leaf].column(column), peers: [], bounds: [] };
    key.peers.push(key);
    key.bounds.push(key);
    this.all.push(key);
    this.byId.set(column.id, key);
    this.byLeaf[leaf].push(key);
    return key;
  }
}

export const byColumn = (a: Key, b: Key): number => a.column.id - b.column.id;

export function equatedColumns(conjunct: Expr): readonly [Column, Column] | undefined {
  if (!isCallOf(conjunct, EQUALS) && !isCallOf(conjunct, IS_NOT_DISTINCT_FROM)) return undefined;
  const [a, b] = [bareColumn(conjunct.args[0]), bareColumn(conjunct.args[1])];
  return a && b && [a, b];
}

export const leafOf = (leaves: readonly Profile[], column: Column): number =>
  leaves.findIndex(({ columns }) => columns.has(column));

/** A column as its own leaf has it. A column of an outer query is one value, which is not known. */
export const columnAmong = (leaves: readonly Profile[], column: Column): ColumnEstimate =>
  leaves[leafOf(leaves, column)]?.column(column) ?? unknownColumn(1);
