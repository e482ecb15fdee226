// Types with awkward values of each, for the properties that every function must have.

import {
  entryTypesOf,
  INTEGER_BITS,
  isBinary,
  isCharacter,
  isInterval,
  isTimestamp,
} from '../../../src/rel/types/families.ts';
import { type SqlType, SYMBOL } from '../../../src/rel/types/type.ts';
import { fromPublicValue } from '../../../src/rel/values/convert.ts';
import type { Value } from '../../../src/rel/values/value.ts';
import { resolveType } from '../../../src/sql/bind.ts';
import { parseType } from '../../../src/sql/parse.ts';

export interface Sample {
  readonly type: SqlType;
  readonly values: readonly Value[];
}

const typeOf = (text: string) => resolveType(parseType({ text })).type;

export function sample(text: string, ...values: unknown[]): Sample {
  const type = typeOf(text);
  return { type, values: values.map((value) => fromPublicValue(value, type)) };
}

const TEXTS = [
  '',
  ' ',
  'a',
  'a%',
  'Ab,c=d',
  '😀é',
  '(',
  '!',
  '12',
  '-1.5',
  'true',
  '2024-02-29',
  '2024-02-29 10:00:00',
  'yyyy-MM-dd',
  'UTF-8',
  'Asia/Tokyo',
  '{"a":[1]}',
  '$.a',
  '$',
];

export const COMMON_SAMPLES = [
  sample('INT', 0, 1, -1, 2, 3, 256, 2147483647, -2147483648),
  sample('STRING', ...TEXTS),
  sample('BOOLEAN', true, false),
  sample('DATE', '1970-01-01', '2024-02-29', '0001-01-01', '9999-12-31'),
  sample('TIMESTAMP(3)', '1969-12-31 23:59:59.999', '2024-01-31 10:00:00', '9999-12-31 23:59:59'),
];

export const VALUE_SAMPLES = [
  ...COMMON_SAMPLES,
  sample('TINYINT', 0, 7, 127, -128),
  sample('BIGINT', 0, 1, -3, 2n ** 63n - 1n, -(2n ** 63n)),
  sample('DECIMAL(4, 2)', '0', '0.5', '-1.25', '99.99', '-99.99'),
  sample('DECIMAL(2, 2)', '0', '0.99', '-0.01'),
  sample('DECIMAL(38, 4)', '0', '0.0001', '1', `${'9'.repeat(34)}.9999`),
  sample('FLOAT', 0, 0.1, -2.5, 3e38),
  sample('DOUBLE', 0, -0, 0.5, -1.5, 1e308, Number.NaN, Number.POSITIVE_INFINITY),
  sample('CHAR(2)', 'a ', '10', '%_'),
  sample('BYTES', new Uint8Array(), Uint8Array.of(97, 0, 255)),
  sample('TIME', '00:00:00', '23:59:59'),
  sample('TIMESTAMP_LTZ(3)', '1970-01-01 00:00:00', '2024-03-10 07:30:00.5'),
  sample('INTERVAL MONTH', 0, 1, -25),
  sample('INTERVAL SECOND', 0, 1500, -86_400_000),
  sample('ARRAY<INT>', [], [1], [2, null, 1, 2]),
  sample('ARRAY<STRING>', ['a'], ['b', null]),
  sample('MAP<STRING, INT>', {}, { a: 1, b: null }),
  sample('ROW<a INT, b STRING>', { a: 1, b: 'x' }, {}),
];

export const KEYWORD_SAMPLES: Sample[] = ['BOTH', 'MONTH', 'HOUR'].map((word) => ({ type: SYMBOL, values: [word] }));

/** Whether a value is represented as its type says. */
export function hasType(value: Value, type: SqlType): boolean {
  if (value === null) return true;
  const bits = INTEGER_BITS[type.kind];
  if (type.kind === 'BIGINT') return value === BigInt.asIntN(64, value as bigint);
  if (bits) return Number.isInteger(value) && Object.is(value, Number(BigInt.asIntN(bits, BigInt(value as number))));
  if (isCharacter(type))
    return (
      typeof value === 'string' &&
      (type.kind === 'VARCHAR' ? [...value].length <= type.length : [...value].length === type.length)
    );
  if (isBinary(type)) return value instanceof Uint8Array;
  if (isTimestamp(type)) return typeof value === 'bigint';
  if (isInterval(type) || type.kind === 'DATE') return Number.isInteger(value);
  const [first, second] = entryTypesOf(type);
  switch (type.kind) {
    case 'BOOLEAN':
      return typeof value === 'boolean';
    case 'FLOAT':
      return Object.is(value, Math.fround(value as number));
    case 'DOUBLE':
      return typeof value === 'number';
    case 'DECIMAL':
      return typeof value === 'bigint' && String(value).replace('-', '').length <= type.precision;
    case 'TIME':
      return Number.isInteger(value) && Number(value) >= 0 && Number(value) < 86_400_000;
    case 'ROW':
      return Array.isArray(value) && type.fields.every((field, i) => hasType(value[i], field.type));
    case 'ARRAY':
      return Array.isArray(value) && value.every((item) => hasType(item, first));
    default:
      return Array.isArray(value) && value.every(([key, item]) => hasType(key, first) && hasType(item, second));
  }
}
