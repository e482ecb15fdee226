import type { Enforcer, Implementation } from '../../search/implementation.ts';
import { COMMON_IMPLEMENTATIONS, exchangeEnforcer } from '../implement-common.ts';
import { implementAggregate } from './aggregates.ts';
import { implementBatchCalc } from './calc.ts';
import { implementJoin } from './joins.ts';
import { implementLimit, implementRank, implementWindow, sortEnforcer } from './ordered.ts';

export const BATCH_IMPLEMENTATIONS: readonly Implementation[] = [
  ...COMMON_IMPLEMENTATIONS,
  implementBatchCalc,
  implementJoin,
  implementAggregate,
  implementLimit,
  implementWindow,
  implementRank,
];

export const BATCH_ENFORCERS: readonly Enforcer[] = [exchangeEnforcer, sortEnforcer];
