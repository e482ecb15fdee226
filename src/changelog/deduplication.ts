import type { StreamRank } from '../rel/physical/index.ts';
import { timeAttributeOf } from '../rel/time.ts';

export const isTopOne = ({ range }: Pick<StreamRank, 'range'>): boolean =>
  range.type === 'ROW_NUMBER' && range.start === 1 && range.end === 1;

/** Whether it keeps each partition's earliest row, which no later row can displace. */
export const keepsFirstRow = (rank: StreamRank): boolean =>
  isTopOne(rank) &&
  rank.order.length === 1 &&
  !rank.order[0].descending &&
  timeAttributeOf(rank.order[0].column) !== undefined;
