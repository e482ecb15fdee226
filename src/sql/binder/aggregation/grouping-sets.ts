import { fail } from '../../../support/error.ts';
import { sum } from '../../../support/lists.ts';
import type { Span } from '../../../support/source.ts';
import type { Expression, GroupItem, Select } from '../../syntax/index.ts';

/** Indexes of keys. */
type KeySet = readonly number[];

/** Each set repeats the whole input, so more than this is a mistake. It is a CUBE of 12 keys. */
const MAX_GROUPING_SETS = 4096;
const MAX_KEYS_OF_SETS = 250_000;

/** Spells out the sets of keys that a GROUP BY stands for. A plain one has a single set. */
export function groupingSetsOf(select: Select, indexOf: (key: Expression) => number): KeySet[] {
  const factors = (select.groupBy ?? []).map((item) => setsOf(item, indexOf));
  const written = product(factors, select.span);
  if (sum(written, (set) => set.length) > MAX_KEYS_OF_SETS)
    fail('LIMIT_EXCEEDED', `the grouping sets have more than ${MAX_KEYS_OF_SETS} keys in all`, select.span);
  const sets = written.map((set) => [...new Set(set)].sort((a, b) => a - b));
  return select.groupByDistinct ? [...new Map(sets.map((set) => [set.join(), set])).values()] : sets;
}

function setsOf(item: GroupItem, indexOf: (key: Expression) => number): KeySet[] {
  if (item.kind === 'GroupKeys') return [item.keys.map(indexOf)];
  if (item.kind === 'GroupingSets') return item.items.flatMap((each) => setsOf(each, indexOf));
  const units = item.items.map(({ keys }) => keys.map(indexOf));
  if (item.kind === 'Cube') {
    const withOrWithout = units.map((unit) => [unit, []]);
    return product(withOrWithout, item.span);
  }
  checkCount(units.length + 1, item.span);
  return [...units.map((_, dropped) => units.slice(0, units.length - dropped).flat()), []];
}

/** Every way to take one set from each factor. */
function product(factors: readonly (readonly KeySet[])[], span: Span): KeySet[] {
  let sets: number[][] = [[]];
  for (const factor of factors) {
    checkCount(sets.length * factor.length, span);
    if (factor.length > 1) sets = sets.flatMap((set) => factor.map((keys) => set.concat(keys)));
    else for (const set of sets) for (const key of factor[0]) set.push(key);
  }
  return sets;
}

function checkCount(count: number, span: Span): void {
  if (count > MAX_GROUPING_SETS)
    fail('LIMIT_EXCEEDED', `this makes more than ${MAX_GROUPING_SETS} grouping sets`, span);
}
