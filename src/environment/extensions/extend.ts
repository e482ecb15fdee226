import type { CostModel } from '../../cost/cost-model.ts';
import type { Estimator } from '../../cost/estimator.ts';
import { withRowCounts } from '../../cost/known-row-counts.ts';
import { ZERO_COST } from '../../rel/physical/index.ts';
import { calc, plain } from '../../rules/implement-common.ts';
import { implementation } from '../../search/implementation.ts';
import { on } from '../../search/pattern.ts';
import { fixpoint, type Program } from '../../search/program.ts';
import { fail } from '../../support/error.ts';
import { blaming, withContracts } from './contracts.ts';
import type { Extension } from './extension.ts';

/** The built-in Calc takes in the filter below a projection, which would hide an engine's own way to do that filter. */
const projectAlone = implementation('Project', on('Project', on('Filter')), ({ items }, filter) => [
  plain(calc([], items), [filter]),
]);

export function extendProgram(base: Program, extension: Extension, mode: 'batch' | 'streaming'): Program {
  const { rules = [], explorations = [], implementations = [], enforcers = [] } = extension;
  const needsProject =
    implementations.length > 0 && !base.implementations.some(({ name }) => name === projectAlone.name);
  const program: Program = {
    ...base,
    phases: base.phases.map((phase) =>
      rules.length > 0 && phase.kind === 'fixpoint' && phase.name.startsWith('Simplify')
        ? fixpoint(phase.name, [...rules, ...phase.rules])
        : phase,
    ),
    explorations: [...base.explorations, ...explorations],
    implementations: [...base.implementations, ...(needsProject ? [projectAlone] : []), ...implementations],
    enforcers: [...base.enforcers, ...enforcers],
  };
  return blaming("An extension's program", () => withContracts(extension.program?.(program, mode) ?? program, base));
}

/** A NaN or a negative number would make the search pick a plan at random, and say nothing. */
function amount(culprit: string, value: number): number {
  return value >= 0 ? value : fail('EXTENSION', `${culprit} gave ${value}, where a number of zero or more is needed`);
}

export function extendCosts(base: CostModel, extension: Extension): CostModel {
  const own = blaming('The cost model', () => extension.costModel?.(base));
  if (!own) return base;
  return {
    costOf(operator, output, inputs, options) {
      const culprit = `The cost model, asked about ${operator.kind},`;
      const parts = blaming(culprit, () => own.costOf?.(operator, output, inputs, options));
      if (!parts) return base.costOf(operator, output, inputs, options);
      for (const part of Object.values(parts)) amount(culprit, part);
      return { ...ZERO_COST, rows: output.rowCount, ...parts };
    },
    weigh: (cost) => amount('The cost model', blaming('The cost model', () => own.weigh?.(cost)) ?? base.weigh(cost)),
  };
}

export function extendEstimator(given: Estimator, { rowCounts, estimator }: Extension): Estimator {
  const base = rowCounts ? withRowCounts(given, rowCounts) : given;
  const culprit = 'The estimator';
  const own = blaming(culprit, () => estimator?.(base));
  if (!own) return base;
  const answer = (ask: () => number): number => amount(culprit, blaming(culprit, ask));
  return {
    rowCount: (node) => answer(() => own.rowCount?.(node) ?? base.rowCount(node)),
    rowWidth: (node) => answer(() => own.rowWidth?.(node) ?? base.rowWidth(node)),
    columnWidth: (column) => answer(() => own.columnWidth?.(column) ?? base.columnWidth(column)),
    distinctCount: (node, columns) =>
      blaming(culprit, () => own.distinctCount?.(node, columns) ?? base.distinctCount(node, columns)),
    joinSizes(graph) {
      const sizeOf = blaming(culprit, () => own.joinSizes?.(graph) ?? base.joinSizes(graph));
      return (members) => answer(() => sizeOf(members));
    },
  };
}
