import type { ColumnSet } from '../../rel/column-set.ts';
import type { Expr } from '../../rel/expr/expr.ts';
import { type Filter, filter, type Rel } from '../../rel/logical/index.ts';
import { partition } from '../../support/lists.ts';
import { avoids, isHarmless, splitInOrder } from './movable.ts';

export type Split = readonly [below: readonly Expr[], above: readonly Expr[]];

export function pushBelow(
  child: Rel,
  [below, above]: Split,
  translate = (conjunct: Expr): Expr => conjunct,
): Rel | undefined {
  if (below.length === 0) return;
  const pushed = child.mapInputs((input) => filter(input, below.map(translate)));
  return filter(pushed, above);
}

/** Splits off the conjuncts that read no column of the filter's input but `allowed`. */
export const splitOn = (node: Filter, allowed: ColumnSet): Split =>
  splitInOrder(node.conjuncts, avoids(node.input.columnSet.minus(allowed)));

/** The same, for an input that drops rows: below it, a conjunct meets rows that it would not have met. */
export function splitHarmlessOn(node: Filter, allowed: ColumnSet): Split {
  const fits = avoids(node.input.columnSet.minus(allowed));
  return partition(node.conjuncts, (conjunct) => isHarmless(conjunct) && fits(conjunct));
}
