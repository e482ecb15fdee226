import type { Advice } from '../advice/analyzer.ts';
import type { Rel } from '../rel/logical/index.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import type { ExplainDetail } from '../sql/syntax/index.ts';
import { printJobGraph } from './job-graph.ts';
import { printLogical } from './logical.ts';
import { type PhysicalStyle, printExecution, printPhysical } from './physical.ts';
import type { Term } from './tree.ts';

interface ExplainedPlan {
  /** As bound, before any rewrite. */
  readonly logical: readonly Rel[];
  readonly physical: readonly PhysicalNode[];
  readonly advice?: readonly Advice[];
  readonly actualRows?: PhysicalStyle['actualRows'];
  /** Shown by JSON_EXECUTION_PLAN. */
  readonly parallelism?: number;
}

/** The text of EXPLAIN. */
export function explain(plan: ExplainedPlan, details: readonly ExplainDetail[]): string {
  const { logical, physical, actualRows, parallelism = 1 } = plan;
  const style = { actualRows };
  const sections = [
    `== Abstract Syntax Tree ==\n${printLogical(logical)}`,
    details.includes('PLAN_ADVICE')
      ? `== Optimized Physical Plan With Advice ==\n${withAdvice(plan, details, style)}`
      : `== Optimized Physical Plan ==\n${printPhysical(physical, details, style)}`,
    `== Optimized Execution Plan ==\n${printExecution(physical)}`,
  ];
  if (details.includes('JSON_EXECUTION_PLAN')) {
    sections.push(`== Physical Execution Plan ==\n${printJobGraph(physical, parallelism)}\n`);
  }
  return sections.join('\n');
}

/** Advice that reads the same for several operators is listed once, under one number. */
function withAdvice(
  { physical, advice = [] }: ExplainedPlan,
  details: readonly ExplainDetail[],
  style: PhysicalStyle,
): string {
  const numbers = new Map<string, number>();
  const marks = new Map<PhysicalNode, Set<number>>();
  for (const each of advice) {
    const text = adviceText(each);
    const number = numbers.get(text) ?? numbers.size + 1;
    numbers.set(text, number);
    if (each.node && each.scope === 'NODE_LEVEL')
      marks.set(each.node, (marks.get(each.node) ?? new Set<number>()).add(number));
  }
  const leading = (node: PhysicalNode): Term[] => {
    const mark = marks.get(node);
    return mark ? [['advice', [...mark].join(', ')]] : [];
  };
  const list = [...numbers].map(([text, number]) => `advice[${number}]: ${text}`).join('\n');
  return `${printPhysical(physical, details, { ...style, leading })}\n${list || 'No available advice...'}\n`;
}

function adviceText(advice: Advice): string {
  const { kind, message, related, isFlinks, code, fix, file, line, column } = advice;
  const place = line ? ` at ${file ? `${file}:` : ''}${line}:${column}` : '';
  const remedy = isFlinks || !fix ? '' : `\n  ${code}${place}, fix: ${fix}`;
  if (!related) return `[${kind}] ${message}${remedy}`;
  const trailing: PhysicalStyle['trailing'] = (node, print) => {
    const keys = related.upsertKeysOf?.(node) ?? [];
    return keys.length > 0 ? [['upsertKeys', keys.map((key) => `[${print.outputs(key)}]`).join(', ')]] : [];
  };
  const plan = printPhysical(related.plan, ['CHANGELOG_MODE'], { trailing });
  return `[${kind}] ${message}${remedy}\n\nrelated rel plan:\n${plan}`;
}
