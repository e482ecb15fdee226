import { getOrAdd } from '../../support/cache.ts';
import { isApproximate, isInteger, isTimestamp } from '../types/families.ts';
import type { SqlType } from '../types/type.ts';

/** What Flink's CAST reads as a type. */
export interface CastSyntax {
  /** The characters that may stand around the value. */
  readonly padding: string;
  /** A regular expression that JavaScript and DuckDB read alike. */
  readonly value: string;
}

const NUMBER = String.raw`[+-]?(\d+(\.\d*)?|\.\d+)`;
const EXPONENT = String.raw`([eE][+-]?\d+)?`;
const HOUR = String.raw`([01]?\d|2[0-3])`;
const SIXTIETH = String.raw`:[0-5]?\d`;

const INTEGER: CastSyntax = { padding: ' ', value: NUMBER };
const FLOAT: CastSyntax = { padding: '\t\n\v\f\r ', value: `([+-]?(NaN|Infinity)|${NUMBER}${EXPONENT}[dDfF]?)` };
const TIMESTAMP: CastSyntax = {
  padding: '',
  value: String.raw`\d{4}-\d\d?-\d\d?( ${HOUR}(${SIXTIETH}){2}(\.\d{0,9})?| 24:00:00(\.0{0,9})?)?`,
};

const OTHERS: Partial<Record<SqlType['kind'], CastSyntax>> = {
  DECIMAL: { padding: '\t\n ', value: NUMBER + EXPONENT },
  DATE: { padding: ' ', value: String.raw`\d{1,4}(-\d\d?){0,2}( [^\n]*)?` },
  TIME: { padding: ' ', value: String.raw`${HOUR}(${SIXTIETH}(${SIXTIETH}(\.\d*)?)?)?` },
};

export const castSyntaxOf = (type: SqlType): CastSyntax | undefined =>
  isInteger(type) ? INTEGER : isApproximate(type) ? FLOAT : isTimestamp(type) ? TIMESTAMP : OTHERS[type.kind];

const expressions = new Map<CastSyntax, RegExp>();

/** Text that passes may still name a day or a number that its type lacks. */
export function hasCastSyntax(text: string, type: SqlType): boolean {
  const syntax = castSyntaxOf(type);
  if (!syntax) return true;
  const { padding, value } = syntax;
  return getOrAdd(expressions, syntax, () => new RegExp(`^[${padding}]*${value}[${padding}]*$`)).test(text);
}
