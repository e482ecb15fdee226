import { ColumnSet } from '../../rel/column-set.ts';
import type { Column } from '../../rel/expr/expr.ts';
import { joinKeysOf } from '../../rel/join-keys.ts';
import { type Rel, RelNode } from '../../rel/logical/index.ts';
import { orderColumns } from '../../rel/order.ts';
import { ANY, clusteredBy, type Distribution, NO_TRAITS, type Traits, traits } from '../../rel/physical/index.ts';
import { flatMap } from '../../support/lists.ts';

/** The traits that some plan of a relation might have as a by-product of its work. */
interface ByProducts {
  /** Columns that it might be hashed or sorted by. */
  readonly keys: ColumnSet;
  readonly single: boolean;
}

const NONE: ByProducts = { keys: ColumnSet.EMPTY, single: false };

const byProductsOf: (node: Rel) => ByProducts = RelNode.property((node) => {
  const { keys, single } = derive(node);
  return { keys: keys.intersect(node.columnSet), single };
});

function derive(node: Rel): ByProducts {
  switch (node.kind) {
    case 'Filter':
    case 'Project':
      return byProductsOf(node.input);
    case 'Join': {
      const [left, right] = node.inputs.map(byProductsOf);
      const own = ColumnSet.of(flatMap(joinKeysOf(node), (key) => [key.left, key.right]));
      return {
        keys: own.union(left.keys).union(right.keys),
        single: left.single || right.single || node.type === 'full',
      };
    }
    case 'Aggregate':
      return { keys: node.keySet, single: node.isGlobal || byProductsOf(node.input).single };
    case 'Window':
    case 'Rank':
      return {
        keys: ColumnSet.of(node.partition.concat(orderColumns(node.order))),
        single: node.partition.length === 0,
      };
    case 'Limit':
      return { keys: ColumnSet.of(orderColumns(node.order)), single: true };
    default:
      return NONE;
  }
}

/** The distribution, narrowed to the keys that the input might have it on for free. Undefined if there are none. */
function freeDistribution(wanted: Distribution, input: Rel): Distribution | undefined {
  if (wanted.kind === 'any') return wanted;
  const { keys, single } = byProductsOf(input);
  if (wanted.kind === 'single') return single ? wanted : undefined;
  if (wanted.kind === 'broadcast') return undefined;
  const available = wanted.keys.filter((key) => keys.has(key));
  if (available.length === wanted.keys.length) return wanted;
  return wanted.kind === 'clustered' && available.length > 0 ? { kind: 'clustered', keys: available } : undefined;
}

/**
 * What to ask of the input of an operator that keeps its input's traits. Undefined when the input could only get
 * them from an enforcer, which does as well above the operator; asking anyway would multiply the search's goals.
 */
export function handDown(required: Traits, input: Rel): Traits | undefined {
  const distribution = freeDistribution(required.distribution, input);
  if (!distribution || !required.order.every(({ column }) => byProductsOf(input).keys.has(column))) return undefined;
  return distribution === ANY && required.order.length === 0 ? NO_TRAITS : traits(distribution, required.order);
}

/** A distribution of the input that keeps each group of `keys` on one task and is also the wanted one, if any. */
export function distributionFor(keys: readonly Column[], input: Rel, wanted: Distribution): Distribution | undefined {
  if (keys.length === 0 || wanted.kind === 'any') return clusteredBy(keys);
  // Costs count work and not time, so they would not object to gathering all the rows on one task.
  if (!('keys' in wanted)) return freeDistribution(wanted, input);
  const keySet = ColumnSet.of(keys);
  const usable = wanted.keys.filter((key) => keySet.has(key));
  if (usable.length === wanted.keys.length) return wanted;
  return wanted.kind === 'clustered' && usable.length > 0 ? clusteredBy(usable) : undefined;
}
