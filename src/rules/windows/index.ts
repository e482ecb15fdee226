import type { Rule } from '../../search/rule.ts';
import { filterToRank, narrowRank } from './rank.ts';
import { mergeWindows, reduceWindowKeys, removeRankOfUniqueRows } from './simplify.ts';

export const WINDOW_RULES: readonly Rule[] = [filterToRank, narrowRank];

export const BATCH_WINDOW_RULES: readonly Rule[] = [mergeWindows, reduceWindowKeys, removeRankOfUniqueRows];
