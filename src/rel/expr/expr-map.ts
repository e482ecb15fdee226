import { sameExpr } from '../equality.ts';
import type { Expr } from './expr.ts';

/** A map whose keys are expressions, compared by structure. It iterates in order of insertion. */
export class ExprMap<V> {
  private readonly buckets = new Map<number, [Expr, V][]>();
  readonly entries: [Expr, V][] = [];

  get(key: Expr): V | undefined {
    return this.entryOf(key)?.[1];
  }

  has(key: Expr): boolean {
    return this.entryOf(key) !== undefined;
  }

  set(key: Expr, value: V): void {
    const found = this.entryOf(key);
    if (found) {
      found[1] = value;
      return;
    }
    const entry: [Expr, V] = [key, value];
    this.entries.push(entry);
    const bucket = this.buckets.get(key.hash);
    if (bucket) bucket.push(entry);
    else this.buckets.set(key.hash, [entry]);
  }

  private entryOf(key: Expr): [Expr, V] | undefined {
    return this.buckets.get(key.hash)?.find(([other]) => sameExpr(key, other));
  }
}
