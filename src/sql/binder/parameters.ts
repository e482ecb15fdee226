import { Parameter } from '../../rel/expr/expr.ts';
import { operandOf } from '../../rel/functions/define.ts';
import { isScalarFunction, type Operand, type SqlFunction } from '../../rel/functions/function.ts';
import { isCharacter, withoutAttribute } from '../../rel/types/families.ts';
import { BOOLEAN, DATE, DOUBLE, INT, NULL_TYPE, type SqlType, STRING, timestamp } from '../../rel/types/type.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import type { Bound } from './bound.ts';

/** The `?`s of a statement. Each starts without a type, like a bare NULL, and takes one from what it meets. */
export class Parameters {
  private readonly spans: Span[] = [];
  private readonly inferred: SqlType[] = [];

  untyped(index: number, span: Span): Bound {
    this.spans[index] = span;
    return { expr: new Parameter(index, this.inferred[index] ?? NULL_TYPE), nullable: true };
  }

  /** The first type that a parameter is given is the one it keeps. */
  typed({ index }: Parameter, type: SqlType): Parameter {
    if (type.kind === 'NULL') this.refuse(index);
    this.inferred[index] ??= type;
    return new Parameter(index, this.inferred[index]);
  }

  get types(): SqlType[] {
    return Array.from(this.spans, (span, index) =>
      span ? (this.inferred[index] ?? this.refuse(index)) : fail('USAGE', `parameter ${index} is left out`),
    );
  }

  refuse(index: number): never {
    fail('TYPE_MISMATCH', 'nothing here tells the type of this parameter', this.spans[index], 'write CAST(? AS type)');
  }
}

export const isUntypedParameter = ({ expr }: Bound): boolean => expr.kind === 'Parameter' && expr.type.kind === 'NULL';

const USUAL_TYPES = [STRING, DOUBLE, INT, BOOLEAN, timestamp(3), DATE];

/** Trying each of the usual types for each parameter is exponential. */
const MAX_GUESSED = 4;

/**
 * Types for the parameters among a call's arguments, by position. In order of preference: that of the other operand of
 * an operator; the one that a NULL would be converted to; that of another argument; the first usual type that fits.
 */
export function inferTypes(fn: SqlFunction, args: readonly Bound[]): readonly (SqlType | undefined)[] {
  const operands = args.map(({ expr, nullable }) => operandOf(expr, nullable));
  const open = [...args.keys()].filter((i) => isUntypedParameter(args[i]));
  const other = operands.find(({ type }) => type.kind !== 'NULL' && type.kind !== 'SYMBOL')?.type;
  const like = other && widened(other);
  const alike = operands.map((operand, i) => (like && isUntypedParameter(args[i]) ? anyValueOf(like) : operand));
  const likeOther = like && fn.resolve(alike) ? operands.map(() => like) : undefined;
  const isOperator = isScalarFunction(fn) && fn.syntax === 'infix';
  if (isOperator && likeOther) return likeOther;
  const withNulls = fn.resolve(operands);
  if (withNulls)
    return operands.map((_, i) => (withNulls.coercions?.[i] ? widened(withNulls.coercions[i]) : likeOther?.[i]));
  const mayGuess = open.length <= MAX_GUESSED && !(isOperator && !like);
  return likeOther ?? (mayGuess ? guess(fn, operands, open) : undefined) ?? [];
}

const anyValueOf = (type: SqlType): Operand => ({ type, nullable: true });

const widened = (type: SqlType): SqlType => (isCharacter(type) ? STRING : withoutAttribute(type));

function guess(
  fn: SqlFunction,
  operands: readonly Operand[],
  [next, ...rest]: readonly number[],
): SqlType[] | undefined {
  if (next === undefined) return fn.resolve(operands) && operands.map(({ type }) => type);
  for (const type of USUAL_TYPES) {
    const found = guess(fn, operands.with(next, anyValueOf(type)), rest);
    if (found) return found;
  }
  return undefined;
}
