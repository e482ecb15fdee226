import type { Advice } from '../advice/analyzer.ts';
import type { Estimator } from '../cost/estimator.ts';
import { guarded } from '../environment/guard.ts';
import { advise, bind, setupOf } from '../environment/planner.ts';
import { programOf } from '../environment/program.ts';
import type { Session } from '../environment/session.ts';
import { isPlannable } from '../environment/statements/execute.ts';
import { type BuiltStatement, sessionOf, type TableEnvironment } from '../environment/table-environment.ts';
import { printLogical } from '../explain/logical.ts';
import { printPhysical } from '../explain/physical.ts';
import { type Rel, RelNode, type Root } from '../rel/logical/index.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { columnFactoryFor } from '../rel/transform.ts';
import { optimize } from '../search/optimize.ts';
import { rewrite } from '../search/rewriter.ts';
import { parseStatement } from '../sql/parse.ts';
import type { ExplainDetail, Statement } from '../sql/syntax/index.ts';
import { fail } from '../support/error.ts';

/** The stages of planning, one at a time. Each is a pure function, with the environment as it was when this was made. */
export class Planner {
  readonly #session: Session;

  constructor(env: TableEnvironment) {
    this.#session = sessionOf(env);
  }

  parse(sql: string): Statement {
    if (typeof sql !== 'string') fail('USAGE', `SQL must be a string, not ${typeof sql}`);
    return guarded(undefined, () => parseStatement({ text: sql }));
  }

  /** Resolves names and types. There is one root for a query, and one for each INSERT. */
  bind(source: string | Statement | BuiltStatement): readonly Root[] {
    if (typeof source !== 'string' && (typeof source !== 'object' || source === null))
      fail('USAGE', `${source} cannot be bound`);
    const statement =
      typeof source === 'string' ? this.parse(source) : 'toStatement' in source ? source.toStatement() : source;
    if (!isPlannable(statement))
      fail('INVALID', 'only a query, an INSERT or a statement set can be bound', statement.span);
    return guarded(statement.span, () => bind(statement, this.#session).roots);
  }

  /** Runs the program's phases, which bring plans to their normal form. */
  rewrite(roots: readonly Root[]): readonly Root[] {
    return this.#stage(roots, () => {
      const { options, estimator } = setupOf(this.#session);
      return rewrite(roots, programOf(this.#session).phases, { columns: columnFactoryFor(roots), options, estimator });
    });
  }

  /** Orders the joins of rewritten plans, chooses their operators by cost and, for streams, infers changelog modes. */
  search(roots: readonly Root[]): readonly PhysicalNode[] {
    return this.#stage(
      roots,
      () => optimize(roots, { ...programOf(this.#session), phases: [] }, setupOf(this.#session)).physical,
    );
  }

  advise(physical: readonly PhysicalNode[]): readonly Advice[] {
    return guarded(undefined, () => advise(physical, this.#session, setupOf(this.#session)));
  }

  /** A new estimator, for the relations of one statement. */
  estimator(): Estimator {
    return setupOf(this.#session).estimator;
  }

  #stage<T>(roots: readonly Root[], work: () => T): T {
    if (
      !Array.isArray(roots) ||
      !roots.every((root: Rel) => root instanceof RelNode && (root.kind === 'Result' || root.kind === 'Sink'))
    )
      fail('USAGE', 'this stage takes an array of roots, as bind gives');
    return guarded(roots[0]?.notes.span, work);
  }
}

/** Logical or physical operators as trees of text, in the notation of EXPLAIN. */
export function printPlan(
  plan: Rel | PhysicalNode | readonly Rel[] | readonly PhysicalNode[],
  ...details: Extract<ExplainDetail, 'ESTIMATED_COST' | 'CHANGELOG_MODE'>[]
): string {
  const roots: readonly (Rel | PhysicalNode)[] = Array.isArray(plan) ? plan : [plan];
  if (!roots.every((root) => Array.isArray(root?.inputs)))
    fail('USAGE', 'printPlan takes operators, such as plan.physical');
  return guarded(undefined, () =>
    roots[0] instanceof RelNode
      ? printLogical(roots as readonly Rel[])
      : printPhysical(roots as readonly PhysicalNode[], details),
  );
}
