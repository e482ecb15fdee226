interface Store<K, V> {
  get(key: K): V | undefined;
  has(key: K): boolean;
  set(key: K, value: V): unknown;
}

/** The value under `key`, which is made and stored if there is none. */
export function getOrAdd<K, V>(store: Store<K, V>, key: K, make: (key: K) => V): V {
  const known = store.get(key);
  if (known !== undefined || store.has(key)) return known as V;
  const made = make(key);
  store.set(key, made);
  return made;
}

/** Remembers a value for each list of objects, for as long as all of those live. */
export class TupleCache<K extends object, V extends NonNullable<unknown>> {
  private readonly longer = new WeakMap<K, TupleCache<K, V>>();
  private value: V | undefined;

  get(keys: readonly K[], make: () => V): V {
    let entry: TupleCache<K, V> = this;
    for (const key of keys) entry = getOrAdd(entry.longer, key, () => new TupleCache<K, V>());
    entry.value ??= make();
    return entry.value;
  }
}

/** Remembers the result for each object, for as long as the object lives. */
export function memoize<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const results = new WeakMap<K, V>();
  return (key) => getOrAdd(results, key, compute);
}
