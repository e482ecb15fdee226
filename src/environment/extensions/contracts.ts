// Holds an extension's code to its contracts. The built-in rules are checked by tests, and pay nothing for this.
import { type Rel, RelNode } from '../../rel/logical/index.ts';
import { sameType } from '../../rel/types/type.ts';
import { blame, failToSettle } from '../../search/guard.ts';
import type { Enforcer, Implementation } from '../../search/implementation.ts';
import type { Program } from '../../search/program.ts';
import type { ExpressionRule, Pass, Rule } from '../../search/rule.ts';
import { getOrAdd } from '../../support/cache.ts';
import { fail } from '../../support/error.ts';
import { sameItems } from '../../support/lists.ts';

/** Runs an extension's code. If that throws, the error says whose it was. */
export function blaming<T>(culprit: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw blame(culprit, error);
  }
}

const broke = (name: string, fault: string): never => fail('EXTENSION', `Rule ${name} ${fault}`);

/** That it keeps the set of columns is checked for every rule, by the rewriter. */
const checkedRule = (rule: Rule): Rule => ({
  ...rule,
  apply(node, context) {
    const result = rule.apply(node, context);
    if (result === undefined) return result;
    if (!(result instanceof RelNode)) broke(rule.name, 'returned neither an operator nor undefined');
    const retyped = result.columns.find(({ id, type }) =>
      node.columns.some((old) => old.id === id && !sameType(old.type, type)),
    );
    if (retyped) broke(rule.name, `changed the type of the column ${retyped.name}`);
    return result.outerColumns.isSubsetOf(node.outerColumns)
      ? result
      : broke(rule.name, 'reads a column that no input provides');
  },
});

const checkedExpressionRule = (rule: ExpressionRule): ExpressionRule => ({
  ...rule,
  apply(call, scope) {
    const result = rule.apply(call, scope);
    return result === undefined || (result?.type && sameType(result.type, call.type))
      ? result
      : broke(rule.name, `changed the type of a call of ${call.fn.name}`);
  },
});

/** How long a chain of forms an exploration may make, each from the one before. */
const MAX_GENERATIONS = 200;

function checkedExploration(given: Rule): Rule {
  const rule = checkedRule(given);
  const byStatement = new WeakMap<object, Map<number, number>>();
  return {
    ...rule,
    apply(node, context) {
      const result = rule.apply(node, context);
      const generations = getOrAdd(byStatement, context.columns, () => new Map<number, number>());
      const generation = result ? getOrAdd(generations, result.hash, () => (generations.get(node.hash) ?? 0) + 1) : 0;
      return generation > MAX_GENERATIONS ? failToSettle(rule.name) : result;
    },
  };
}

const checkedPass = (pass: Pass): Pass => ({
  ...pass,
  run(roots, context) {
    const result = pass.run(roots, context);
    const isAlike = (a: Rel, b: Rel): boolean =>
      a?.kind === b.kind && sameItems(a.columns, b.columns, (x, y) => sameType(x.type, y.type));
    return Array.isArray(result) && sameItems(result, roots, isAlike)
      ? result
      : broke(pass.name, "changed the statement's roots or their columns");
  },
});

const checkedImplementation = (rule: Implementation): Implementation => ({
  ...rule,
  apply(node, context) {
    const offered = rule.apply(node, context);
    const isWhole =
      Array.isArray(offered) &&
      offered.every((each) => each?.operator?.kind && each.delivers && Array.isArray(each.inputs));
    return isWhole ? offered : broke(rule.name, 'must return an array of { operator, delivers, inputs }');
  },
});

const checkedEnforcer = (enforcer: Enforcer): Enforcer => ({
  ...enforcer,
  enforce: (...args) => blaming(`Enforcer ${enforcer.name}`, () => enforcer.enforce(...args)),
});

/** `program` with a check around each of its parts that `base` lacks. */
export function withContracts(program: Program, base: Program): Program {
  const inPhases = base.phases.flatMap((phase): readonly object[] =>
    phase.kind === 'pass' ? [phase] : [phase, ...phase.rules],
  );
  const trusted = new Set([...inPhases, ...base.explorations, ...base.implementations, ...base.enforcers]);
  const checking = <T extends object>(parts: readonly T[], check: (part: T) => T): T[] =>
    parts.map((part) => (trusted.has(part) ? part : check(part)));
  return {
    ...program,
    phases: checking(program.phases, (phase) =>
      phase.kind === 'pass'
        ? checkedPass(phase)
        : {
            ...phase,
            rules: checking(phase.rules, (rule) =>
              rule.kind === 'rule' ? checkedRule(rule) : checkedExpressionRule(rule),
            ),
          },
    ),
    explorations: checking(program.explorations, checkedExploration),
    implementations: checking(program.implementations, checkedImplementation),
    enforcers: checking(program.enforcers, checkedEnforcer),
  };
}
