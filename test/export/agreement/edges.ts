// The values at the edges of each type, and the texts that make a parser hesitate.
import { type Sample, sample } from '../../rel/functions/samples.ts';

export type { Sample };

const words = (text: string) => text.trim().split(/\s+/);
const lines = (text: string) => text.trim().split(/\s*\n\s*/);

const TEXTS = [
  ...['', ' ', ' a ', 'a\tb', 'a\n', 'a\r\nb', 'a\0b', '\u00a0', '\u2028', '\u000b'],
  ...words(
    String.raw`a A ab aa Ab,c=d a% %_ \ it's " , ( ~*+ é éa e${'\u0301'} ß İ ΑΣ ǆ ｚ 😀 😀é a😀😁 ${'\u{10ffff}'} ${'\uffff'}`,
  ),
  ...['one two-THREE', 'UTF-8', 'ff', 'abc', '12'],
];

const NUMBERS = [
  ...words(`0 -0 +7 12 -1.5 .5 -.5 5. 007 127 128 -129 32768 2147483647 2147483648 -9223372036854775808
    9223372036854775808 1e2 1E-2 7e-5 0.5e1 55e-3 0e99 1.5e-3 1e400 1e-400 3.5e38 0.995 99.995 1d 1.5f NaN -NaN nan Infinity -Infinity inf
    1,200 1_000 0x10 1e . - ١٢ 0.1234567890123456789012345678901234567891 ${'9'.repeat(38)} ${'9'.repeat(39)}
    true TRUE t yes Y no n false 1 on`),
  ...['', ' 12 ', '\t12\n', '\u000b1', '\u00a01', '1 2', ' true'],
];

const TIMES = [
  ...lines(`2024-02-29 10:00:00
    2024-02-29 10:00:00.123456789
    2024-02-29 10:00:00.9999999999
    1969-12-31 23:59:59.9996
    2024-02-29 10:00:00.
    2024-02-29 10:00
    2024-02-29 10
    2024-2-9 1:2:3
    2024-02-29 24:00:00
    2024-02-29 23:59:60
    2024-02-29 10:00:00+02
    2024-02-29 10:00:00 and more
    2024-02-29  10:00:00
    2024-11-03 01:30:00
    2024-03-10 02:30:00
    2024-04-07 01:45:00
    1800-01-01 00:00:00
    0001-01-01 00:00:00
    9999-12-31 23:59:59
    002024-002-029 010:00:00
    29 Feb 2024
    Thu, 29 Feb 24 at 3 PM%`),
  ...words(`2024-02-29 2023-02-29 2024-13-01 2024-02 2024 24-02-29 0000-01-01 12024-01-01 2024-002-01 2024-02-29T10:00:00
    20240229 20240229100000 29/02/2024 10 10:30 10:30:15 10:30:15.5 23:59:59.9999 24:00:00 10:30.5 1:2:3 10:60 epoch infinity`),
  ...['', ' 2024-02-29 ', ' 2024-02-29 10:00:00 '],
];

const DOCUMENTS = [
  ...words(String.raw`{"a":1} {"a":1.50} {"a":12345678901234567890.123} {"a":12345678901234567890123} {"a":-0} {"a":-0.0}
    {"a":1e2} {"a":1.0E-7} {"a":0.00000001} {"a":-12.5e+3} {"a":1e400} {"a":0e5} {"a":0.000001} {"a":15e-1}
    {"a":1,"a":2} {"a":0.5,"b":1} {"a":-10.0} {"a":0.0} {"a":[0.1,100.0]} {"a":[0.00001]} {"x\"a":1,"a":2.50} {"a":1,"a":null} {"a":{"b":1},"a":{"b":2.0}} {"a":{"b":1,"b":2}} {"a":1,"\u0061":2} {"b":"a","a":"a"}
    {"a":1,} [1,] {"a":NaN} [Infinity] -inf {"a":01} {"a":+1} {"a":.5} {'a':1} {"a":1}x {"a":"x,]"} {"a":"NaN"} {"a":TRUE}
    {"a":null} {"a":true} {"a":"é\n\"\\\/\u001f\ud83d\ude00"} {"a":"\ud800"} {"a":"\u0000"} {"a":""} {"A":1} {"0":1} {"a":[]} {"a":{}}
    {"a":[1.10,"2.20",null,[3]]} {"a":{"b":"1.0"}} {"b":1,"a":2} [1.0,{"a":2}] [[0.10]] [] {} null 1.0 "a" true`),
  ...['', ' ', ' { "a" : [ 1 , null ] } ', '{ "a" :\t1.50\n}', '[1 , ]', '{"a":"\t"}', '\ufeff{}', '{"a":1 /* c */}'],
];

