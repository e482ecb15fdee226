// Flink shows several comparisons of one value with constants as one SEARCH in a set of ranges.
import { sameExpr } from '../rel/equality.ts';
import { type Expr, isCallOf, type Literal } from '../rel/expr/expr.ts';
import { comparisonOf, IN, NOT } from '../rel/functions/core.ts';
import { isCharacter, isDatetime } from '../rel/types/families.ts';
import { type SqlType, varchar } from '../rel/types/type.ts';
import { compareValues } from '../rel/values/value.ts';

/** The ranges that `operand` is tested for. `ranges` prints them, given a way to print a constant. */
export interface Sarg {
  readonly operand: Expr;
  readonly type: SqlType;
  ranges(show: (literal: Pick<Literal, 'value' | 'type'>) => string): string[];
}

const isKnownValue = (expr: Expr): expr is Literal => expr.kind === 'Literal' && expr.value !== null;

function typeOfPoints(points: readonly Literal[]): SqlType {
  const types = points.map((point) => (point.written ?? point).type);
  if (!isCharacter(types[0]) || isDatetime(points[0].type)) return points[0].type;
  const lengths = new Set(types.map((type) => ('length' in type ? type.length : 0)));
  return lengths.size === 1 ? types[0] : varchar([...lengths].reduce((a, b) => Math.max(a, b)));
}

/** IN or NOT IN with a list of constants. */
export function sargOfList(expr: Expr): Sarg | undefined {
  const list = isCallOf(expr, NOT) ? expr.args[0] : expr;
  const [operand, ...items] = list.args;
  if (!isCallOf(list, IN) || !items.every(isKnownValue)) return undefined;
  const type = typeOfPoints(items);
  const ranges: Sarg['ranges'] = (show) => {
    const points = items.toSorted((a, b) => compareValues(a.value, b.value)).map(({ value }) => show({ value, type }));
    return list === expr ? points : ['-∞', ...points].map((from, i) => `(${from}..${points[i] ?? '+∞'})`);
  };
  return { operand, type, ranges };
}

interface Bound {
  readonly operand: Expr;
  readonly limit: Literal;
  readonly isLower: boolean;
  readonly isClosed: boolean;
}

function asBound(term: Expr): Bound | undefined {
  const comparison = term.kind === 'Call' && comparisonOf(term.fn);
  const [operand, limit] = term.args;
  if (!comparison || !isKnownValue(limit) || comparison.holds(1) === comparison.holds(-1)) return undefined;
  return { operand, limit: limit.written ?? limit, isLower: comparison.holds(1), isClosed: comparison.holds(0) };
}

/** The terms of an AND, with a range in the place of each lower bound that is followed by its upper bound. */
export function withRanges(terms: readonly Expr[]): (Expr | Sarg)[] {
  const result: (Expr | Sarg)[] = [];
  for (let i = 0; i < terms.length; i++) {
    const [low, high] = [asBound(terms[i]), terms[i + 1] && asBound(terms[i + 1])];
    if (low?.isLower && high?.isLower === false && sameExpr(low.operand, high.operand)) {
      const ranges: Sarg['ranges'] = (show) => [
        `${low.isClosed ? '[' : '('}${show(low.limit)}..${show(high.limit)}${high.isClosed ? ']' : ')'}`,
      ];
      result.push({ operand: low.operand, type: high.limit.type, ranges });
      i++;
    } else result.push(terms[i]);
  }
  return result;
}
