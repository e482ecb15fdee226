// `a + b + c` is flat as it is written, but a tree as high as it is long, and a translation takes several levels a call.
import type { Call, Expr } from '../../rel/expr/expr.ts';
import { heightOf } from '../../rel/transform.ts';

/** DuckDB takes 1,000 levels. A chain of the greatest length then has about 40 stretches, of about 200 levels each. */
const STRETCH = 32;

/**
 * The way from a high expression down to a part that is evaluated whenever the whole is, and so can be computed before
 * it. It is empty if there is no need or no such part.
 */
export function wayToCut(call: Call): Expr[] {
  if (heightOf(call) <= STRETCH) return [];
  const way: Expr[] = [];
  for (let part: Expr = call; way.length < STRETCH; way.push(part)) {
    if (part.kind !== 'Call' || part.fn.catchesErrors) return [];
    const below = heightOf(part) - 1;
    const index: number = part.args.findIndex((arg) => heightOf(arg) === below);
    if (index > 0 && part.fn.nulls !== 'strict' && part.fn.nulls !== 'propagating') return [];
    part = part.args[index];
  }
  return way;
}
