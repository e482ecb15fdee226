import { compileExpr } from '../rel/expr/compile.ts';
import { type Column, type Expr, isDeterministic, type Subquery } from '../rel/expr/expr.ts';
import type { Evaluator, Runtime } from '../rel/functions/function.ts';
import type { Rel } from '../rel/logical/index.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import type { Table } from '../rel/table.ts';
import type { Row, Value } from '../rel/values/value.ts';
import type { Zoned } from '../rel/values/zones.ts';
import { getOrAdd } from '../support/cache.ts';
import { fail, unsupported } from '../support/error.ts';
import { keyOf, missingColumn, pick, type Relation } from './relation.ts';

/** Computes an operator that an engine has added. Its rows have a value for each of the node's columns. */
export type OperatorEvaluator = (node: Rel | PhysicalNode, inputs: readonly Relation[], scope: Scope) => readonly Row[];

/** All that a plan's rows depend on. */
export interface World {
  /** Each row has a value for each of the table's fields. */
  rowsOf(table: Table): readonly Row[];
  readonly runtime: Runtime;
  readonly parameters?: readonly Value[];
  /** An engine's own operators, by kind. */
  readonly operators?: Readonly<Record<string, OperatorEvaluator>>;
  /** Orders rows whose order can show in the result although the plan leaves it open. By default, as they came. */
  breakTie?(tied: readonly Row[]): readonly Row[];
}

/** For a run that starts now. */
export const runtimeIn = ({ timeZone }: Zoned): Runtime => ({ timeZone, now: Date.now(), random: Math.random });

type Predicate = (row: Row) => boolean;

/** Where an operator runs: in a world and, inside a subquery, for one row of each query around it. */
export class Scope {
  constructor(
    readonly world: World,
    private readonly evaluatePlan: (plan: Rel, scope: Scope) => Relation,
    private readonly outer: ReadonlyMap<number, Value> = new Map(),
  ) {}

  evaluate(plan: Rel): Relation {
    return this.evaluatePlan(plan, this);
  }

  /** The scope of a plan that may read `row`. */
  inside(columns: readonly Column[], row: Row): Scope {
    const outer = new Map(this.outer);
    for (const [i, { id }] of columns.entries()) outer.set(id, row[i]);
    return new Scope(this.world, this.evaluatePlan, outer);
  }

  /** Makes expressions into functions of a row that has `columns`. */
  compile(exprs: readonly Expr[], columns: readonly Column[]): Evaluator<Row>[] {
    const positions = new Map(columns.map(({ id }, i) => [id, i]));
    const read = (column: Column): Evaluator<Row> => {
      const position = positions.get(column.id);
      if (position !== undefined) return (row) => row[position];
      const value = this.outer.get(column.id);
      return value === undefined ? missingColumn(column) : () => value;
    };
    return exprs.map((expr) =>
      compileExpr(expr, read, this.world.runtime, (special) =>
        special.kind === 'Subquery' ? this.subquery(special, columns) : () => this.parameter(special.index),
      ),
    );
  }

  projection(exprs: readonly Expr[], columns: readonly Column[]): (row: Row) => Row {
    const evaluators = this.compile(exprs, columns);
    return (row) => evaluators.map((evaluator) => evaluator(row));
  }

  /** Tries the conjuncts in order, and stops at the first that is not TRUE. */
  predicate(conjuncts: readonly Expr[], columns: readonly Column[]): Predicate {
    const evaluators = this.compile(conjuncts, columns);
    return (row) => evaluators.every((evaluator) => evaluator(row) === true);
  }

  breakTie(tied: readonly Row[]): readonly Row[] {
    return (tied.length > 1 && this.world.breakTie?.(tied)) || tied;
  }

  custom(node: Rel | PhysicalNode, inputs: readonly Relation[]): readonly Row[] {
    const evaluator = this.world.operators?.[node.kind];
    return evaluator
      ? evaluator(node, inputs, this)
      : unsupported(`running ${node.kind === 'Match' ? 'MATCH_RECOGNIZE' : node.kind} in memory`, node.notes.span);
  }

  /** The rows of a plan for each row that it may read. Unless it is random, it runs once for the same values. */
  dependent(plan: Rel, columns: readonly Column[]): (row: Row) => Relation {
    const run = (row: Row): Relation => this.inside(columns, row).evaluate(plan);
    if (!isDeterministic(plan)) return run;
    const known = new Map<string, Relation>();
    return (row) => {
      const key = keyOf(row.filter((_, i) => plan.outerColumns.has(columns[i])));
      return getOrAdd(known, key, () => run(row));
    };
  }

  private parameter(index: number): Value {
    const value = this.world.parameters?.[index];
    return value === undefined ? fail('USAGE', `Parameter ${index + 1} has no value`) : value;
  }

  private subquery({ plan, test, span }: Subquery, columns: readonly Column[]): Evaluator<Row> {
    const relationFor = this.dependent(plan, columns);
    switch (test.kind) {
      case 'exists':
        return (row) => relationFor(row).rows.length > 0;
      case 'scalar':
        return (row) => {
          const { rows } = pick(relationFor(row), [test.value]);
          if (rows.length > 1) fail('RUNTIME', 'A subquery used as a value gave more than one row', span);
          return rows.length === 0 ? null : rows[0][0];
        };
      case 'any': {
        const [condition] = this.compile([test.condition], columns.concat(plan.columns));
        return (row) => {
          const truths = relationFor(row).rows.map((inner) => condition(row.concat(inner)));
          return truths.includes(true) || (truths.includes(null) ? null : false);
        };
      }
    }
  }
}
