import { memoize } from '../../support/cache.ts';

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

/** An empty alternative makes any pattern match, and a match has a place for each group. */
export const groupCountOf = memoize(
  ({ source, flags }: RegExp): number => Number(new RegExp(`${source}|`, flags).exec('')?.length) - 1,
);

/** Even exponential backtracking is soon over in a text this short. */
const SHORT_TEXT = 20;
const MAX_REPEATS = 5;

/** Whether matching could take very long: the pattern repeats a group or has many repeats. `text` may be unknown. */
export function mayRunAway(text: unknown, pattern: unknown, repeat: RegExp = /[*+{]/): boolean {
  if (typeof pattern !== 'string' || (typeof text === 'string' && text.length <= SHORT_TEXT)) return false;
  const bare = pattern.replace(/\\./g, '');
  return /\)[*+{]/.test(bare) || bare.split(repeat).length > MAX_REPEATS + 1;
}
