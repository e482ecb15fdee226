import { PARALLELISM } from '../../options/planner.ts';
import { ColumnSet } from '../../rel/column-set.ts';
import type { Limit, Rank, Window } from '../../rel/logical/index.ts';
import { type Order, sortKey } from '../../rel/order.ts';
import { ANY, FLINK, NO_TRAITS, type PhysicalOperator, SINGLE, traits } from '../../rel/physical/index.ts';
import {
  type Candidate,
  type Enforcer,
  implementation,
  needs,
  type Requirement,
  type Step,
} from '../../search/implementation.ts';
import { on } from '../../search/pattern.ts';
import type { RuleContext } from '../../search/rule.ts';
import { distributionFor, handDown } from './hand-down.ts';
import { bringTogether } from './two-phases.ts';

export const sortEnforcer: Enforcer = {
  name: 'Sort',
  enforce({ convention, distribution, order, custom }) {
    if (convention !== FLINK || order.length === 0 || custom) return undefined;
    return { operator: { kind: 'Sort', order }, from: distribution.kind === 'any' ? NO_TRAITS : traits(distribution) };
  },
};

export const implementLimit = implementation('Limit', on('Limit'), (node, context) => {
  const { input, order, offset, fetch } = node;
  const delivers = traits(SINGLE, order);
  const cut: Candidate = {
    operator: { kind: 'Limit', offset, fetch, isGlobal: true },
    delivers,
    inputs: [needs(input, delivers)],
  };
  if (fetch === Infinity) return [cut];
  const operator = limiter(order, offset, fetch, true);
  const local = trimEachTask(
    node,
    limiter(order, 0, offset + fetch, false),
    needs(input, NO_TRAITS),
    offset + fetch,
    context,
  );
  const candidates = [{ operator, delivers, inputs: [bringTogether(local, traits(SINGLE))] }, cut];
  const gathered = handDown(traits(SINGLE), input);
  return gathered ? [{ operator, delivers, inputs: [needs(input, gathered)] }, ...candidates] : candidates;
});

const limiter = (order: Order, offset: number, fetch: number, isGlobal: boolean): PhysicalOperator =>
  order.length > 0 ? { kind: 'SortLimit', order, offset, fetch, isGlobal } : { kind: 'Limit', offset, fetch, isGlobal };

export const implementWindow = implementation('Window', on('Window'), (node, { required }) => {
  const { input, partition, order, calls } = node;
  const distribution = distributionFor(partition, input, required.distribution);
  if (!distribution) return [];
  const wanted = traits(distribution, partitionedOrder(node));
  return [
    { operator: { kind: 'OverAggregate', partition, order, calls }, delivers: wanted, inputs: [needs(input, wanted)] },
  ];
});

export const implementRank = implementation('Rank', on('Rank'), (node, context) => {
  const { input, partition, order, range, rankColumn } = node;
  const distribution = distributionFor(partition, input, context.required.distribution);
  if (!distribution) return [];
  const delivers = traits(distribution, partitionedOrder(node));
  const operator = { kind: 'Rank', partition, order, range, rankColumn, isGlobal: true } as const;
  const inOnePhase = { operator, delivers, inputs: [needs(input, delivers)] };
  if (range.end === Infinity) return [inOnePhase];
  // A row's rank on its own task is at most its rank among all rows, so each task can drop those past the end.
  const localRank = { ...operator, range: { ...range, start: 1 }, rankColumn: undefined, isGlobal: false };
  const local = trimEachTask(
    node,
    localRank,
    needs(input, traits(ANY, delivers.order)),
    context.estimator.rowCount(node),
    context,
  );
  return [inOnePhase, { operator, delivers, inputs: [bringTogether(local, delivers)] }];
});

function partitionedOrder({ partition, order }: Window | Rank): Order {
  const partitioned = ColumnSet.of(partition);
  return partition.map((column) => sortKey(column)).concat(order.filter(({ column }) => !partitioned.has(column)));
}

function trimEachTask(
  { input }: Limit | Rank,
  operator: PhysicalOperator,
  below: Requirement,
  kept: number,
  context: RuleContext,
): Step {
  const rowCount = Math.min(context.estimator.rowCount(input), kept * context.options.get(PARALLELISM));
  return { operator, columns: input.columns, rowCount, inputs: [below] };
}
