// Finds the rules that may apply. Lists of rules outlive statements, and so do their indexes.
import type { Options } from '../options/option.ts';
import { DISABLED_RULES } from '../options/planner.ts';
import type { ScalarFunction } from '../rel/functions/function.ts';
import { memoize, TupleCache } from '../support/cache.ts';
import type { Implementation } from './implementation.ts';
import type { Kind, Pattern } from './pattern.ts';
import type { ExpressionRule, Rule } from './rule.ts';

export function isEnabled(rule: { readonly name: string; readonly isRequired?: boolean }, options: Options): boolean {
  return rule.isRequired === true || !options.get(DISABLED_RULES).includes(rule.name);
}

/** The enabled rules, in their given order, by the kind of operator or the function that they can start at. */
interface RuleIndex {
  forKind(kind: Kind): readonly Rule[];
  /** Undefined when there is no expression rule. */
  readonly forFunction: ((fn: ScalarFunction) => readonly ExpressionRule[]) | undefined;
}

const indexes = new TupleCache<object, RuleIndex>();

export function indexRules(rules: readonly (Rule | ExpressionRule)[], options: Options): RuleIndex {
  return indexes.get([rules, options.get(DISABLED_RULES)], () => {
    const enabled = rules.filter((rule) => isEnabled(rule, options));
    const onCalls = enabled.filter((rule) => rule.kind === 'expression');
    return {
      forKind: indexByKind(enabled.filter((rule) => rule.kind === 'rule')),
      forFunction: onCalls.length > 0 ? memoize((fn) => onCalls.filter((rule) => rule.appliesTo(fn))) : undefined,
    };
  });
}

export const indexImplementations = memoize(indexByKind<Implementation>);

function indexByKind<R extends { readonly pattern: Pattern }>(rules: readonly R[]): (kind: Kind) => readonly R[] {
  const index = new Map<Kind, readonly R[]>();
  return (kind) => {
    let found = index.get(kind);
    if (!found) {
      found = rules.filter(({ pattern }) => pattern.kinds?.includes(kind) ?? true);
      index.set(kind, found);
    }
    return found;
  };
}
