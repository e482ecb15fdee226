import type { Expr } from '../rel/expr/expr.ts';
import {
  AND,
  comparisonOf,
  EQUALS,
  IS_NOT_DISTINCT_FROM,
  IS_NOT_NULL,
  IS_NULL,
  IS_TRUE,
  NOT,
  NOT_EQUALS,
} from '../rel/functions/core.ts';
import { LIKE } from '../rel/functions/text/like.ts';

/** What Flink assumes when it has no statistics. */
export const GUESS = {
  rows: 1e8,
  equal: 0.15,
  comparison: 0.5,
  isNull: 0.1,
  like: 0.05,
  other: 0.25,
  /** The share of rows that find no match in a join on keys. */
  unmatched: 0.1,
  /** The share of its input that a Top-N keeps. */
  ranked: 0.1,
} as const;

/** The share of its input that an aggregate keeps. */
export const guessGroupShare = (keys: number): number => -Math.expm1(-0.1 * keys);

export const guessAll = (conjuncts: readonly Expr[]): number =>
  conjuncts.reduce((share, conjunct) => share * guessSelectivity(conjunct), 1);

/** A condition's selectivity from its form alone. */
export function guessSelectivity(condition: Expr): number {
  if (condition.kind === 'Literal') return condition.value === true ? 1 : 0;
  if (condition.kind !== 'Call') return GUESS.other;
  const { fn, args } = condition;
  switch (fn) {
    case AND:
      return guessAll(args);
    case NOT:
      return 1 - guessSelectivity(args[0]);
    case IS_TRUE:
      return guessSelectivity(args[0]);
    case EQUALS:
    case IS_NOT_DISTINCT_FROM:
      return GUESS.equal;
    case NOT_EQUALS:
      return 1 - GUESS.equal;
    case IS_NULL:
      return GUESS.isNull;
    case IS_NOT_NULL:
      return 1 - GUESS.isNull;
    default:
      return comparisonOf(fn) ? GUESS.comparison : fn === LIKE ? GUESS.like : GUESS.other;
  }
}
