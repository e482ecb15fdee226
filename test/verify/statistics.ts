import { createEstimator } from '../../src/cost/statistical-estimator.ts';
import type { Options } from '../../src/options/option.ts';
import type { Table } from '../../src/rel/table.ts';
import { collectStatistics } from '../../src/stats/collect.ts';
import type { Choices } from '../../src/verify/choices.ts';
import { generateValue, TABLES } from '../../src/verify/tables.ts';

/** The real estimator, on statistics that are missing, or were taken from other rows, or have had their count changed. */
export function staleEstimator(choices: Choices, options: Options) {
  const analyze = ({ fields }: Table) => {
    const rows = choices.list(0, 4, () => fields.map(({ type, nullable }) => generateValue(choices, type, nullable)));
    const columns = [...fields.keys()].filter((i) => fields[i].type.kind !== 'ARRAY');
    const statistics = collectStatistics(rows, {
      fields,
      partitionKey: [],
      columns,
      samples: choices.chance(50),
      seed: 1,
    });
    return choices.chance(70) ? { ...statistics, rowCount: 10 ** choices.between(0, 9) } : statistics;
  };
  const known = new Map(
    TABLES.map((table) => [
      table.name,
      choices.part(table.name, () => (choices.chance(75) ? analyze(table) : undefined)),
    ]),
  );
  return createEstimator((table) => known.get(table.path[2]), options);
}
