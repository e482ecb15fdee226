// Estimates and costs may be as wrong as they like: they choose between plans, and every plan must be right.
import type { CostModel } from '../cost/cost-model.ts';
import type { Estimator } from '../cost/estimator.ts';
import type { Rel } from '../rel/logical/index.ts';
import { hashText, mix } from '../support/hash.ts';

/** A power of ten from 1 to `10^most` that depends on nothing but its arguments. */
const magnitude = (salt: number, hash: number, most: number): number =>
  10 ** ((mix(mix(salt, hash), 1) >>> 0) % (most + 1));

export function arbitraryEstimator(salt: number): Estimator {
  const rowCount = (node: Rel): number => magnitude(salt, node.hash, 7);
  return {
    rowCount,
    rowWidth: (node) => 8 * node.columns.length,
    columnWidth: () => 8,
    distinctCount: (node, columns) => Math.min(rowCount(node), magnitude(salt, columns.max, 4)),
    joinSizes: () => (members) => magnitude(salt, members.toSorted().reduce(mix, 0), 7),
  };
}

/** Makes each kind of operator dearer by a factor of its own, so that every algorithm gets its turn. */
export function perturbCosts(model: CostModel, salt: number): CostModel {
  return {
    weigh: (cost) => model.weigh(cost),
    costOf(operator, ...sizes) {
      const factor = magnitude(salt, hashText(operator.kind), 4);
      const { rows, cpu, io, network, memory } = model.costOf(operator, ...sizes);
      return { rows, cpu: cpu * factor, io: io * factor, network: network * factor, memory: memory * factor };
    },
  };
}
