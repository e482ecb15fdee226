import type { Rule } from '../../search/rule.ts';
import { prunePartitions, pushFilterIntoSource, pushLimitIntoSource } from './pushdown.ts';

export const SOURCE_RULES: readonly Rule[] = [prunePartitions, pushFilterIntoSource, pushLimitIntoSource];
