import type { Options } from '../options/option.ts';
import type { Cost, PhysicalOperator } from '../rel/physical/index.ts';

/** The estimated size of what an operator emits. */
export interface Size {
  readonly rowCount: number;
  /** In bytes. */
  readonly rowWidth: number;
}

export interface CostModel {
  /** The operator's own cost, without its inputs'. */
  costOf(operator: PhysicalOperator, output: Size, inputs: readonly Size[], options: Options): Cost;
  /** The one number by which costs are compared. It must be additive and never negative, for pruning to be safe. */
  weigh(cost: Cost): number;
}

export const bytesOf = ({ rowCount, rowWidth }: Size): number => rowCount * rowWidth;
