import { Definition, type Reference, type Rel, type Root, reference } from '../rel/logical/index.ts';
import { visitPlans } from '../rel/transform.ts';
import { isStackOverflow } from '../support/error.ts';
import { mapShared } from '../support/lists.ts';
import { applyRule, blame, failToSettle } from './guard.ts';
import type { Observer } from './observer.ts';
import { inputsMatch, type Kind } from './pattern.ts';
import type { Fixpoint, Phase } from './program.ts';
import type { Pass, Rule, RuleContext } from './rule.ts';
import { indexRules, isEnabled } from './rule-index.ts';
import { Simplifier } from './simplifier.ts';

/** Far more than a plan needs at one place, even one that takes thousands of subqueries out of a SELECT one by one. */
const MAX_FIRINGS_IN_A_ROW = 50_000;

/** Brings a statement's plans to their normal form. */
export function rewrite(
  roots: readonly Root[],
  phases: readonly Phase[],
  context: RuleContext,
  observer?: Observer,
): readonly Root[] {
  let plans = roots;
  for (const phase of phases) {
    observer?.phaseStarted?.(phase.name, plans);
    if (phase.kind === 'fixpoint') plans = new Rewriter(phase, context, observer).run(plans);
    else if (isEnabled(phase, context.options)) plans = runPass(phase, plans, context, observer);
  }
  return plans;
}

function runPass(pass: Pass, roots: readonly Root[], context: RuleContext, observer?: Observer): readonly Root[] {
  let result: readonly Root[];
  try {
    result = pass.run(roots, context);
  } catch (error) {
    throw blame(`Rule ${pass.name}`, error);
  }
  if (result !== roots) observer?.passRan?.(pass.name, roots, result);
  return result;
}

function countNodes(roots: readonly Root[]): number {
  let count = 0;
  visitPlans(roots, () => count++);
  return count;
}

/** Applies rules until none fires. It goes from the top, so a filter sinks to its scan in one descent. */
class Rewriter {
  private readonly rulesFor: (kind: Kind) => readonly Rule[];
  private readonly simplifier: Simplifier | undefined;
  private readonly normal = new Set<Rel>();
  private readonly definitions = new Map<Definition, Definition>();
  private readonly normalizeInput = this.normalize.bind(this);
  private lastRule = '';
  private firingsOfLastRule = 0;

  constructor(
    phase: Fixpoint,
    private readonly context: RuleContext,
    private readonly observer?: Observer,
  ) {
    const { forKind, forFunction } = indexRules(phase.rules, context.options);
    this.rulesFor = forKind;
    this.simplifier = forFunction && new Simplifier(forFunction, context.options, observer);
  }

  run(roots: readonly Root[]): readonly Root[] {
    try {
      return mapShared(roots, (root) => this.normalize(root) as Root);
    } catch (error) {
      // A rule that wraps its own result overflows the stack, having fired more often than there were nodes to fire on.
      if (isStackOverflow(error) && this.firingsOfLastRule > 2 * countNodes(roots)) failToSettle(this.lastRule);
      throw error;
    }
  }

  private normalize(plan: Rel): Rel {
    let node = plan;
    for (let firings = 0; !this.normal.has(node); firings++) {
      if (firings > MAX_FIRINGS_IN_A_ROW) failToSettle(this.lastRule);
      const simplified = this.simplifier?.simplifyNode(node) ?? node;
      node = this.fireOne(simplified) ?? this.normalizeBelow(simplified);
      if (node === simplified) this.normal.add(node);
    }
    return node;
  }

  private normalizeBelow(node: Rel): Rel {
    return node.kind === 'Reference' ? this.normalizeDefinition(node) : node.mapInputs(this.normalizeInput);
  }

  private normalizeDefinition(use: Reference): Reference {
    const { definition } = use;
    let normal = this.definitions.get(definition);
    if (!normal) {
      const plan = this.normalize(definition.plan);
      normal = plan === definition.plan ? definition : new Definition(definition.name, plan, definition.columns);
      this.definitions.set(definition, normal);
    }
    return normal === definition ? use : reference(normal, use.columns, use.notes);
  }

  private fireOne(node: Rel): Rel | undefined {
    for (const rule of this.rulesFor(node.kind)) {
      const result = inputsMatch(rule.pattern, node) ? applyRule(rule, node, this.context) : undefined;
      if (result === undefined) continue;
      this.firingsOfLastRule = rule.name === this.lastRule ? this.firingsOfLastRule + 1 : 1;
      this.lastRule = rule.name;
      this.observer?.ruleFired?.(rule.name, node, result);
      return result;
    }
    return undefined;
  }
}
