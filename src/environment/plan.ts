import type { Advice } from '../advice/analyzer.ts';
import { explain } from '../explain/explain.ts';
import { type SqlDialect, toSql } from '../export/index.ts';
import { type SubstraitSettings, toSubstrait } from '../export/substrait/plan.ts';
import { PARALLELISM } from '../options/planner.ts';
import { isCallOf } from '../rel/expr/expr.ts';
import { REPLICATE_ROWS } from '../rel/functions/scalar/generators.ts';
import type { Root } from '../rel/logical/index.ts';
import { nodesOf, type PhysicalNode } from '../rel/physical/index.ts';
import { formatType } from '../rel/types/format.ts';
import { numberCopies } from '../rules/sets/number-copies.ts';
import type { Optimized, OptimizerSetup, StopReason } from '../search/optimize.ts';
import { ownCostOf } from '../search/recost.ts';
import type { Rule } from '../search/rule.ts';
import type { BoundStatement } from '../sql/bind.ts';
import type { ExplainDetail, Plannable } from '../sql/syntax/index.ts';
import { fail, unsupported } from '../support/error.ts';
import { sum } from '../support/lists.ts';
import { hideInSql } from '../support/secrets.ts';
import { textOf } from '../support/source.ts';
import { didYouMean } from '../support/suggest.ts';
import { guarded } from './guard.ts';
import { type ResultColumn, resultColumnOf } from './result.ts';
import { isBatch, type Session } from './session.ts';

type ActualRows = (node: PhysicalNode) => number | undefined;

/** What the stages made of a statement. */
export interface Stages {
  readonly statement: Plannable;
  readonly session: Session;
  readonly bound: BoundStatement;
  readonly optimized: Optimized;
  readonly setup: OptimizerSetup;
  readonly actualRows?: ActualRows;
  advise(physical: readonly PhysicalNode[]): readonly Advice[];
  /** The physical plans that the statement gets if a rule is tried before all others. */
  planPreferring(rule: Rule): readonly PhysicalNode[];
}

const DETAILS: readonly ExplainDetail[] = ['ESTIMATED_COST', 'CHANGELOG_MODE', 'PLAN_ADVICE', 'JSON_EXECUTION_PLAN'];

/** An optimized statement. It has one root for a query or an INSERT, and one for each INSERT of a statement set. */
export class Plan {
  /** Of a query's result. An INSERT has none. */
  readonly columns: readonly ResultColumn[];
  /** The estimated number of rows returned or written. */
  readonly rowCount: number;
  /** 'budget' if the search was cut short, and this is the best plan that it had found. */
  readonly stopReason: StopReason;
  readonly #stages: Stages;
  #advice?: readonly Advice[];

  constructor(stages: Stages) {
    this.columns = stages.bound.columns.map(resultColumnOf);
    this.rowCount = sum(stages.optimized.physical, (root) => root.rowCount);
    this.stopReason = stages.optimized.stopReason;
    this.#stages = stages;
  }

  /** For the rest of Scoria. The class itself is not exported from the package. */
  static stagesOf(plan: Plan): Stages {
    if (!(plan instanceof Plan)) fail('USAGE', 'a plan is needed here', undefined, 'planSql gives one');
    return plan.#stages;
  }

  /** The type inferred for each `?` that has no value. */
  get parameters(): readonly string[] {
    return this.#stages.bound.parameters.map((type) => formatType({ type, nullable: true }));
  }

  /** The estimated cost, as the one number by which the search compares plans. */
  get cost(): number {
    return sum(this.physical, (root) => this.#stages.setup.costModel.weigh(root.cost));
  }

  /** The algebra as the statement was written. */
  get logical(): readonly Root[] {
    return this.#stages.bound.roots;
  }

  /** The algebra after the rewrites. */
  get normalized(): readonly Root[] {
    return this.#stages.optimized.normalized;
  }

  get physical(): readonly PhysicalNode[] {
    return this.#stages.optimized.physical;
  }

  get advice(): readonly Advice[] {
    this.#advice ??= guarded(this.#stages.statement.span, () => this.#stages.advise(this.physical));
    return this.#advice;
  }

  /** The statement as it was written, with stars for the secrets among its options. */
  get sql(): string {
    return hideInSql(textOf(this.#stages.statement.span));
  }

  get mode(): 'batch' | 'streaming' {
    return isBatch(this.#stages.session) ? 'batch' : 'streaming';
  }

  /** What an operator costs without its inputs, as the one number by which the search compares plans. */
  weightOf(node: PhysicalNode): number {
    const { setup } = this.#stages;
    return setup.costModel.weigh(ownCostOf(node, setup));
  }

  /** How many rows an operator gave, if the plan has been run by EXPLAIN ANALYZE. */
  actualRowsOf(node: PhysicalNode): number | undefined {
    return this.#stages.actualRows?.(node);
  }

  /** This plan with the rows that its operators gave in a run. Its text and pictures show them. */
  withActualRows(actualRows: ActualRows): Plan {
    return new Plan({ ...this.#stages, actualRows });
  }

  /** The optimized statement as SQL that keeps its join order. */
  toSql(dialect: SqlDialect): string {
    const { statement, session, bound } = this.#stages;
    return guarded(statement.span, () => toSql(this.physical, dialect, session, bound.columns));
  }

  /** The optimized batch plan as a Substrait plan, ready for `JSON.stringify`. */
  toSubstrait(settings?: SubstraitSettings): Record<string, unknown> {
    const { statement, session, planPreferring } = this.#stages;
    if (!isBatch(session))
      unsupported('a streaming plan in Substrait', undefined, "SET 'execution.runtime-mode' = 'batch'");
    return guarded(statement.span, () => {
      // Substrait has no operator that repeats a row.
      const repeats = nodesOf(this.physical).some(
        (node) => node.kind === 'Correlate' && isCallOf(node.generator, REPLICATE_ROWS),
      );
      const physical = repeats ? planPreferring(numberCopies) : this.physical;
      return toSubstrait(physical, session.catalog.current, settings);
    });
  }

  /** The text of EXPLAIN. */
  explain(...details: ExplainDetail[]): string {
    for (const detail of details) {
      if (DETAILS.includes(detail)) continue;
      const hint = didYouMean(String(detail), DETAILS) ?? `choose from ${DETAILS.join(', ')}`;
      if (Array.isArray(detail)) fail('USAGE', 'each detail is an argument of its own, and not in an array');
      fail('USAGE', `EXPLAIN has no detail '${detail}'`, undefined, hint);
    }
    const { statement, session, actualRows } = this.#stages;
    const advice = details.includes('PLAN_ADVICE') ? this.advice : undefined;
    const parallelism = Math.max(1, session.options.get(PARALLELISM));
    return guarded(statement.span, () =>
      explain({ logical: this.logical, physical: this.physical, advice, actualRows, parallelism }, details),
    );
  }
}
