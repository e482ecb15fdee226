import type { Rule } from '../../search/rule.ts';
import {
  foldAggregateOfNothing,
  propagateEmptyInput,
  removeEmptyBranches,
  removeEmptyReference,
  removeEmptySetOperation,
  removeFalseFilter,
  removeJoinWithEmptyInput,
} from './propagate.ts';

export const EMPTY_RULES: readonly Rule[] = [
  removeFalseFilter,
  propagateEmptyInput,
  removeJoinWithEmptyInput,
  removeEmptyBranches,
  removeEmptySetOperation,
  removeEmptyReference,
];

export const BATCH_EMPTY_RULES: readonly Rule[] = [foldAggregateOfNothing];
