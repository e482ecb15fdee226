import type { Column } from '../../rel/expr/expr.ts';
import { joinKeysOf } from '../../rel/join-keys.ts';
import { type Join, otherSide, padsWithNulls, SIDES, type Side } from '../../rel/logical/index.ts';
import { type Order, sortKey } from '../../rel/order.ts';
import {
  ANY,
  BROADCAST,
  type Distribution,
  hashedBy,
  type JoinKey,
  type PhysicalOperator,
  SINGLE,
  type Traits,
  traits,
} from '../../rel/physical/index.ts';
import { rowBounds } from '../../rel/properties/index.ts';
import { type Candidate, implementation, needs } from '../../search/implementation.ts';
import { on } from '../../search/pattern.ts';
import { flatMap } from '../../support/lists.ts';
import { handDown } from './hand-down.ts';
import { type JoinMethod, methodsFor } from './join-methods.ts';

const EVERYWHERE = traits(BROADCAST);
const GATHERED = traits(SINGLE);

export const implementJoin = implementation('Join', on('Join'), (join, context) => {
  const keys = joinKeysOf(join);
  return flatMap(methodsFor(join, keys.length > 0, context), (method) =>
    candidatesOf(method, join, keys, context.required),
  );
});

function candidatesOf(
  { algorithm, build }: JoinMethod,
  join: Join,
  keys: readonly JoinKey[],
  required: Traits,
): Candidate[] {
  const { type: joinType, conjuncts } = join;
  switch (algorithm) {
    case 'BroadcastHashJoin':
      return broadcast(
        { kind: 'HashJoin', joinType, conjuncts, keys, build, isBroadcast: true },
        join,
        build,
        required,
      );
    case 'ShuffleHashJoin': {
      const shuffle = shuffleFor(join, keys, required.distribution);
      if (!shuffle || required.order.length > 0) return [];
      const inputs = SIDES.map((side) => needs(join[side], traits(shuffle[side])));
      return [
        {
          operator: { kind: 'HashJoin', joinType, conjuncts, keys, build, isBroadcast: false },
          delivers: traits(required.distribution),
          inputs,
        },
      ];
    }
    case 'SortMergeJoin':
      return sortMerge(join, keys, required);
    case 'NestedLoopJoin': {
      const operator = {
        kind: 'NestedLoopJoin',
        joinType,
        conjuncts,
        keys,
        build,
        isSingleRow: rowBounds(join[build]).max <= 1,
      } as const;
      if (joinType !== 'full') return broadcast(operator, join, build, required);
      return [{ operator, delivers: GATHERED, inputs: join.inputs.map((input) => needs(input, GATHERED)) }];
    }
  }
}

/** The probe side's rows stay where they are, so the join has that side's distribution. */
function broadcast(operator: PhysicalOperator, join: Join, build: Side, required: Traits): Candidate[] {
  const probing = required.order.length === 0 && handDown(required, join[otherSide(build)]);
  if (!probing) return [];
  return [
    {
      operator,
      delivers: probing,
      inputs: SIDES.map((side) => needs(join[side], side === build ? EVERYWHERE : probing)),
    },
  ];
}

/** The key that an output column is equal to in every row, if any is. */
function keyBehind(column: Column, join: Join, keys: readonly JoinKey[]): JoinKey | undefined {
  return keys.find((key) => SIDES.some((side) => key[side].id === column.id && !padsWithNulls(join.type, side)));
}

/** How to spread each input so that matches meet and the output has the wanted distribution. Any of the keys will do. */
function shuffleFor(
  join: Join,
  keys: readonly JoinKey[],
  wanted: Distribution,
): Record<Side, Distribution> | undefined {
  if (wanted.kind === 'single' || wanted.kind === 'broadcast') return undefined;
  const used = wanted.kind === 'any' ? keys : flatMap(wanted.keys, (column) => keyBehind(column, join, keys) ?? []);
  if (used.length === 0 || (wanted.kind === 'hash' && used.length < wanted.keys.length)) return undefined;
  return { left: hashedBy(used.map((key) => key.left)), right: hashedBy(used.map((key) => key.right)) };
}

function sortMerge(join: Join, keys: readonly JoinKey[], required: Traits): Candidate[] {
  const shuffle = shuffleFor(join, keys, required.distribution);
  if (!shuffle) return [];
  const orderOf = (side: Side): Order => keys.map((key) => sortKey(key[side]));
  const isOuter = SIDES.some((side) => padsWithNulls(join.type, side));
  // In an inner join a key's two columns are equal, so the order may name either.
  const order = isOuter
    ? []
    : keys.map((key, i) => sortKey(required.order[i]?.column.id === key.right.id ? key.right : key.left));
  const candidate = (presorted: readonly Side[]): Candidate => ({
    operator: { kind: 'SortMergeJoin', joinType: join.type, conjuncts: join.conjuncts, keys, presorted },
    delivers: traits(required.distribution, order),
    inputs: SIDES.map((side) =>
      needs(join[side], traits(shuffle[side], presorted.includes(side) ? orderOf(side) : [])),
    ),
  });
  const mayBeSorted = SIDES.filter((side) => handDown(traits(ANY, orderOf(side)), join[side]));
  return mayBeSorted.length === 0 ? [candidate([])] : [candidate([]), candidate(mayBeSorted)];
}
