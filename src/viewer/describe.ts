import type { Plan } from '../environment/plan.ts';
import { trace } from '../framework/trace.ts';
import { expressionChange, logicalGraph, planChange } from './logical-graph.ts';
import { physicalGraph } from './physical-graph.ts';
import type { Picture, Rewrite } from './picture.ts';
import { inWords } from './summary.ts';

/** Generated SQL can set off tens of thousands of rewrites, and each would add two graphs to the page. */
const MAX_REWRITES = 500;

export function pictureOf(plan: Plan): Picture {
  const { steps } = trace(plan);
  const rewrites = steps.slice(0, MAX_REWRITES).map((step): Rewrite => {
    const change =
      step.kind === 'expression'
        ? expressionChange(step.before, step.after)
        : planChange([step.before].flat(), [step.after].flat());
    return {
      phase: step.kind === 'exploration' ? 'Offered to the search' : inWords(step.phase),
      rule: step.rule,
      ...change,
    };
  });
  return {
    sql: plan.sql,
    mode: plan.mode,
    text: plan.explain('ESTIMATED_COST', 'CHANGELOG_MODE', 'PLAN_ADVICE'),
    ...physicalGraph(plan),
    written: logicalGraph(plan.logical),
    rewritten: logicalGraph(plan.normalized),
    rewrites,
    omittedRewrites: steps.length - rewrites.length,
  };
}
