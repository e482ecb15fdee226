/** Like `map`, but gives back the same array when nothing changed, so that unchanged trees stay shared. */
export function mapShared<T>(items: readonly T[], change: (item: T, index: number) => T): readonly T[] {
  let changed: T[] | undefined;
  for (let i = 0; i < items.length; i++) {
    const item = change(items[i], i);
    if (item !== items[i]) {
      changed ??= items.slice();
      changed[i] = item;
    }
  }
  return changed ?? items;
}

/** As the array method, which in Node 20 takes ten times as long. For the paths that every query goes through. */
export function flatMap<T, U>(items: readonly T[], change: (item: T, index: number) => U | readonly U[]): U[] {
  const all: U[] = [];
  for (let i = 0; i < items.length; i++) {
    const some = change(items[i], i);
    if (!Array.isArray(some)) all.push(some as U);
    else for (let j = 0; j < some.length; j++) all.push(some[j]);
  }
  return all;
}

/** Combines some items by an associative operation, nesting only as deeply as the logarithm of their number. */
export function reduceInHalves<T>(items: readonly T[], combine: (first: T, second: T) => T): T {
  const middle = items.length >> 1;
  if (middle === 0) return items[0];
  return combine(reduceInHalves(items.slice(0, middle), combine), reduceInHalves(items.slice(middle), combine));
}

export function partition<T>(items: readonly T[], test: (item: T) => boolean): [passed: T[], failed: T[]] {
  const passed: T[] = [];
  const failed: T[] = [];
  for (const item of items) (test(item) ? passed : failed).push(item);
  return [passed, failed];
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function sameItems<T>(a: readonly T[], b: readonly T[], same: (x: T, y: T) => boolean = Object.is): boolean {
  return a === b || (a.length === b.length && a.every((item, i) => same(item, b[i])));
}

export function sum<T>(items: readonly T[], amountOf: (item: T) => number): number {
  let total = 0;
  for (const item of items) total += amountOf(item);
  return total;
}

/** Binary search for the first item that passes a test which all later ones pass too. */
export function firstIndex<T>(items: readonly T[], passes: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
