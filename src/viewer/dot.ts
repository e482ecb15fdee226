import type { Plan } from '../environment/plan.ts';
import { diagramOf, TONES } from './diagram.ts';

/** Graphviz reads backslash escapes and HTML entities in a quoted label. */
const quoted = (lines: readonly string[]): string =>
  `"${lines.map((line) => line.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;')).join('\\n')}"`;

export function writeDot(plans: readonly Plan[]): string {
  const { nodes, edges } = diagramOf(plans);
  const statements = [
    'ordering=out',
    'node [shape=box, style="rounded,filled", fontname="Helvetica", fontsize=11, margin="0.15,0.08"]',
    `edge [dir=back, arrowsize=0.6, color="${TONES.plain.stroke}", fontname="Helvetica", fontsize=9]`,
    ...nodes.map(
      ({ id, lines, tone }) =>
        `${id} [label=${quoted(lines)}, fillcolor="${TONES[tone].fill}", color="${TONES[tone].stroke}"]`,
    ),
    ...edges.map(
      ({ reader, input, label, width }) => `${reader} -> ${input} [label=${quoted([`  ${label}`])}, penwidth=${width}]`,
    ),
  ];
  return `digraph plan {\n${statements.map((statement) => `  ${statement};\n`).join('')}}\n`;
}