const PATHS = [
  '$',
  '$.a',
  'lax $.a',
  'strict $.a',
  '$.a.b',
  '$.a[0]',
  '$.a[3]',
  '$[0]',
  '$[1].a',
  '$.0',
  "$['a']",
  '$.*',
];

const EXPRESSIONS =
  words(String.raw`a . ^a a$ ^.$ (a)|(b), (a)(b)? \d+ \w+ \W \s \S+ \bb [^a] [a-c]+ (?i)A (?s)a. (?m)^b a*
  a|  a+? (.)(.) \p{L} \. [ ( 😀 \\ a{2} (?=a)`);

const WILDCARDS = words(String.raw`% _ __ a% %a %a% a_ _% \% \ %\ a\_ 😀_ [a-c]% (a|A) a* a+ . a.b a_b %$ ^a`);

const DATE_PATTERNS = lines(`yyyy-MM-dd HH:mm:ss
  yyyy-MM-dd
  yyyyMMdd
  yyyyMMddHHmmss
  dd/MM/yyyy
  yyyy-M-d H:m:s
  yyyy-MM-dd HH:mm:ss.SSS
  yyyy-MM-dd HH:mm:ss.SSSSSS
  yyyy-MM-dd'T'HH:mm:ss
  d MMM yyyy
  EEE, d MMM yy 'at' h a%
  EEEE MMMM DDD D hh ''
  yyyy
  YYYY-ww`);

const isAbout = (name: string, pattern: string) => new RegExp(pattern).test(name);

/** The texts that mean something to a function at an argument. */
export function textsFor(name: string, index: number): readonly string[] {
  if (isAbout(name, 'JSON')) return index === 0 ? DOCUMENTS : PATHS;
  if (isAbout(name, 'DATE|TIME')) return index === 0 ? TIMES : DATE_PATTERNS;
  if (isAbout(name, 'CAST')) return [...TEXTS, ...NUMBERS, ...TIMES];
  if (index === 1 && isAbout(name, 'REGEXP')) return EXPRESSIONS;
  if (index === 1 && isAbout(name, 'CODE$')) return ['UTF-8', 'utf-8'];
  if (index > 0 && isAbout(name, 'LIKE|SIMILAR')) return index === 1 ? WILDCARDS : ['\\', 'a', '😀'];
  return TEXTS;
}

const nines = (whole: number, places: number) => `${'9'.repeat(whole) || 0}.${'9'.repeat(places)}`;
const decimal = (precision: number, scale: number, ...values: string[]) => {
  const most = nines(precision - scale, scale);
  return sample(`DECIMAL(${precision}, ${scale})`, '0', most, `-${most}`, ...values);
};

const { NaN: NAN, POSITIVE_INFINITY: INFINITY } = Number;

/** Midnight, the ends of months and years, and the hours that New York and Lord Howe skip and repeat. */
const MOMENTS = lines(`1970-01-01 00:00:00
  1969-12-31 23:59:59.999999999
  2000-12-31 23:59:59.5
  2001-01-07 00:00:00
  2021-01-01 12:00:00.000001
  2024-01-31 10:00:00.123456789
  2024-02-29 23:00:00
  2024-03-10 02:30:00
  2024-03-10 07:30:00
  2024-04-07 01:45:00
  2024-11-03 01:30:00
  2024-11-03 05:30:00
  2024-11-03 06:30:00
  1800-06-15 12:00:00`);

const FAR_MOMENTS = ['0001-01-01 00:00:00', '1582-10-10 00:00:00', '9999-12-31 23:59:59.999'];

/** The types that a function's third and fourth arguments are tried with. */
export const COMMON_EDGES = [
  sample('INT', 0, 1, -1, 2, 3, -2, 13, 256, 5000, 2147483647, -2147483648),
  sample('STRING', ...TEXTS),
  sample('BOOLEAN', true, false),
  sample(
    'DATE',
    ...words('1970-01-01 1969-12-31 2024-01-31 2024-02-29 2021-01-03 2024-11-03 1582-10-10 0001-01-01 9999-12-31'),
  ),
  sample('TIMESTAMP(3)', ...MOMENTS, ...FAR_MOMENTS),
  sample('TIMESTAMP_LTZ(3)', ...MOMENTS, ...FAR_MOMENTS),
  sample('ARRAY<INT>', [], [1], [null], [2, null, 1, 2], [1, 2, 3]),
];

