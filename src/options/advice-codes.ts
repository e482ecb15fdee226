import { fail } from '../support/error.ts';
import { didYouMean } from '../support/suggest.ts';
import type { OptionType } from './option.ts';
import { names } from './types.ts';

/** A code is a promise: scripts name it in comments and options. */
export const ADVICE_CODES = [
  'two-phase-aggregation',
  'non-deterministic-update',
  'unknown-connector',
  'stale-row',
  'wrong-version',
  'wrong-session',
  'wrong-rows',
  'unbounded-state',
  'upsert-key-mismatch',
  'changelog-normalize',
  'interval-join',
  'temporal-join',
  'one-window-bound',
  'single-task',
  'skewed-key',
  'split-distinct',
  'cross-product',
  'missing-statistics',
  'partition-pruning',
] as const;

export type AdviceCode = (typeof ADVICE_CODES)[number];

export interface AnalyzerChoice {
  readonly added: readonly string[];
  readonly removed: readonly string[];
}

const WORDS: readonly string[] = ['all', ...ADVICE_CODES];

function codesNamed(word: string): readonly string[] {
  if (WORDS.includes(word)) return word === 'all' ? ADVICE_CODES : [word];
  const hint = didYouMean(word, WORDS) ?? `choose from ${WORDS.join(', ')}`;
  return fail('INVALID_OPTION', `there is no analyzer '${word}'`, undefined, hint);
}

export const analyzerChoice: OptionType<AnalyzerChoice> = {
  expected: 'all, or codes separated by commas',
  parse(text) {
    const words = names.parse(text.toLowerCase()) ?? [];
    return {
      added: words.flatMap((word) => (word.startsWith('-') ? [] : codesNamed(word))),
      removed: words.flatMap((word) => (word.startsWith('-') ? codesNamed(word.slice(1)) : [])),
    };
  },
};
