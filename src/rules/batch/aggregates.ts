import { AGG_PHASE_STRATEGY, PARALLELISM } from '../../options/planner.ts';
import type { Column } from '../../rel/expr/expr.ts';
import { type Aggregate, canRunInTwoPhases } from '../../rel/logical/index.ts';
import { type Order, sortKey } from '../../rel/order.ts';
import { ANY, type Distribution, traits } from '../../rel/physical/index.ts';
import { type Candidate, implementation, needs } from '../../search/implementation.ts';
import { on } from '../../search/pattern.ts';
import type { RuleContext } from '../../search/rule.ts';
import { flatMap } from '../../support/lists.ts';
import { preferEnabled } from './algorithms.ts';
import { distributionFor } from './hand-down.ts';
import { bringTogether } from './two-phases.ts';

type Kind = 'HashAggregate' | 'SortAggregate';

export const implementAggregate = implementation('Aggregate', on('Aggregate'), (node, context) => {
  const distribution = distributionFor(node.keys, node.input, context.required.distribution);
  if (!distribution) return [];
  const strategy = context.options.get(AGG_PHASE_STRATEGY);
  const canSplit =
    strategy !== 'ONE_PHASE' && canRunInTwoPhases(node.calls) && !node.calls.some(({ distinct }) => distinct);
  const kinds = preferEnabled<Kind>(
    ['HashAggregate', 'SortAggregate'],
    (kind) => (kind === 'HashAggregate' ? 'HashAgg' : 'SortAgg'),
    context.options,
  );
  return flatMap(kinds, (kind) => {
    const order = kind === 'SortAggregate' ? groupingOrder(node.keys, context.required.order) : [];
    const one = canSplit && strategy === 'TWO_PHASE' ? [] : [onePhase(kind, node, distribution, order)];
    return canSplit ? [...one, twoPhases(kind, node, distribution, order, context)] : one;
  });
});

/** Any order on all the keys brings groups together, so it begins with as much of the wanted one as it can. */
function groupingOrder(keys: readonly Column[], wanted: Order): Order {
  const rest = new Map(keys.map((key) => [key.id, key]));
  const firstMisfit = wanted.findIndex(({ column }) => !rest.delete(column.id));
  return wanted
    .slice(0, firstMisfit < 0 ? undefined : firstMisfit)
    .concat([...rest.values()].map((key) => sortKey(key)));
}

function onePhase(kind: Kind, { input, keys, calls }: Aggregate, distribution: Distribution, order: Order): Candidate {
  const wanted = traits(distribution, order);
  return { operator: { kind, phase: 'complete', keys, calls }, delivers: wanted, inputs: [needs(input, wanted)] };
}

function twoPhases(kind: Kind, node: Aggregate, wanted: Distribution, order: Order, context: RuleContext): Candidate {
  const { input, keys, calls, columns } = node;
  const operator = { kind, phase: 'local', keys, calls } as const;
  const local = {
    operator,
    columns,
    rowCount: localRowCount(node, context),
    inputs: [needs(input, traits(ANY, order))],
  };
  const delivers = traits(wanted, order);
  return { operator: { kind, phase: 'global', keys, calls }, delivers, inputs: [bringTogether(local, delivers)] };
}

/** The groups that each task meets in its share of the rows, if rows fall into groups at random. */
function localRowCount(node: Aggregate, { estimator, options }: RuleContext): number {
  const slots = estimator.rowCount(node) * options.get(PARALLELISM);
  return slots === 0
    ? 0
    : Math.max(estimator.rowCount(node), -slots * Math.expm1(-estimator.rowCount(node.input) / slots));
}