export const EDGES = [
  ...COMMON_EDGES,
  sample('TINYINT', 0, 1, -1, 7, 127, -128),
  sample('SMALLINT', 0, -1, 300, 32767, -32768),
  sample('BIGINT', 0, 1, -1, -3, 5000, 2 ** 24 + 1, 2 ** 31, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)),
  decimal(2, 2, '0.5', '-0.01'),
  decimal(3, 0, '1', '-7'),
  decimal(4, 2, '0.5', '-1.25', '2.5', '0.1'),
  decimal(15, 2, '7', '-1234567890123.45', '0.03'),
  decimal(18, 9, '1', '0.000000001', '-0.5', '123456789.123456789'),
  decimal(38, 0, '1', '-5', '9223372036854775808'),
  decimal(38, 4, '0.0001', '1', '-2.5'),
  decimal(38, 18, '0.1', '1', '-0.000000000000000001', '2.675'),
  sample('FLOAT', 0, -0, 0.1, -2.5, 1e-3, 1e7, 16777216, 1.17549435e-38, 3e38, NAN, INFINITY, -INFINITY),
  sample(
    'DOUBLE',
    0,
    -0,
    0.1,
    0.5,
    1,
    -1,
    -1.5,
    2.5,
    2.675,
    1e7,
    1e23,
    -1.25e-5,
    7e-5,
    2e-3,
    123456.789,
    2 ** 31,
    2 ** 63,
    5e-324,
    1e308,
    NAN,
    INFINITY,
    -INFINITY,
  ),
  sample('CHAR(2)', 'a ', '10', '%_', '  ', '😀ｚ'),
  sample('VARCHAR(1)', '', 'a', ' ', '1', '😀', 'ｚ'),
  sample('BYTES', ...[[], [0], [97], [97, 0, 255], [0xc3, 0xa9], [128], [92]].map((bytes) => Uint8Array.from(bytes))),
  sample('BINARY(2)', Uint8Array.of(97, 0), Uint8Array.of(255, 1)),
  sample('TIME', '00:00:00', '12:30:00', '23:59:59'),
  sample('TIME(3)', '00:00:00.001', '23:59:59.999'),
  sample('TIMESTAMP(0)', ...MOMENTS, ...FAR_MOMENTS),
  sample('TIMESTAMP(6)', ...MOMENTS, ...FAR_MOMENTS),
  sample('TIMESTAMP(9)', ...MOMENTS),
  sample('TIMESTAMP_LTZ(6)', ...MOMENTS),
  sample('TIMESTAMP_LTZ(9)', ...MOMENTS.filter((moment) => !/\d{9}$/.test(moment))),
  sample('INTERVAL MONTH', 0, 1, 12, -25),
  sample('INTERVAL SECOND', 0, 1, 1500, 3_600_000, 86_400_000, -86_400_001, 31 * 86_400_000),
  sample('ARRAY<STRING>', [], ['a'], [''], ['b', null], ['😀', 'ｚ', 'a', 'ｚ']),
  sample('ARRAY<DOUBLE>', [0], [NAN, 1, -INFINITY], [NAN, null, NAN]),
  sample('ARRAY<ROW<a INT>>', [], [{ a: 1 }], [{}, null, { a: 1 }, {}]),
  sample('MAP<STRING, INT>', {}, { a: 1, b: null }, { '😀': 1, ｚ: 2, '': 3 }),
  sample(
    'MAP<INT, STRING>',
    new Map([[1, 'a']]),
    new Map([
      [-1, null],
      [2, 'b'],
    ]),
  ),
  sample(
    'MULTISET<INT>',
    new Map(),
    new Map([
      [1, 2],
      [3, 1],
    ]),
  ),
  sample('ROW<a INT, b STRING>', { a: 1, b: 'x' }, { a: 1 }, { b: 'ｚ' }, { b: '😀' }, {}),
  sample('ROW<c BIGINT, d STRING>', { c: 1, d: 'x' }, { c: 2n ** 40n }, {}),
];
