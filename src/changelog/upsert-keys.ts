import { ColumnSet } from '../rel/column-set.ts';
import type { Column, Expr } from '../rel/expr/expr.ts';
import { CAST, COERCE } from '../rel/functions/core.ts';
import { emitsRight, padsWithNulls, type Side } from '../rel/logical/index.ts';
import { orderColumns } from '../rel/order.ts';
import { type JoinSpec, looksUpByKey, type PhysicalNode } from '../rel/physical/index.ts';
import { isCharacter } from '../rel/types/families.ts';
import { memoize } from '../support/cache.ts';
import { groupBy } from '../support/lists.ts';
import { isTopOne } from './deduplication.ts';
import { isNeverNull } from './never-null.ts';

type Keys = readonly ColumnSet[];

/** A chain of joins has exponentially many keys; the smallest are the ones that matter. */
const MAX_KEYS = 32;

/**
 * The sets of columns by which a node's changes can be applied. Each is a unique key whose changes also stay in order:
 * an exchange on other columns sends one key's changes to different tasks, and so loses it.
 */
export const upsertKeysOf: (node: PhysicalNode) => Keys = memoize((node) => {
  const keys = derive(node).toSorted((a, b) => a.size - b.size);
  return keys.filter((key, i) => keys.findIndex((other) => other.equals(key)) === i).slice(0, MAX_KEYS);
});

/** An input's keys as one task of its consumer sees them: within one value of the exchange's columns, order holds. */
export const upsertKeysWithinTask = (input: PhysicalNode): Keys =>
  upsertKeysOf(input.kind === 'Exchange' ? input.inputs[0] : input);

export function containing(keys: Keys, columns: readonly Column[]): Keys {
  const set = ColumnSet.of(columns);
  return keys.filter((key) => set.isSubsetOf(key));
}

function derive(node: PhysicalNode): Keys {
  const [input] = node.inputs;
  switch (node.kind) {
    case 'TableSourceScan': {
      const key = node.table.primaryKey.map((field) => node.columns[node.fields.indexOf(field)]);
      return key.length > 0 && key.every(Boolean) ? [ColumnSet.of(key)] : [];
    }
    case 'Calc':
      return throughProjection(
        upsertKeysOf(input),
        node.columns,
        node.items.map(({ expr }) => expr),
      );
    case 'Reference':
      return throughProjection(upsertKeysOf(input), node.columns, node.inputColumns);
    case 'Exchange':
      return containing(upsertKeysOf(input), 'keys' in node.distribution ? node.distribution.keys : []);
    case 'ChangelogNormalize':
      return [ColumnSet.of(node.key)];
    case 'GroupAggregate':
      return node.phase === 'local' ? [] : [ColumnSet.of(node.keys)];
    case 'WindowAggregate':
      return node.phase === 'local' ? [] : node.properties.map(({ column }) => ColumnSet.of([...node.keys, column]));
    case 'StreamJoin':
    case 'IntervalJoin':
    case 'WindowJoin':
    case 'TemporalJoin':
      return ofJoin(node);
    case 'LookupJoin':
      return looksUpByKey(node) ? upsertKeysOf(input) : [];
    case 'StreamRank': {
      const partition = ColumnSet.of(node.partition);
      if (isTopOne(node)) return [partition];
      // Numbered rows are updated place by place, so one that moves is briefly in two places, then deleted from one.
      return node.rankColumn ? [partition.with(node.rankColumn)] : upsertKeysOf(input);
    }
    case 'StreamLimit':
      return containing(upsertKeysOf(input), orderColumns(node.order));
    case 'StreamOverAggregate':
    case 'WatermarkAssigner':
    case 'DropUpdateBefore':
    case 'MiniBatchAssigner':
    case 'Result':
    case 'Sink':
      return upsertKeysOf(input);
    default:
      return [];
  }
}

/** The input column that an expression merely repeats, perhaps in a wider type. */
export function copiedColumn(expr: Expr): Column | undefined {
  if (expr.kind !== 'Call') return expr.kind === 'Column' ? expr : undefined;
  const [source] = expr.args;
  const isWidening = (expr.fn === CAST || expr.fn === COERCE) && expr.fn.isInjective?.(expr);
  // A number's text identifies it too, but Flink does not see that.
  return isWidening && isCharacter(source.type) === isCharacter(expr.type) ? copiedColumn(source) : undefined;
}

function throughProjection(keys: Keys, columns: readonly Column[], exprs: readonly Expr[]): Keys {
  if (keys.length === 0) return keys;
  const copies = groupBy(columns.keys(), (i) => copiedColumn(exprs[i])?.id);
  const extend = (partial: Keys, id: number): Keys =>
    partial.flatMap((key) => (copies.get(id) ?? []).map((i) => key.with(columns[i]))).slice(0, MAX_KEYS);
  return keys.flatMap((key) => key.toArray().reduce(extend, [ColumnSet.EMPTY]));
}

function ofJoin({ inputs, joinType, keys }: PhysicalNode & JoinSpec): Keys {
  const [left, right] = inputs.map((input) => upsertKeysOf(input));
  if (!emitsRight(joinType)) return left;
  const matchesOne = (side: Side, own: Keys): boolean =>
    own.some((key) => key.isSubsetOf(ColumnSet.of(keys.map((pair) => pair[side]))));
  // In a full join, the unmatched rows of both sides could have NULL in every column of the two keys.
  const isNeverAllNull = (key: ColumnSet): boolean =>
    joinType !== 'full' ||
    inputs.some((input) => input.columns.some((each) => key.has(each) && isNeverNull(input, each)));
  return [
    ...(matchesOne('right', right) && !padsWithNulls(joinType, 'left') ? left : []),
    ...(matchesOne('left', left) && !padsWithNulls(joinType, 'right') ? right : []),
    ...left.flatMap((key) => right.map((other) => key.union(other))).filter(isNeverAllNull),
  ];
}
