import { APPROX_COUNT_DISTINCT } from '../../rel/functions/aggregate/statistical.ts';
import { joinKeysOf } from '../../rel/join-keys.ts';
import { type Implementation, implementation } from '../../search/implementation.ts';
import { on } from '../../search/pattern.ts';
import { fail } from '../../support/error.ts';
import { COMMON_IMPLEMENTATIONS, implementCalc, plain } from '../implement-common.ts';
import { checkRankRange, keyed } from './keyed.ts';
import { implementLookupJoin, implementTimedJoin } from './time/implement-joins.ts';
import { implementOver, implementWindowAggregate, implementWindowRank } from './time/implement-windows.ts';

const implementAggregate = implementation('GroupAggregate', on('Aggregate'), (node) => {
  const { keys, calls, notes } = node;
  if (calls.some(({ fn }) => fn === APPROX_COUNT_DISTINCT)) {
    fail('INVALID', 'Flink has no APPROX_COUNT_DISTINCT for streams', notes.span, 'use COUNT(DISTINCT ...)');
  }
  return keyed({ kind: 'GroupAggregate', phase: 'complete', keys, calls }, node, keys);
});

const implementJoin = implementation('Join', on('Join'), (node) => {
  const keys = joinKeysOf(node);
  const [left, right] = [keys.map((key) => key.left), keys.map((key) => key.right)];
  return keyed({ kind: 'StreamJoin', joinType: node.type, conjuncts: node.conjuncts, keys }, node, left, right);
});

const implementRank = implementation('Rank', on('Rank'), (node) => {
  const { partition, order, range, rankColumn, notes } = node;
  checkRankRange(range, notes);
  return keyed({ kind: 'StreamRank', partition, order, range, rankColumn }, node, partition);
});

const implementLimit = implementation('Limit', on('Limit'), (node) => {
  const { order, offset, fetch, notes } = node;
  if (fetch === Infinity) fail('INVALID', 'In a stream, OFFSET needs a LIMIT or FETCH', notes.span);
  return keyed({ kind: 'StreamLimit', order, offset, fetch }, node, []);
});

const implementNormalize = implementation('ChangelogNormalize', on('Normalize'), (node) =>
  keyed({ kind: 'ChangelogNormalize', key: node.key, conjuncts: node.conjuncts }, node, node.key),
);

const implementWatermark = implementation('WatermarkAssigner', on('Watermark'), ({ rowtime, watermark, inputs }) => [
  plain({ kind: 'WatermarkAssigner', rowtime, watermark }, inputs),
]);

const implementTemporalSort = implementation('TemporalSort', on('TemporalSort'), (node) =>
  keyed({ kind: 'TemporalSort', order: node.order }, node, []),
);

export const STREAMING_IMPLEMENTATIONS: readonly Implementation[] = [
  ...COMMON_IMPLEMENTATIONS,
  implementCalc,
  implementAggregate,
  implementJoin,
  implementRank,
  implementLimit,
  implementNormalize,
  implementWatermark,
  implementTemporalSort,
  implementWindowAggregate,
  implementWindowRank,
  implementOver,
  implementTimedJoin,
  implementLookupJoin,
];
