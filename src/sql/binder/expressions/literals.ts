import { bigintLiteral, intLiteral, stringLiteral } from '../../../rel/expr/build.ts';
import { FALSE, type Literal, literal, nullOf, TRUE } from '../../../rel/expr/expr.ts';
import { MAX_PRECISION } from '../../../rel/types/decimal.ts';
import { BOOLEAN, DATE, DOUBLE, decimal, NULL_TYPE, time, timestamp, timestampLtz } from '../../../rel/types/type.ts';
import { parseHex } from '../../../rel/values/bytes.ts';
import { parseDate, parseTime, parseTimestamp } from '../../../rel/values/datetime.ts';
import { fail } from '../../../support/error.ts';
import type { Literal as LiteralSyntax } from '../../syntax/index.ts';

// CAST reads more forms than a literal may have.
const DATE_FORM = /^\d+-\d+-\d+$/;
const TIME_FORM = /^\d+:\d+:\d+(\.\d*)?$/;
const TIMESTAMP_FORM = /^\d+-\d+-\d+( \d+:\d+:\d+(\.\d*)?)?$/;

const SURELY_INT_DIGITS = 9;

export function bindLiteral(syntax: LiteralSyntax): Literal {
  const { type, text } = syntax;
  switch (type) {
    case 'null':
      return nullOf(NULL_TYPE);
    case 'boolean':
      return text === 'UNKNOWN' ? nullOf(BOOLEAN) : text === 'TRUE' ? TRUE : FALSE;
    case 'integer':
    case 'decimal':
      return exactLiteral(syntax);
    case 'double':
      return Number.isFinite(Number(text)) ? literal(Number(text), DOUBLE) : outOfRange(syntax, 'DOUBLE');
    case 'string':
      return stringLiteral(text);
    case 'binary': {
      const bytes =
        parseHex(text) ?? fail('INVALID', 'a binary literal takes pairs of hexadecimal digits', syntax.span);
      return literal(bytes, { kind: 'BINARY', length: bytes.length });
    }
    case 'date':
      return literal(read(syntax, DATE_FORM, parseDate, '2024-02-29'), DATE);
    case 'time':
      return literal(read(syntax, TIME_FORM, parseTime, '23:59:59'), time(0));
    case 'timestamp':
    case 'timestamp_ltz': {
      const precision = Math.min(9, text.split('.')[1]?.length ?? 0);
      const value = read(syntax, TIMESTAMP_FORM, parseTimestamp, '2024-02-29 23:59:59.999');
      return literal(value, (type === 'timestamp' ? timestamp : timestampLtz)(precision));
    }
  }
}

function exactLiteral(syntax: LiteralSyntax): Literal {
  if (syntax.type === 'integer' && syntax.text.length <= SURELY_INT_DIGITS) return intLiteral(Number(syntax.text) | 0);
  const [whole, fraction = ''] = syntax.text.split('.');
  const unscaled = BigInt(whole + fraction);
  if (fraction === '') {
    if (BigInt.asIntN(32, unscaled) === unscaled) return intLiteral(Number(unscaled));
    return BigInt.asIntN(64, unscaled) === unscaled ? bigintLiteral(unscaled) : outOfRange(syntax, 'BIGINT');
  }
  const precision = whole.replace(/^[+-]/, '').length + fraction.length;
  return precision <= MAX_PRECISION
    ? literal(unscaled, decimal(precision, fraction.length))
    : outOfRange(syntax, 'DECIMAL');
}

function outOfRange({ span }: LiteralSyntax, type: string): never {
  fail('INVALID', `this number does not fit in a ${type}`, span);
}

function read<T>(
  { type, text, span }: LiteralSyntax,
  form: RegExp,
  parse: (text: string) => T | undefined,
  example: string,
): T {
  const reason = `'${text}' is not a valid ${type.toUpperCase()}`;
  if (!form.test(text)) fail('INVALID', reason, span, `write it like '${example}'`);
  return parse(text) ?? fail('INVALID', reason, span);
}
