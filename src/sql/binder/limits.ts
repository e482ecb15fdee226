// Queries that build on each other can double their width at each step, so a short text is no sign of a small plan.
import { isConstructed, partsOf } from '../../rel/types/families.ts';
import type { SqlType } from '../../rel/types/type.ts';
import { memoize } from '../../support/cache.ts';
import { fail } from '../../support/error.ts';
import { sum } from '../../support/lists.ts';
import type { Span } from '../../support/source.ts';

const MAX_WIDTH = 50_000;

export function checkColumnCount(count: number, span: Span): void {
  if (count > MAX_WIDTH) fail('LIMIT_EXCEEDED', `this selects more than ${MAX_WIDTH} columns`, span);
}

const sizeOfParts: (type: SqlType) => number = memoize((type) => sum(partsOf(type), sizeOf));
const sizeOf = (type: SqlType): number => (isConstructed(type) ? sizeOfParts(type) : 1);

export function checkFieldCount(type: SqlType, span: Span): void {
  if (sizeOf(type) > MAX_WIDTH) fail('LIMIT_EXCEEDED', `this has more than ${MAX_WIDTH} fields in all`, span);
}
