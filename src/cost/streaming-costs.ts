import { CAST, COERCE } from '../rel/functions/core.ts';
import type { ProjectItem } from '../rel/logical/index.ts';
import { type Distribution, ZERO_COST } from '../rel/physical/index.ts';
import { bytesOf, type CostModel } from './cost-model.ts';

const SERIALIZE = 160;
const HASH_A_KEY = 8;

const isComputed = ({ expr }: ProjectItem): boolean => expr.kind === 'Call' && expr.fn !== CAST && expr.fn !== COERCE;

const routing = (distribution: Distribution): number =>
  'keys' in distribution ? HASH_A_KEY * distribution.keys.length : 1;

/** The figures that Flink's EXPLAIN shows. A stream has one algorithm for each operator, so they decide little. */
export const STREAMING_COSTS: CostModel = {
  costOf(operator, output) {
    const rows = output.rowCount;
    switch (operator.kind) {
      case 'TableSourceScan':
        return { ...ZERO_COST, rows, cpu: rows, io: bytesOf(output) };
      case 'Calc':
        return { ...ZERO_COST, rows, cpu: rows * operator.items.filter(isComputed).length };
      case 'Exchange':
        return {
          ...ZERO_COST,
          rows,
          cpu: rows * (SERIALIZE + routing(operator.distribution)),
          network: bytesOf(output),
        };
      case 'Reference':
      case 'Result':
        return ZERO_COST;
      default:
        return { ...ZERO_COST, rows, cpu: rows };
    }
  },
  weigh: ({ rows, cpu, io, network, memory }) => rows + cpu + io + network + memory,
};
