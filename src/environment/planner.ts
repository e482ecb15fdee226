import { adviceOf, chosenAnalyzers } from '../advice/analyze.ts';
import type { Advice, AnalysisContext } from '../advice/analyzer.ts';
import { BATCH_COSTS } from '../cost/batch-costs.ts';
import { createEstimator } from '../cost/statistical-estimator.ts';
import { STREAMING_COSTS } from '../cost/streaming-costs.ts';
import { EVALUATION } from '../rel/expr/metered.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { type OptimizerSetup, optimize } from '../search/optimize.ts';
import { fixpoint } from '../search/program.ts';
import { type BoundStatement, bindStatement } from '../sql/bind.ts';
import type { Plannable } from '../sql/syntax/index.ts';
import { blaming } from './extensions/contracts.ts';
import { extendCosts, extendEstimator } from './extensions/extend.ts';
import { withParameters } from './parameters.ts';
import { Plan } from './plan.ts';
import { programOf } from './program.ts';
import { isBatch, type Session, zoneOf } from './session.ts';

/** Takes a statement through the stages, in order. Advice and text are made only when the plan is asked for them. */
export const planStatement = (statement: Plannable, session: Session): Plan =>
  EVALUATION.during(() => throughStages(statement, session));

function throughStages(statement: Plannable, session: Session): Plan {
  const bound = bind(statement, session);
  const setup = setupOf(session);
  const program = programOf(session);
  const optimized = optimize(bound.roots, program, setup);
  return new Plan({
    statement,
    session,
    bound,
    optimized,
    setup,
    advise: (physical) => advise(physical, session, setup),
    planPreferring(rule) {
      const phases = program.phases.map((phase) =>
        phase.kind === 'fixpoint' ? fixpoint(phase.name, [rule, ...phase.rules]) : phase,
      );
      return optimize(bound.roots, { ...program, phases }, setupOf(session)).physical;
    },
  });
}

export function bind(statement: Plannable, session: Session): BoundStatement {
  const bound = bindStatement(statement, session);
  return session.parameters === undefined ? bound : withParameters(bound, session.parameters, zoneOf(session));
}

/** An estimator serves one statement, so each needs a setup of its own. */
export function setupOf(session: Session): OptimizerSetup {
  const { catalog, options, extensions = [] } = session;
  const statistical = createEstimator((table) => catalog.table(table.path).statistics, options);
  return {
    options,
    estimator: extensions.reduce(extendEstimator, statistical),
    costModel: extensions.reduce(extendCosts, isBatch(session) ? BATCH_COSTS : STREAMING_COSTS),
  };
}

export function advise(
  physical: readonly PhysicalNode[],
  session: Session,
  { options, estimator }: OptimizerSetup,
): Advice[] {
  const context: AnalysisContext = {
    options,
    estimator,
    isTemporary: ({ path }) => session.catalog.table(path).temporary,
    statisticsOf: ({ path }) => session.catalog.table(path).statistics,
  };
  const added = (session.extensions ?? []).flatMap(({ analyzers = [] }) => analyzers);
  return [
    ...chosenAnalyzers(options).flatMap((analyzer) => adviceOf(analyzer, physical, context)),
    ...added.flatMap((analyzer) => blaming(`Analyzer ${analyzer.code}`, () => adviceOf(analyzer, physical, context))),
  ];
}
