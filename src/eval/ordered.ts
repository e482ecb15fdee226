// Limits and ranks. Each takes rows that are already sorted.
import type { Limit, Rank } from '../rel/logical/index.ts';
import type { Row } from '../rel/values/value.ts';
import { clamp } from '../support/numbers.ts';
import { byAdjacency, comparatorOf, type Relation, runsOf } from './relation.ts';
import type { Scope } from './scope.ts';

export function limitRows(
  input: Relation,
  { order, offset, fetch }: Pick<Limit, 'order' | 'offset' | 'fetch'>,
  scope: Scope,
): Row[] {
  let start = 0;
  return runsOf(input.rows, comparatorOf(order, input.columns)).flatMap((tied) => {
    const [from, to] = [offset - start, offset + fetch - start].map((at) => clamp(at, 0, tied.length));
    start += tied.length;
    const isCut = from < to && to - from < tied.length;
    return (isCut ? scope.breakTie(tied) : tied).slice(from, to);
  });
}

export function rankRows(
  input: Relation,
  {
    partition,
    order,
    range,
    rankColumn,
  }: Pick<Rank, 'partition' | 'order' | 'range'> & Partial<Pick<Rank, 'rankColumn'>>,
  scope: Scope,
): Row[] {
  const compare = comparatorOf(order, input.columns);
  const output: Row[] = [];
  for (const rows of byAdjacency(input, partition)) {
    let before = 0;
    for (const [index, tied] of runsOf(rows, compare).entries()) {
      const isNumbered = range.type === 'ROW_NUMBER' && before < range.end;
      for (const [place, row] of (isNumbered ? scope.breakTie(tied) : tied).entries()) {
        const rank = 1 + { ROW_NUMBER: before + place, RANK: before, DENSE_RANK: index }[range.type];
        if (rank >= range.start && rank <= range.end) output.push(rankColumn ? [...row, BigInt(rank)] : row);
      }
      before += tied.length;
    }
  }
  return output;
}
