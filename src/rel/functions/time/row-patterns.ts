// The functions of MATCH_RECOGNIZE. Their values depend on the match so far, so no rule can compute them.
import { getOrAdd } from '../../../support/cache.ts';
import { unsupported } from '../../../support/error.ts';
import { always, special } from '../define.ts';
import type { ScalarFunction } from '../function.ts';

const made = new Map<string, ScalarFunction>();

/** Also makes the function that stands for an aggregate of the matched rows. */
export const ofMatch = (name: string): ScalarFunction =>
  getOrAdd(made, name, () =>
    special({
      name,
      signature: `${name}(...)`,
      nulls: always,
      determinism: 'per-query',
      compile: ({ span }) => unsupported(`evaluating ${name} of a match`, span),
    }),
  );

/** `A.price`: a column, and a pattern variable as a SYMBOL. The variable `*` stands for every row of the match. */
export const PATTERN_FIELD = ofMatch('PATTERN_FIELD');

/** These take a value and a count of rows. */
export const NAVIGATIONS: readonly ScalarFunction[] = ['FIRST', 'LAST', 'PREV'].map(ofMatch);

export const MATCH_ROWTIME = ofMatch('MATCH_ROWTIME');
export const MATCH_PROCTIME = ofMatch('MATCH_PROCTIME');
