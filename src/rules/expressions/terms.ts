import { type Expr, FALSE, isDeterministic, type Literal, TRUE } from '../../rel/expr/expr.ts';
import { ExprMap } from '../../rel/expr/expr-map.ts';

export function setOf(terms: readonly Expr[]): ExprMap<true> {
  const set = new ExprMap<true>();
  for (const term of terms) set.set(term, true);
  return set;
}

/** Most lists are short and have no repeat, which their hashes show without building a set. */
function mayRepeat(terms: readonly Expr[]): boolean {
  if (terms.length > 16) return true;
  for (let i = 1; i < terms.length; i++) for (let j = 0; j < i; j++) if (terms[i].hash === terms[j].hash) return true;
  return false;
}

/** The first of each group of equal, deterministic terms: the same list if that is all of them. */
export function withoutRepeats(terms: readonly Expr[]): readonly Expr[] {
  if (!mayRepeat(terms)) return terms;
  const seen = new ExprMap<true>();
  const distinct = terms.filter((term) => {
    if (seen.has(term)) return !isDeterministic(term);
    seen.set(term, true);
    return true;
  });
  return distinct.length < terms.length ? distinct : terms;
}

export const isLiteralOf = (expr: Expr, value: boolean | null): boolean =>
  expr.kind === 'Literal' && expr.value === value;

export const isNullLiteral = (expr: Expr): boolean => isLiteralOf(expr, null);

export const isNeverTrue = (expr: Expr): boolean => expr.kind === 'Literal' && expr.value !== true;

export const truthOf = (value: boolean): Literal => (value ? TRUE : FALSE);
