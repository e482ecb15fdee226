import { ColumnSet } from '../../rel/column-set.ts';
import type { Column } from '../../rel/expr/expr.ts';
import type { Aggregate, GroupingSets, Rel } from '../../rel/logical/index.ts';
import { isUniqueOn, reduceColumns } from '../../rel/properties/index.ts';
import { sum } from '../../support/lists.ts';
import { guessGroupShare } from '../guesses.ts';
import { type ColumnEstimate, countedColumn, groupsOf, type Profile, unknownColumn } from '../profile.ts';
import { computedResult, pickedValues, picksAValue } from './aggregate-results.ts';
import { DerivedProfile } from './derived-profile.ts';

/** The distinct combinations of some columns of a node. Those that the others determine add none. */
export function distinctOf(node: Rel, profile: Profile, columns: readonly Column[]): number | undefined {
  if (columns.length === 0) return 1;
  if (isUniqueOn(node, ColumnSet.of(columns))) return profile.rows;
  const needed = columns.length > 1 ? reduceColumns(node, columns) : columns;
  return needed.length === 0 ? 1 : profile.distinct(needed);
}

export const groupCount = (node: Rel, profile: Profile, keys: readonly Column[]): number =>
  distinctOf(node, profile, keys) ?? profile.rows * guessGroupShare(keys.length);

/**
 * A grouping key has each value once, however frequent it was. Whether the values that reach it are a random choice
 * from their domain, or the very ones that a later join will bring, cannot be told, so its domain is set between.
 */
function asKey(source: ColumnEstimate, groups: number): ColumnEstimate {
  const nulls = source.nulls && Math.min(source.nulls, 1 / (groupsOf(source) ?? groups));
  return { ...source, table: undefined, nulls, domain: Math.sqrt(source.domain * source.distinct) };
}

export function ofAggregate(node: Aggregate, input: Profile): Profile {
  const rows = groupCount(node.input, input, node.keys);
  const { keySet } = node;
  return new DerivedProfile({
    rows,
    columns: node.columnSet,
    column: (column) => {
      const call = keySet.has(column) ? undefined : node.calls.find((each) => each.column.id === column.id);
      if (call)
        return picksAValue(call)
          ? { ...asKey(input.column(call.args[0]), rows), ...pickedValues(call, node.keys, input, rows) }
          : computedResult(call, node.keys, input, rows);
      const key = asKey(input.column(column), rows);
      return node.keys.length === 1 && !key.isCounted ? { ...key, isCounted: true, distinct: rows } : key;
    },
    distinct: (columns) => {
      if (keySet.isSubsetOf(ColumnSet.of(columns))) return rows;
      return columns.every((column) => keySet.has(column)) ? input.distinct(columns) : undefined;
    },
  });
}

export function ofGroupingSets(
  { input: source, keys, sets, setIndex, columnSet }: GroupingSets,
  input: Profile,
): Profile {
  const counts = sets.map((set) =>
    groupCount(
      source,
      input,
      set.map((key) => keys[key].source),
    ),
  );
  const rows = sum(counts, Number);
  return new DerivedProfile({
    rows,
    columns: columnSet,
    column: ({ id }) => {
      const key = keys.findIndex(({ column }) => column.id === id);
      if (key < 0) return id === setIndex.id ? countedColumn(sets.length, 0) : unknownColumn(rows);
      const nulls = sum([...sets.keys()], (i) => (sets[i].includes(key) ? 0 : counts[i])) / rows;
      return { ...asKey(input.column(keys[key].source), rows), nulls };
    },
  });
}
