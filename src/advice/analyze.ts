import { ANALYZERS } from '../options/advice.ts';
import type { Options } from '../options/option.ts';
import { nodesOf, type PhysicalNode } from '../rel/physical/index.ts';
import { positionOf, type Span } from '../support/source.ts';
import type { Advice, AnalysisContext, Analyzer, Finding } from './analyzer.ts';
import { changelogNormalize } from './changelog-normalize.ts';
import { crossProduct } from './cross-product.ts';
import { intervalJoin } from './interval-join.ts';
import { missingStatistics } from './missing-statistics.ts';
import { everyNonDeterministicUpdate, firstNonDeterministicUpdate } from './non-deterministic-update.ts';
import { oneWindowBound } from './one-window-bound.ts';
import { partitionPruning } from './partition-pruning.ts';
import { singleTask } from './single-task.ts';
import { skewedKey } from './skewed-key.ts';
import { splitDistinct } from './split-distinct.ts';
import { staleRow } from './stale-row.ts';
import { temporalJoin } from './temporal-join.ts';
import { twoPhaseAggregation } from './two-phase-aggregation.ts';
import { unboundedState } from './unbounded-state.ts';
import { unknownConnector } from './unknown-connector.ts';
import { upsertKeyMismatch } from './upsert-key-mismatch.ts';
import { wrongRows } from './wrong-rows.ts';
import { wrongSession } from './wrong-session.ts';
import { wrongVersion } from './wrong-version.ts';

/** Flink's two, a warning about plans that Flink would have no need to guess at, and those about its wrong results. */
const BY_DEFAULT: readonly Analyzer[] = [
  twoPhaseAggregation,
  firstNonDeterministicUpdate,
  unknownConnector,
  staleRow,
  wrongVersion,
  wrongSession,
];

const ON_REQUEST: readonly Analyzer[] = [
  everyNonDeterministicUpdate,
  wrongRows,
  unboundedState,
  upsertKeyMismatch,
  changelogNormalize,
  intervalJoin,
  temporalJoin,
  oneWindowBound,
  singleTask,
  skewedKey,
  splitDistinct,
  crossProduct,
  missingStatistics,
  partitionPruning,
];

/** One that is asked for takes the place of the default one of the same code. */
export function chosenAnalyzers(options: Options): Analyzer[] {
  const { added, removed } = options.get(ANALYZERS);
  const chosen = BY_DEFAULT.concat(ON_REQUEST.filter(({ code }) => added.includes(code)));
  return [...new Map(chosen.map((each) => [each.code, each])).values()].filter(({ code }) => !removed.includes(code));
}

export function adviceOf(analyzer: Analyzer, roots: readonly PhysicalNode[], context: AnalysisContext): Advice[] {
  return analyzer.analyze(roots, context).map((finding) => {
    const span = spanOf(finding, roots);
    return { code: analyzer.code, ...finding, span, file: span?.source.name, ...(span && positionOf(span)) };
  });
}

/** An operator that the optimizer made has no text of its own, so the nearest one below or the statement stands in. */
function spanOf({ span, node }: Finding, roots: readonly PhysicalNode[]): Span | undefined {
  return span ?? node.notes.span ?? [...nodesOf([node]), ...roots].find(({ notes }) => notes.span)?.notes.span;
}
