import type { OptionType } from './option.ts';

export function oneOf<const T extends string>(...choices: T[]): OptionType<T> {
  return {
    expected: choices.join(' or '),
    choices,
    parse: (text) => choices.find((choice) => choice.toLowerCase() === text.toLowerCase()),
  };
}

export const flag: OptionType<boolean> = {
  expected: 'true or false',
  choices: ['true', 'false'],
  parse: (text) => (/^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined),
};

export function integer(least: number): OptionType<number> {
  return {
    expected: `a whole number from ${least}`,
    parse: (text) => (/^[+-]?\d+$/.test(text) && Number(text) >= least ? Number(text) : undefined),
  };
}

export const names: OptionType<readonly string[]> = {
  expected: 'names separated by commas',
  parse: (text) => text.split(/[\s,;]+/).filter(Boolean),
};

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(ns|nanos?|nanoseconds?)$/, 1e-6],
  [/^(µs|micros?|microseconds?)$/, 1e-3],
  [/^(|ms|millis?|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|min|minutes?)$/, 60_000],
  [/^(h|hours?)$/, 3_600_000],
  [/^(d|days?)$/, 86_400_000],
];

/** In milliseconds. */
export const duration: OptionType<number> = {
  expected: "a duration such as '500 ms', '5 s' or '1 h'",
  parse(text) {
    const [, amount, unit] = /^(\d+)\s*(\S*)$/.exec(text.toLowerCase()) ?? [];
    const size = UNITS.find(([spelling]) => spelling.test(unit))?.[1];
    return amount === undefined || size === undefined ? undefined : Math.floor(Number(amount) * size);
  },
};
