import type { Estimator } from '../cost/estimator.ts';
import type { Options } from '../options/option.ts';
import type { Call, ColumnFactory, Expr } from '../rel/expr/expr.ts';
import type { ScalarFunction } from '../rel/functions/function.ts';
import type { Rel, Root } from '../rel/logical/index.ts';
import { type Pattern, spreadMatch } from './pattern.ts';

export interface RuleContext {
  /** The source of new column ids. */
  readonly columns: ColumnFactory;
  readonly options: Options;
  readonly estimator: Estimator;
}

interface Named {
  readonly name: string;
  /** Without it some queries have no physical plan, so it cannot be switched off. */
  readonly isRequired?: boolean;
}

/**
 * Replaces a relation by one with the same rows and the same columns, by id and type, in any order.
 * It may remove a run-time error but never add one, and never changes how often a row meets a non-deterministic call.
 */
export interface Rule extends Named {
  readonly kind: 'rule';
  readonly pattern: Pattern;
  /** Given a node that matches the pattern. Undefined when the rule does not apply after all. */
  apply(node: Rel, context: RuleContext): Rel | undefined;
}

export function rule<Nodes extends readonly Rel[]>(
  name: string,
  pattern: Pattern<Nodes>,
  rewrite: (...args: [...Nodes, RuleContext]) => Rel | undefined,
): Rule {
  return { kind: 'rule', name, pattern, apply: spreadMatch(pattern, rewrite) };
}

/** Where an expression stands. */
export interface ExpressionScope {
  /** Only TRUE matters here, so NULL and FALSE may stand in for each other: in a filter, or in an AND or OR of one. */
  readonly isCondition: boolean;
  isNullable(expr: Expr): boolean;
  readonly options: Options;
}

/** Replaces a call, whose arguments are already simplified, by an expression of the same type and value. */
export interface ExpressionRule extends Named {
  readonly kind: 'expression';
  /** Which functions' calls it looks at. Asked once a function. */
  appliesTo(fn: ScalarFunction): boolean;
  apply(call: Call, scope: ExpressionScope): Expr | undefined;
}

export function expressionRule(
  name: string,
  functions: readonly ScalarFunction[] | ((fn: ScalarFunction) => boolean),
  apply: ExpressionRule['apply'],
): ExpressionRule {
  const appliesTo =
    typeof functions === 'function' ? functions : (fn: ScalarFunction): boolean => functions.includes(fn);
  return { kind: 'expression', name, appliesTo, apply };
}

/** A rewrite that needs to see all of a statement's plans at once, as column pruning does. */
export interface Pass extends Named {
  readonly kind: 'pass';
  /** The same array when nothing changed. */
  run(roots: readonly Root[], context: RuleContext): readonly Root[];
}

export const pass = (name: string, run: Pass['run']): Pass => ({ kind: 'pass', name, run });

export const required = <R extends Named>(rule: R): R => ({ ...rule, isRequired: true });
