import { fail } from '../../../support/error.ts';
import { char, INT, MAX_LENGTH, type SqlType, STRING, varchar } from '../../types/type.ts';
import { encodeUtf8 } from '../../values/bytes.ts';
import type { Value } from '../../values/value.ts';
import {
  always,
  anyNullable,
  DECLARED_NULLABLE,
  DECLARED_STRICT,
  define,
  firstType,
  form,
  literalAt,
  type ResultRule,
  scalar,
  type Traits,
  unified,
} from '../define.ts';
import type { Operand, ScalarFunction } from '../function.ts';
import {
  bytes,
  characters,
  integer,
  keyword,
  long,
  named,
  optional,
  orNull,
  type Param,
  repeated,
  text,
} from '../params.ts';
import { building, lengthOfValue, pairing, SLOW } from '../work.ts';

const lengthOf = (type: SqlType): number => ('length' in type ? type.length : MAX_LENGTH);

const varyingType = ([{ type }]: readonly Operand[]): SqlType => varchar(lengthOf(type));

const joinedLength = ([a, b]: readonly Operand[]): number => Math.min(MAX_LENGTH, lengthOf(a.type) + lengthOf(b.type));

const joinedType = (operands: readonly Operand[]): SqlType =>
  (operands.every(({ type }) => type.kind === 'CHAR') ? char : varchar)(joinedLength(operands));

export const CONCATENATE = scalar('||', [text, text], joinedType, (a, b) => a + b, { syntax: 'infix' });

/** A start of 0 counts as 1, and a negative one counts from the end. */
function substring(string: string[], start: number, length: number = string.length): string | null {
  if (length < 0) return null;
  const from = start < 0 ? string.length + start : Math.max(start - 1, 0);
  return from < 0 ? '' : string.slice(from, from + length).join('');
}

const substringNamed = (name: string): ScalarFunction =>
  scalar(name, [characters, named('start', integer), optional(named('length', integer))], varyingType, substring, {
    nulls: 'propagating',
    isStrict: (call) => call.args.length === 2 || Number(literalAt(call, 2)) >= 0,
  });

const SIDES = ['BOTH', 'LEADING', 'TRAILING'] as const;
type Side = (typeof SIDES)[number];

function trim(side: Side, unwanted: string[], string: string[]): string {
  const isKept = (character: string): boolean => !unwanted.includes(character);
  const start = side === 'TRAILING' ? 0 : string.findIndex(isKept);
  return start < 0
    ? ''
    : string.slice(start, side === 'LEADING' ? undefined : string.findLastIndex(isKept) + 1).join('');
}

const trimming = (name: string, side: Side, result: ResultRule): ScalarFunction =>
  scalar(
    name,
    [characters, optional(characters)],
    result,
    (string, unwanted) => trim(side, unwanted ?? [' '], string),
    pairing(0, 1),
  );

function overlay(string: string[], replacement: string[], start: number, length: number = replacement.length): string {
  if (start <= 0 || start > string.length) return string.join('');
  return [string.slice(0, start - 1), replacement, length > 0 ? string.slice(start - 1 + length) : []].flat().join('');
}

const MAX_BUILT_LENGTH = 2 ** 26;

const buildable = (length: number): number =>
  length <= MAX_BUILT_LENGTH ? length : fail('RUNTIME', `a string of ${length} characters is too long to build`);

/** For a function whose second argument says how long its result is. */
const SIZED: Traits = { canFail: (call) => !(Number(literalAt(call, 1)) <= 2 ** 13) };

const whole = (text: string): string => text.replace(/[\ud800-\udbff]$/, '?');

/** Lengths are in UTF-16, as in Java, which writes half a character as a question mark. */
const padded = (string: string, length: number, filler: string, pad: 'padStart' | 'padEnd'): string =>
  whole(string)[pad](length, whole(''.padEnd(length - string.length, filler)));

const padding = (name: string, pad: 'padStart' | 'padEnd'): ScalarFunction =>
  scalar(
    name,
    [text, named('length', integer), text],
    STRING,
    (string, length, filler) =>
      length < 0 || filler === '' ? null : padded(string.slice(0, length), buildable(length), filler, pad),
    { ...DECLARED_STRICT, ...SIZED, ...building(([, length]) => 2 * Number(length)) },
  );

