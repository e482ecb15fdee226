// Finds plans on which a rule fires. Only the rule's pattern, or the functions that it looks at, steer the search.
import type { Options } from '../options/option.ts';
import { conjunctsOf } from '../rel/expr/build.ts';
import type { Expr } from '../rel/expr/expr.ts';
import { dependentJoin, extend, filter, type Rel, type Root } from '../rel/logical/index.ts';
import { isNullable, notNullColumns } from '../rel/properties/index.ts';
import { matches } from '../search/pattern.ts';
import type { ExpressionRule, Pass, Rule, RuleContext } from '../search/rule.ts';
import type { Draft } from './draft.ts';
import { functionsOf, generateCallOf } from './expressions.ts';
import { resultOver } from './operators.ts';
import { arbitraryEstimator } from './perturb.ts';
import { generatePlan } from './plans.ts';

export type AnyRule = Rule | ExpressionRule | Pass;

/** A plan that a rule may apply to. */
interface Opportunity {
  readonly before: Rel;
  /** Undefined when the rule does not fire. */
  rewrite(): Rel | undefined;
  /** Puts the plan, before or after, in a query that gives it the outer columns that it reads. */
  enclose?(plan: Rel): Rel;
}

export function generateOpportunity(draft: Draft, rule: AnyRule, options: Options): Opportunity | undefined {
  if (rule.kind === 'expression') return forExpressionRule(draft, rule, options);
  const context: RuleContext = {
    columns: draft.columns,
    options,
    estimator: arbitraryEstimator(draft.choices.part('salt', () => draft.choices.between(0, 63))),
  };
  return rule.kind === 'rule' ? forRule(draft, rule, context) : forPass(draft, rule, context);
}

const depthUpTo = ({ choices }: Draft, least: number, most: number): number =>
  choices.part('depth', () => choices.between(least, most));

function forRule(draft: Draft, rule: Rule, context: RuleContext): Opportunity | undefined {
  const { choices } = draft;
  const around = choices.part('around', () => (choices.chance(10) ? draft.plan([], 0) : undefined));
  const before = generatePlan(draft, rule.pattern, around?.columns ?? [], depthUpTo(draft, 0, 2));
  if (!matches(rule.pattern, before)) return;
  return {
    before,
    rewrite: () => rule.apply(before, context),
    enclose: (plan) => (around && !before.outerColumns.isEmpty ? dependentJoin('inner', around, plan, []) : plan),
  };
}

export function generateQuery(draft: Draft): Root {
  const input = draft.plan([], depthUpTo(draft, 2, 4));
  return draft.choices.part('Result', () => resultOver(draft, input));
}

function forPass(draft: Draft, pass: Pass, context: RuleContext): Opportunity {
  const before = generateQuery(draft);
  return { before, rewrite: () => pass.run([before], context)[0] };
}

function forExpressionRule(draft: Draft, rule: ExpressionRule, options: Options): Opportunity | undefined {
  const { choices } = draft;
  const functions = functionsOf(draft).filter((fn) => rule.appliesTo(fn));
  if (functions.length === 0) return;
  const input = draft.plan([], depthUpTo(draft, 0, 1));
  const site = { columns: input.columns, outer: [], depth: 0 };
  const call = choices.part('call', () => generateCallOf(draft, choices.named(functions), site, choices.between(0, 2)));
  if (call?.kind !== 'Call' || !rule.appliesTo(call.fn)) return;
  const isCondition = call.type.kind === 'BOOLEAN' && choices.part('place', () => choices.chance(50));
  const column = draft.columns.create('y', call.type);
  const planOf = (expr: Expr): Rel =>
    isCondition ? filter(input, conjunctsOf(expr)) : extend(input, [{ column, expr }]);
  const scope = { isCondition, options, isNullable: (expr: Expr): boolean => isNullable(expr, notNullColumns(input)) };
  return {
    before: planOf(call),
    rewrite() {
      const replacement = rule.apply(call, scope);
      return replacement && replacement !== call ? planOf(replacement) : undefined;
    },
  };
}
