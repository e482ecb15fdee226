// The functions that look for something in a string, or take it apart.
import { fail } from '../../../support/error.ts';
import { BOOLEAN, INT, STRING, STRING_ARRAY } from '../../types/type.ts';
import { formatValue } from '../../values/text.ts';
import type { Row } from '../../values/value.ts';
import { define, form, literalAt, PARTIAL, scalar } from '../define.ts';
import type { ScalarFunction } from '../function.ts';
import { any, bytes, encoded, integer, named, optional, orNull, reading, text } from '../params.ts';
import { pairing, SLOW } from '../work.ts';

/** Where `sought` occurs, counting characters from 1. */
function occurrences(string: string, sought: string): number[] {
  const places: number[] = [];
  let offset = 0;
  [...string].forEach((character, i) => {
    if (string.startsWith(sought, offset)) places.push(i + 1);
    offset += character.length;
  });
  return places;
}

const position = (sought: string, string: string, from: number = 1): number =>
  sought === '' ? 1 : (occurrences(string, sought).find((place) => place >= from) ?? 0);

/** A negative start searches backward from that far before the end. */
function instr(string: string, sought: string, start: number = 1, nth: number = 1): number {
  if (nth <= 0) fail('RUNTIME', `INSTR needs a positive occurrence, not ${nth}`);
  const places = occurrences(string, sought);
  if (start >= 0) return start === 0 ? 0 : (places.filter((place) => place >= start)[nth - 1] ?? 0);
  const last = [...string].length + start + 2 - [...sought].length;
  return places.filter((place) => place <= last).at(-nth) ?? 0;
}

/** What Java takes for white space, as a regular expression. */
export const WHITE_SPACE = '[\t-\r\x1c- \u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000]';

function splitIndex(string: string, separator: string, index: number): string | null {
  return string === '' ? null : (string.split(separator || new RegExp(WHITE_SPACE))[index] ?? null);
}

const asOctets = (data: Uint8Array): string => Array.from(data, (byte) => String.fromCharCode(byte)).join('');

/** A string or bytes, as a string with a character for each byte. */
const octets = reading(encoded, asOctets);

/** A test of how any value is spelt. */
const textTest = (name: string, pattern: RegExp): ScalarFunction =>
  scalar(name, [orNull(reading(any, formatValue))], BOOLEAN, (string) => string !== null && pattern.test(string), {
    ...SLOW,
    nulls: 'never',
  });

const SEARCHING = pairing(0, 1);

export const STRING_SEARCH_FUNCTIONS: readonly ScalarFunction[] = [
  define(
    'POSITION',
    [text, reading(bytes, asOctets)].map((string) => form([string, string, optional(integer)], INT, position)),
    {
      ...SEARCHING,
      signature: 'POSITION(string IN string [FROM start])',
    },
  ),
  scalar('LOCATE', [named('sought', text), text, optional(named('start', integer))], INT, position, SEARCHING),
  scalar(
    'INSTR',
    [text, named('sought', text), optional(named('start', integer)), optional(named('occurrence', integer))],
    INT,
    instr,
    { ...SEARCHING, canFail: (call) => call.args.length > 3 && !(Number(literalAt(call, 3)) > 0) },
  ),
  scalar('STARTSWITH', [octets, octets], BOOLEAN, (string, start) => string.startsWith(start), SLOW),
  scalar('ENDSWITH', [octets, octets], BOOLEAN, (string, end) => string.endsWith(end), SLOW),
  scalar(
    'SPLIT',
    [text, named('separator', text)],
    STRING_ARRAY,
    (string, separator): Row => (separator ? string.split(separator) : [...string]),
    SEARCHING,
  ),
  define(
    'SPLIT_INDEX',
    [
      form([text, named('separator', text), integer], STRING, splitIndex),
      form([text, named('character code', integer), integer], STRING, (string, code, index) =>
        code < 1 || code > 255 ? null : splitIndex(string, String.fromCharCode(code), index),
      ),
    ],
    { ...PARTIAL, ...SEARCHING },
  ),
  textTest('IS_DIGIT', /^\p{Nd}+$/u),
  textTest('IS_ALPHA', /^\p{L}+$/u),
  textTest('IS_DECIMAL', /^\s*[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?[dDfF]?\s*$/),
];
