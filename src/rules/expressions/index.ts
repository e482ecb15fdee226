import type { ExpressionRule } from '../../search/rule.ts';
import { removeCast, unwrapCastInComparison } from './casts.ts';
import { compareWithItself, compareWithTruth, moveLiteralRight, simplifyInList, simplifyLike } from './comparisons.ts';
import {
  caseToLogic,
  pushComparisonIntoCase,
  removeFailingDefault,
  simplifyCase,
  simplifyCoalesce,
} from './conditionals.ts';
import { foldConstant, propagateNull } from './constants.ts';
import { factorOr, pushNot, removeOpposites, removeTruthTest, simplifyConnective } from './logic.ts';
import { pushNullTest, removeNullTest, simplifyDistinctTest } from './nulls.ts';
import { mergeRangeTerms } from './ranges.ts';

export const EXPRESSION_RULES: readonly ExpressionRule[] = [
  foldConstant,
  propagateNull,
  simplifyConnective,
  removeOpposites,
  pushNot,
  factorOr,
  mergeRangeTerms,
  removeTruthTest,
  removeNullTest,
  pushNullTest,
  simplifyDistinctTest,
  moveLiteralRight,
  compareWithItself,
  compareWithTruth,
  simplifyInList,
  simplifyLike,
  removeCast,
  unwrapCastInComparison,
  simplifyCase,
  caseToLogic,
  pushComparisonIntoCase,
  simplifyCoalesce,
  removeFailingDefault,
];
