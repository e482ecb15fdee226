import { formatExact, parseExact, rescale } from '../../../rel/values/numbers.ts';
import { fail, unsupported } from '../../../support/error.ts';
import { type Span, textOf } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';

/** The units that may follow TO. */
const FINER_UNITS: Partial<Record<S.IntervalUnit, readonly S.IntervalUnit[]>> = {
  YEAR: ['MONTH'],
  DAY: ['HOUR', 'MINUTE', 'SECOND'],
  HOUR: ['MINUTE', 'SECOND'],
  MINUTE: ['SECOND'],
};

export function literal(type: S.Literal['type'], text: string, span: Span): S.Literal {
  return { kind: 'Literal', type, text, span };
}

/** What is between a string token's quotes. */
function unquote(token: string): string {
  const text = token.slice(token.indexOf("'") + 1, -1);
  return text.includes("'") ? text.replaceAll("''", "'") : text;
}

export const Text = (_span: Span, token: string): string => unquote(token);

export const Count = (_span: Span, digits: string): number => Number(digits);

export function Numeral_plain(span: Span, text: string): S.Literal {
  return literal(/e/i.test(text) ? 'double' : text.includes('.') ? 'decimal' : 'integer', text, span);
}

/** `DECIMAL '1.5e1'` is the exact number that it spells, and has the type of 15. */
export function Numeral_quoted(span: Span, text: string): S.Literal {
  const number = parseExact(text.trim()) ?? fail('INVALID', `'${text}' is not a valid DECIMAL`, span);
  const scale = Math.max(0, number.scale);
  return Numeral_plain(span, formatExact({ unscaled: rescale(number, scale), scale }));
}

export const isNumber = (value: S.Expression): value is S.Literal =>
  value.kind === 'Literal' && (value.type === 'integer' || value.type === 'decimal' || value.type === 'double');

export function SignedNumber(span: Span, sign: '+' | '-', { type, text }: S.Literal): S.Literal {
  if (sign === '+') return literal(type, text, span);
  return literal(type, text.startsWith('-') ? text.slice(1) : `-${text}`, span);
}

/** A string may be continued by another on a later line. */
export function Literal_string(span: Span, first: string, continuations: readonly string[]): S.Literal {
  if (continuations.length === 0) return literal('string', unquote(first), span);
  const whole = textOf(span);
  let end = first.length;
  for (const token of continuations) {
    const start = whole.indexOf(token, end);
    if (!/[\r\n]/.test(whole.slice(end, start))) {
      fail(
        'SYNTAX',
        'two strings follow each other on one line',
        span,
        'separate them with a comma, or join them with ||',
      );
    }
    end = start + token.length;
  }
  return literal('string', [first, ...continuations].map(unquote).join(''), span);
}

/** In `U&'caf\00e9'` the escape character is followed by four hexadecimal digits, or by itself. */
export function Literal_unicode(span: Span, token: string, marker = '\\'): S.Literal {
  if (!/^[^\da-f+"\s]$/i.test(marker)) fail('SYNTAX', `'${marker}' cannot be the escape character`, span);
  const quoted = unquote(token);
  let text = '';
  for (let i = 0; i < quoted.length; i++) {
    if (quoted[i] !== marker) text += quoted[i];
    else if (quoted[i + 1] === marker) text += quoted[i++];
    else {
      const digits = quoted.slice(i + 1, i + 5);
      if (!/^[\da-f]{4}$/i.test(digits)) fail('SYNTAX', `${marker} must be followed by four hexadecimal digits`, span);
      text += String.fromCharCode(Number.parseInt(digits, 16));
      i += digits.length;
    }
  }
  return literal('string', text, span);
}

export const Literal_escaped = (span: Span, _token: string): S.Literal =>
  unsupported("an E'...' string", span, "write U&'...', with escapes such as \\000a");

export function Literal_binary(span: Span, token: string): S.Literal {
  const digits = unquote(token);
  if (digits.length % 2 > 0 || /[^\da-f]/i.test(digits)) {
    fail('SYNTAX', 'a binary string takes two hexadecimal digits for each byte', span);
  }
  return literal('binary', digits, span);
}

export function TypedLiteral_constant(span: Span, word: 'NULL' | 'TRUE' | 'FALSE' | 'UNKNOWN'): S.Literal {
  return literal(word === 'NULL' ? 'null' : 'boolean', word, span);
}

export function TypedLiteral_datetime(span: Span, type: 'DATE' | 'TIME' | 'TIMESTAMP', text: string): S.Literal {
  return literal(type === 'DATE' ? 'date' : type === 'TIME' ? 'time' : 'timestamp', text, span);
}

/** JDBC's `{d '2024-02-29'}`. */
export const TypedLiteral_escaped = (span: Span, type: 'D' | 'T' | 'TS', text: string): S.Literal =>
  literal(type === 'D' ? 'date' : type === 'T' ? 'time' : 'timestamp', text, span);

export const TypedLiteral_function = (span: Span): never =>
  unsupported("JDBC's {fn ...}", span, 'call the function by its own name');

export const TypedLiteral_instant = (span: Span, _zone: string, text: string): S.Literal =>
  literal('timestamp_ltz', text, span);

export function Interval_literal(
  span: Span,
  sign: '+' | '-' | undefined,
  text: string,
  qualifier: S.IntervalQualifier,
): S.Expression {
  return { kind: 'IntervalLiteral', negated: sign === '-', text, qualifier, span };
}

export function Interval_count(span: Span, operand: S.Expression, qualifier: S.IntervalQualifier): S.Expression {
  return { kind: 'IntervalCast', form: 'count', operand, qualifier, span };
}

export const IntervalUnit = (_span: Span, word: S.IntervalUnit | `${S.IntervalUnit}S`): S.IntervalUnit =>
  word.replace(/S$/, '') as S.IntervalUnit;

export function IntervalQualifier(
  span: Span,
  from: S.IntervalUnit,
  [leadingPrecision, fraction]: readonly [number?, number?] = [],
  [to, finalFraction]: readonly [S.IntervalUnit?, number?] = [],
): S.IntervalQualifier {
  if (to && !FINER_UNITS[from]?.includes(to)) fail('SYNTAX', `there is no interval from ${from} to ${to}`, span);
  if ((fraction !== undefined && from !== 'SECOND') || (finalFraction !== undefined && to !== 'SECOND')) {
    fail('SYNTAX', 'only SECOND has a fractional precision', span);
  }
  return { from, to, leadingPrecision, fractionPrecision: fraction ?? finalFraction, span };
}
