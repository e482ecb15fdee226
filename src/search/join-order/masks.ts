import { lowestBit } from '../../support/numbers.ts';

// Sets of up to 30 relations, as the bits of a small integer.
export const MAX_RELATIONS = 30;

export const maskOf = (relations: readonly number[]): number =>
  relations.reduce((mask, relation) => mask | (1 << relation), 0);

export const isSubset = (part: number, whole: number): boolean => (part & ~whole) === 0;

/** With `subset` starting at 0, steps through the subsets of `set` in ascending order, and gives 0 after the last. */
export const nextSubset = (subset: number, set: number): number => (subset - set) & set;

export function membersOf(set: number): number[] {
  const members: number[] = [];
  for (let rest = set; rest !== 0; rest &= rest - 1) members.push(lowestBit(rest));
  return members;
}

export function unionOver(set: number, masks: readonly number[]): number {
  let union = 0;
  for (let rest = set; rest !== 0; rest &= rest - 1) union |= masks[lowestBit(rest)];
  return union;
}