const REPLACING: Traits = building((args) => {
  const [string, sought, replacement] = args.map(lengthOfValue);
  return (string / Math.max(1, sought) + 1) * (4 + replacement) + (string * sought) / 16;
});

function translate(string: string[], from: string[], to: string[] | null): string {
  return string
    .map((character) => (from.includes(character) ? (to?.[from.indexOf(character)] ?? '') : character))
    .join('');
}

/** The operands after the first have the result's type. */
function choiceType([, ...choices]: readonly Operand[]): SqlType | undefined {
  return unified(choices)?.type;
}

export const STRING_FUNCTIONS: readonly ScalarFunction[] = [
  CONCATENATE,
  scalar('CONCAT', [repeated(text)], STRING, (strings) => strings.join('')),
  scalar(
    'CONCAT_WS',
    [named('separator', text), repeated(orNull(text))],
    STRING,
    (separator, strings) => strings.filter((string) => string !== null).join(separator),
    {
      nulls: ([separator]) => separator,
      declared: anyNullable,
      ...building((args) => lengthOfValue(args[0]) * args.length),
    },
  ),
  ...['CHAR_LENGTH', 'CHARACTER_LENGTH'].map((name) => scalar(name, [characters], INT, (string) => string.length)),
  scalar('UPPER', [text], firstType, (string) => string.toUpperCase()),
  scalar('LOWER', [text], firstType, (string) => string.toLowerCase()),
  scalar('INITCAP', [text], firstType, (string) =>
    string.replace(/[a-z\d]+/gi, (word) => word[0].toUpperCase() + word.slice(1).toLowerCase()),
  ),
  substringNamed('SUBSTRING'),
  substringNamed('SUBSTR'),
  scalar(
    'LEFT',
    [characters, integer],
    varyingType,
    (string, count) => string.slice(0, Math.max(count, 0)).join(''),
    DECLARED_NULLABLE,
  ),
  scalar(
    'RIGHT',
    [characters, integer],
    varyingType,
    (string, count) => (count > 0 ? string.slice(-count).join('') : ''),
    DECLARED_NULLABLE,
  ),
  scalar('TRIM', [keyword('side', SIDES), characters, characters], (operands) => varyingType(operands.slice(2)), trim, {
    ...pairing(1, 2),
    signature: 'TRIM([BOTH | LEADING | TRAILING] [string] FROM string)\nTRIM(string)',
  }),
  trimming('LTRIM', 'LEADING', varyingType),
  trimming('RTRIM', 'TRAILING', varyingType),
  trimming('BTRIM', 'BOTH', STRING),
  padding('LPAD', 'padStart'),
  padding('RPAD', 'padEnd'),
  scalar('REPEAT', [text, integer], STRING, (string, count) => ''.padEnd(buildable(string.length * count), string), {
    ...SIZED,
    ...building(([string, count]) => lengthOfValue(string) * Number(count)),
  }),
  scalar('REVERSE', [characters], STRING, (string) => string.reverse().join(''), {
    ...DECLARED_NULLABLE,
    isInjective: always,
  }),
  scalar(
    'REPLACE',
    [text, text, text],
    STRING,
    (string, sought, replacement) =>
      sought ? string.replaceAll(sought, () => replacement) : ['', ...string, ''].join(replacement),
    REPLACING,
  ),
  scalar('TRANSLATE', [characters, characters, orNull(characters)], STRING, translate, {
    ...pairing(0, 1),
    nulls: ([string, from]) => string || from,
    declared: anyNullable,
  }),
  scalar(
    'OVERLAY',
    [characters, characters, integer, optional(integer)],
    (operands) => varchar(joinedLength(operands)),
    overlay,
    { ...SLOW, signature: 'OVERLAY(string PLACING string FROM start [FOR length])' },
  ),
  define(
    'ELT',
    [text, bytes].map((choice: Param<Value>) =>
      form([integer, repeated(orNull(choice))], choiceType, (index, choices) => choices[index - 1] ?? null),
    ),
    { nulls: always },
  ),
  scalar('ASCII', [text], INT, (string) => (encodeUtf8(string)[0] << 24) >> 24),
  scalar(
    'CHR',
    [long],
    STRING,
    (code) => (code < 0n ? '' : String.fromCharCode(Number(code % 256n))),
    DECLARED_NULLABLE,
  ),
];
