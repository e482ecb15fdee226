/**
 * Lists of numbers as short JSON. Whole numbers are written five bits to a character, lowest first; a character from
 * the alphabet's second half says that more follow. A list that cannot be packed exactly stays an array.
 */
const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const BASE = 32;

/** Ascending numbers: each is `(first + unit * the sum of the steps so far) / divisor`. */
interface PackedAscending {
  readonly first: number;
  readonly unit: number;
  readonly divisor: number;
  readonly steps: string;
}

const isNatural = (number: number): boolean => Number.isSafeInteger(number) && number >= 0;

function packNaturals(numbers: readonly number[]): string {
  let text = '';
  for (let number of numbers) {
    for (; number >= BASE; number = Math.floor(number / BASE)) text += ALPHABET[BASE + (number % BASE)];
    text += ALPHABET[number];
  }
  return text;
}

export const packCounts = (counts: readonly number[]): string | readonly number[] =>
  counts.every(isNatural) ? packNaturals(counts) : counts;

/** Undefined when the text is not a packed list. */
export function unpackCounts(text: string): number[] | undefined {
  const numbers: number[] = [];
  let [number, place] = [0, 1];
  for (const character of text) {
    const digit = ALPHABET.indexOf(character);
    if (digit < 0) return undefined;
    number += (digit % BASE) * place;
    place *= BASE;
    if (digit >= BASE) continue;
    numbers.push(number);
    [number, place] = [0, 1];
  }
  return place === 1 ? numbers : undefined;
}

const DIVISORS = [1, 1e2, 1e4, 1e6];

const greatestCommonDivisor = (a: number, b: number): number => (b === 0 ? a : greatestCommonDivisor(b, a % b));

/** Shorter lists are easier to read as they are, and no longer. */
const LEAST_PACKED = 8;

export function packAscending(numbers: readonly number[]): PackedAscending | readonly number[] {
  const isExactWith = (divisor: number): boolean =>
    numbers.every(
      (number) => Math.abs(number * divisor) < 2 ** 51 && Math.round(number * divisor) / divisor === number,
    );
  const divisor = numbers.length < LEAST_PACKED ? undefined : DIVISORS.find(isExactWith);
  if (divisor === undefined) return numbers;
  const wholes = numbers.map((number) => Math.round(number * divisor));
  const steps = wholes.map((whole, i) => whole - wholes[Math.max(0, i - 1)]);
  const unit = steps.reduce(greatestCommonDivisor, 0) || 1;
  return { first: wholes[0], unit, divisor, steps: packNaturals(steps.map((step) => step / unit)) };
}

export function unpackAscending({ first, unit, divisor, steps }: PackedAscending): number[] | undefined {
  let whole = first;
  return unpackCounts(steps)?.map((step) => {
    whole += step * unit;
    return whole / divisor;
  });
}
