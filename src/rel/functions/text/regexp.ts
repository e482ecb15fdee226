import { fail } from '../../../support/error.ts';
import { sum } from '../../../support/lists.ts';
import type { Call } from '../../expr/expr.ts';
import { BOOLEAN, INT, STRING, STRING_ARRAY, type Typed } from '../../types/type.ts';
import { compilePattern } from '../../values/java-pattern.ts';
import { groupCountOf } from '../../values/regexp.ts';
import { mapOf, type Row, type Value } from '../../values/value.ts';
import {
  DECLARED_NULLABLE,
  DECLARED_STRICT,
  mayBeInvalid,
  PARTIAL,
  scalar,
  type Traits,
  unlessRefused,
} from '../define.ts';
import type { Meter, ScalarFunction } from '../function.ts';
import { integer, named, optional, reading, text } from '../params.ts';
import { compilingWork, lengthOfValue, matchingWork } from '../work.ts';

const pattern = named(
  'pattern',
  reading(text, (source) => compilePattern(source) ?? null),
);

function replace(string: string, expression: RegExp | null, replacement: string): Value {
  return expression && string.replace(expression, () => replacement);
}

function extractAll(string: string, expression: RegExp | null, group: number = 1): Value {
  if (!expression || group < 0 || group > groupCountOf(expression)) return null;
  return Array.from(string.matchAll(expression), (match) => match[group] ?? null);
}

function placeOfMatch(string: string, expression: RegExp | null): Value {
  return expression && string.search(expression) + 1;
}

const splitter = (source: string): RegExp =>
  compilePattern(source) ?? fail('RUNTIME', `'${source}' is not a regular expression`);

/** JavaScript's split also gives what the groups of each separator matched. */
function piecesOf(string: string, separator: RegExp): string[] {
  const stride = groupCountOf(separator) + 1;
  return string.split(separator).filter((_, i) => i % stride === 0);
}

function toMap(string: string, betweenPairs: string = ',', withinPair: string = '='): Value {
  const pairs = piecesOf(string, splitter(betweenPairs));
  while (pairs.at(-1) === '') pairs.pop();
  if (pairs.length === 0) return mapOf([]);
  const separator = splitter(withinPair);
  const entryOf = (pair: string): [string, Value] => {
    const [match] = pair.matchAll(separator);
    return match ? [pair.slice(0, match.index), pair.slice(match.index + match[0].length)] : [pair, null];
  };
  return mapOf(pairs.map(entryOf));
}

function workOfMap(values: Row, call: Call, meter: Meter): number {
  const [string, betweenPairs = ',', withinPair = '='] = values;
  meter.spend(compilingWork(call, values, 1) + compilingWork(call, values, 2));
  meter.spend(2 * matchingWork(string, betweenPairs, splitter, meter));
  const pairs = piecesOf(String(string), splitter(String(betweenPairs)));
  return sum(pairs, (pair) => 256 + matchingWork(pair, withinPair, splitter, meter));
}

/** A pattern that only Java can read is an error. */
const MATCHING: Traits = {
  ...PARTIAL,
  work: (values, call, meter) => {
    const [string, source, replacement] = values;
    meter.spend(compilingWork(call, values, 1) + (lengthOfValue(string) + 1) * (8 + lengthOfValue(replacement)));
    return matchingWork(string, source, compilePattern, meter);
  },
  canFail: (call) =>
    mayBeInvalid(call, 1, (source) => unlessRefused(() => compilePattern(source) ?? null) !== undefined),
};

const STRINGS: Typed = { type: STRING, nullable: true };
const group = optional(named('group', integer));

/** A malformed pattern gives NULL or, in REGEXP, FALSE. */
export const REGEXP_FUNCTIONS: readonly ScalarFunction[] = [
  scalar('REGEXP', [text, pattern], BOOLEAN, (string, expression) => expression?.test(string) ?? false, {
    ...MATCHING,
    nulls: 'strict',
  }),
  scalar(
    'REGEXP_EXTRACT',
    [text, pattern, group],
    STRING,
    (string, expression, index = 0) => expression?.exec(string)?.[index] ?? null,
    MATCHING,
  ),
  scalar('REGEXP_EXTRACT_ALL', [text, pattern, group], STRING_ARRAY, extractAll, MATCHING),
  scalar(
    'REGEXP_SUBSTR',
    [text, pattern],
    STRING,
    (string, expression) => expression?.exec(string)?.[0] ?? null,
    MATCHING,
  ),
  scalar('REGEXP_INSTR', [text, pattern], INT, placeOfMatch, MATCHING),
  scalar(
    'REGEXP_COUNT',
    [text, pattern],
    INT,
    (string, expression) => expression && (string.match(expression)?.length ?? 0),
    MATCHING,
  ),
  scalar('REGEXP_REPLACE', [text, pattern, text], STRING, replace, { ...MATCHING, ...DECLARED_STRICT }),
  scalar(
    'STR_TO_MAP',
    [text, optional(named('pattern', text)), optional(named('pattern', text))],
    { kind: 'MAP', key: STRINGS, value: STRINGS },
    toMap,
    { ...DECLARED_NULLABLE, canFail: ({ args }) => args.length > 1, work: workOfMap },
  ),
];
