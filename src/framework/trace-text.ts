import { drawGrid } from '../environment/grid.ts';
import { printLogical } from '../explain/logical.ts';
import { physicalBoxes } from '../explain/physical.ts';
import { PhysicalPrinter } from '../explain/printers.ts';
import { type Box, labelText } from '../explain/tree.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { sum } from '../support/lists.ts';
import type { Contender, Decision } from './decisions.ts';
import { diffLines } from './diff.ts';
import type { Trace, TraceStep } from './trace.ts';

const SLOWEST_SHOWN = 10;

export function printTrace({ phases, steps, rules, decisions }: Trace): string {
  const grid = (names: string[], rows: (string | number)[][]): string =>
    drawGrid(
      names.map((name, i) => ({ name, alignRight: i > 0 })),
      rows.map((row) => row.map(String)),
    );
  const times = [...phases, { name: 'all', ms: sum(phases, ({ ms }) => ms) }].map(({ name, ms }) => [
    name,
    ms.toFixed(2),
  ]);
  const figures = rules
    .filter(({ fired }, i) => fired > 0 || i < SLOWEST_SHOWN)
    .map(({ name, tried, fired, ms }) => [name, tried, fired, ms.toFixed(2)]);
  return [
    '== Rewrites ==',
    ...steps.map(
      (step, i) => `${i + 1}. ${step.rule}${step.rule === step.phase ? '' : ` (${step.phase})`}\n${changeOf(step)}`,
    ),
    '== Decisions ==',
    ...decisions.map(printDecision),
    '== Time ==',
    grid(['phase', 'ms'], times),
    grid(['rule', 'tried', 'fired', 'ms'], figures),
  ].join('\n\n');
}

function changeOf(step: TraceStep): string {
  if (step.kind !== 'expression')
    return (
      diffLines(printLogical(step.before), printLogical(step.after)) ||
      '  (only the ids or the order of columns changed)'
    );
  const print = new PhysicalPrinter('physical', new Map(), new Map());
  return `- ${print.expr(step.before)}\n+ ${print.expr(step.after)}`;
}

function printDecision({ candidates }: Decision): string {
  const best = candidates[0].cost;
  const verdict = ({ cost, lostOn }: Contender, i: number): string => {
    if (!lostOn) return i === 0 ? 'won' : 'tied, and came later';
    const ratio = cost / best;
    const margin =
      ratio < 1.01 || best === 0 ? `${(cost - best).toPrecision(3)} more` : `${ratio.toFixed(2)} times as much`;
    return `${margin}, mostly in ${lostOn}`;
  };
  const outlines = distinctOutlines(candidates.map(({ plan }) => plan));
  return candidates
    .map(
      (each, i) => `${i === 0 ? '*' : ' '} ${outlines[i]}\n    cost ${each.cost.toPrecision(4)}: ${verdict(each, i)}`,
    )
    .join('\n');
}

const MAX_DEPTH = 5;

/** Each plan's top operator, with as many of those below it as it takes to tell it from the others. */
function distinctOutlines(plans: readonly PhysicalNode[]): string[] {
  const boxes = plans.map(physicalBoxes('physical'));
  return boxes.map((box) => {
    let depth = 1;
    const hasTwin = (): boolean =>
      boxes.some((other) => other !== box && outline(other, depth) === outline(box, depth));
    while (depth < MAX_DEPTH && hasTwin()) depth++;
    return outline(box, depth);
  });
}

function outline({ name, terms, inputs }: Box, depth: number): string {
  const own = labelText({ name, terms: terms.filter(([key]) => key !== 'select') });
  return inputs.length === 0 ? own : `${own} over ${below(inputs, depth)}`;
}

function below(boxes: readonly Box[], depth: number): string {
  const sketch = ({ name, terms, inputs }: Box): string => {
    const detail = terms.find(([key]) => key === 'distribution' || key === 'fields');
    return `${name}${detail ? ` ${detail[1]}` : ''}${depth > 1 && inputs.length > 0 ? ` (${below(inputs, depth - 1)})` : ''}`;
  };
  return boxes.map(sketch).join('; ');
}
