import { memoize } from '../../support/cache.ts';

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

/** An empty alternative makes any pattern match, and a match has a place for each group. */
export const groupCountOf = memoize(
  ({ source, flags }: RegExp): number => Number(new RegExp(`${source}|`, flags).exec('')?.length) - 1,
);
