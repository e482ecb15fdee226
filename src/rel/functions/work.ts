// What calls declare that they will cost, beyond reading their arguments. Each is an upper bound, in a `Meter`'s steps.
import { sum } from '../../support/lists.ts';
import type { Call } from '../expr/expr.ts';
import { isCharacter, partsOf } from '../types/families.ts';
import type { SqlType } from '../types/type.ts';
import { attemptsOf } from '../values/backtracking.ts';
import type { Row, Value } from '../values/value.ts';
import type { Traits } from './define.ts';
import type { Meter } from './function.ts';

/** An item of an array takes about the room of this many characters. */
const ITEM_LENGTH = 8;

/** The characters or bytes in a value, with all that it holds. */
export function lengthOfValue(value: Value | undefined): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return value.length;
  if (typeof value !== 'object' || value === null) return 0;
  let length = 0;
  for (const item of value) length += ITEM_LENGTH + lengthOfValue(item);
  return length;
}

/** For a function whose result can be far longer than its arguments. */
export const building = (lengthOf: (args: Row) => number): Traits => ({
  work: (args) => 4 * Math.max(0, lengthOf(args)),
});

/** For one that takes tens of nanoseconds a character, as hashing and parsing do. */
export const SLOW: Traits = { work: (args) => 24 * lengthOfValue(args) };

/** For one that may compare each character of an argument with each of another. */
export const pairing = (first: number, second: number): Traits => ({
  work: (args) => (lengthOfValue(args[first]) * lengthOfValue(args[second])) / 4,
});

/** For one that may compare each item of its arrays with every other. */
export const PAIRING_ITEMS: Traits = { work: (args) => (lengthOfValue(args) * args.flat().length) / 2 };

const paddingOf = (type: SqlType): number =>
  type.kind === 'CHAR' || type.kind === 'BINARY' ? type.length : sum(partsOf(type), paddingOf);

/** A cast pads each string to a fixed length, and reads a long number in more than linear time. */
export function castingWork(value: Value, from: SqlType, to: SqlType): number {
  const length = lengthOfValue(value);
  const strings = Array.isArray(value) ? length / ITEM_LENGTH : 1;
  const reading = isCharacter(to) ? 0 : longestIn(value) / 64;
  return 4 * strings * paddingOf(to) + length * ((isCharacter(from) && isCharacter(to) ? 2 : 16) + reading);
}

const longestIn = (value: Value): number =>
  Array.isArray(value) ? value.reduce((most, item) => Math.max(most, longestIn(item)), 0) : lengthOfValue(value);

/** A pattern that is no literal may have to be compiled anew for each row, which takes microseconds a character. */
export const compilingWork = ({ args }: Call, values: Row, index: number): number =>
  index >= args.length || args[index].kind === 'Literal' ? 0 : 1024 * (16 + lengthOfValue(values[index]));

/** JavaScript refuses some patterns of twice this length, and only once they run. */
const MAX_PATTERN_LENGTH = 2 ** 14;

/** For finding every match of a pattern in a text. `compile` gives undefined for a malformed pattern. */
export function matchingWork(
  text: Value,
  pattern: Value,
  compile: (pattern: string) => RegExp | undefined,
  meter: Meter,
): number {
  if (lengthOfValue(pattern) > MAX_PATTERN_LENGTH) return Infinity;
  const expression = compile(String(pattern));
  return expression ? attemptsOf(expression, String(text), (steps) => meter.spend(steps)) : 0;
}
