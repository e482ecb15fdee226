import type { Plan } from '../environment/plan.ts';
import { diagramOf, TONES } from './diagram.ts';

/**
 * Mermaid reads HTML, Markdown, directives, icons and formulas in a label, so only what is known to be harmless is
 * written as it is. An underscore inside a word and a point inside a number are.
 */
const SPECIAL = /(?<![a-z\d])_|_(?![a-z\d])|\.(?!\d)|[^\p{L}\p{N} _.,=()+/'…-]/giu;

/** It looks for formulas (`$$`) and icons (`fa:fa-`) after decoding, so an invisible character breaks those up. */
const escaped = (line: string): string =>
  line.replace(/\$(?=\$)|:(?=fa-)/g, '$&\u2060').replace(SPECIAL, (character) => `#${character.codePointAt(0)};`);

const quoted = (lines: readonly string[]): string => `"${lines.map(escaped).join('<br/>')}"`;

export function writeMermaid(plans: readonly Plan[]): string {
  const { nodes, edges } = diagramOf(plans);
  const statements = [
    ...nodes.map(({ id, lines, tone }) => `${id}[${quoted(lines)}]${tone === 'plain' ? '' : `:::${tone}`}`),
    ...edges.map(({ reader, input, label }) => `${input} -->|${quoted([label])}| ${reader}`),
    ...edges.map(({ width }, i) => `linkStyle ${i} stroke-width:${width}px`),
    ...(['hot', 'warning'] as const).map(
      (tone) => `classDef ${tone} fill:${TONES[tone].fill},stroke:${TONES[tone].stroke},color:#000`,
    ),
  ];
  return `flowchart BT\n${statements.map((statement) => `  ${statement}\n`).join('')}`;
}
