import { sameItems } from '../../support/lists.ts';
import { ColumnSet } from '../column-set.ts';
import { sameColumn } from '../expr/columns.ts';
import type { Column } from '../expr/expr.ts';
import { type Order, sameOrder, startsWith } from '../order.ts';

/** How rows are spread over an operator's parallel tasks. */
export type Distribution =
  /** In any way, each row on one task. */
  | { readonly kind: 'any' }
  | { readonly kind: 'single' }
  /** Every task has every row. */
  | { readonly kind: 'broadcast' }
  /** By a hash of exactly these values in this order, as the two inputs of a join need. */
  | { readonly kind: 'hash'; readonly keys: readonly Column[] }
  /** In any way that brings together the rows that agree on the keys, as an aggregate needs. No exchange has this kind. */
  | { readonly kind: 'clustered'; readonly keys: readonly Column[] };

export const ANY: Distribution = { kind: 'any' };
export const SINGLE: Distribution = { kind: 'single' };
export const BROADCAST: Distribution = { kind: 'broadcast' };

/** Rows that agree on `keys` meet on one task. Without keys, all do. */
export const hashedBy = (keys: readonly Column[]): Distribution =>
  keys.length === 0 ? SINGLE : { kind: 'hash', keys };

export const clusteredBy = (keys: readonly Column[]): Distribution =>
  keys.length === 0 ? SINGLE : { kind: 'clustered', keys };

/** What an operator asks of the way that an input delivers its rows. */
export interface Traits {
  /** The engine that must produce them. */
  readonly convention: string;
  readonly distribution: Distribution;
  /** The order within each task. */
  readonly order: Order;
  /** Traits that an engine has added, by name. Only a rule or an enforcer that knows one can meet it. */
  readonly custom?: Readonly<Record<string, string>>;
}

export const FLINK = 'flink';

export const traits = (distribution: Distribution, order: Order = []): Traits => ({
  convention: FLINK,
  distribution,
  order,
});

export const NO_TRAITS: Traits = traits(ANY);

const sameDistribution = (a: Distribution, b: Distribution): boolean =>
  a.kind === b.kind && (!('keys' in a && 'keys' in b) || sameItems(a.keys, b.keys, sameColumn));

function meetsDistribution(delivered: Distribution, required: Distribution): boolean {
  if (required.kind === 'any') return delivered.kind !== 'broadcast';
  if (required.kind !== 'clustered') return sameDistribution(delivered, required);
  return (
    delivered.kind === 'single' ||
    ('keys' in delivered && ColumnSet.of(delivered.keys).isSubsetOf(ColumnSet.of(required.keys)))
  );
}

const meetsCustom = (delivered: Traits, { custom }: Traits): boolean =>
  !custom || Object.entries(custom).every(([name, value]) => delivered.custom?.[name] === value);

export const sameTraits = (a: Traits, b: Traits): boolean =>
  a === b ||
  (sameDistribution(a.distribution, b.distribution) &&
    sameOrder(a.order, b.order) &&
    a.convention === b.convention &&
    meetsCustom(a, b) &&
    meetsCustom(b, a));

export function meets(delivered: Traits, required: Traits): boolean {
  return (
    delivered.convention === required.convention &&
    meetsDistribution(delivered.distribution, required.distribution) &&
    startsWith(delivered.order, required.order) &&
    meetsCustom(delivered, required)
  );
}
