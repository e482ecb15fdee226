// Plans as trees of text, whatever their operators.

export type Term = readonly [key: string, value: string];

/** One operator's line: `Name(key=[value], ...)`. */
export interface Label {
  readonly name: string;
  readonly terms: readonly Term[];
}

/** An operator ready to print. Boxes that share an input share its box. */
export interface Box extends Label {
  /** Follows the closing parenthesis. */
  readonly suffix?: string;
  readonly inputs: readonly Box[];
  /** How many lines it takes with every shared input written out in full. */
  readonly size: number;
}

/** A shared subplan of more lines than this is never written twice: stacked views would take exponential space. */
export const MAX_REPEATED_SIZE = 300;

/** Terms by key, in order. Those that are undefined are left out. */
export type Terms = Readonly<Record<string, string | number | boolean | undefined>>;

export function label(name: string, terms: Terms): Label {
  const given = Object.entries(terms).filter(([, value]) => value !== undefined);
  return { name, terms: given.map(([key, value]) => [key, String(value)]) };
}

export function box({ name, terms }: Label, inputs: readonly Box[], suffix?: string): Box {
  return { name, terms, suffix, inputs, size: inputs.reduce((size, input) => size + input.size, 1) };
}

export function labelText({ name, terms }: Label): string {
  return terms.length === 0 ? name : `${name}(${terms.map(([key, value]) => `${key}=[${value}]`).join(', ')})`;
}

function sharedBoxes(roots: readonly Box[]): Set<Box> {
  const seen = new Set<Box>();
  const shared = new Set<Box>();
  const pending = [...roots];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (seen.has(next)) shared.add(next);
    else for (const input of next.inputs) pending.push(input);
    seen.add(next);
  }
  return shared;
}

/** Draws each root as a tree. A shared subplan of more than `maxRepeated` lines is drawn once and then referred to. */
export function drawTrees(roots: readonly Box[], maxRepeated: number = MAX_REPEATED_SIZE): string {
  const shared = sharedBoxes(roots);
  const reuseIds = new Map<Box, number>();
  const lines: string[] = [];

  function draw(node: Box, branch: string, indent: string): void {
    if (reuseIds.has(node)) {
      lines.push(`${branch}Reused(reference_id=[${reuseIds.get(node)}])`);
      return;
    }
    const isReused = shared.has(node) && node.size > maxRepeated;
    if (isReused) reuseIds.set(node, reuseIds.size + 1);
    lines.push(`${branch}${labelText(node)}${isReused ? `(reuse_id=[${reuseIds.size}])` : ''}${node.suffix ?? ''}`);
    for (let i = 0; i < node.inputs.length; i++) {
      const isLast = i === node.inputs.length - 1;
      draw(node.inputs[i], indent + (isLast ? '+- ' : ':- '), indent + (isLast ? '   ' : ':  '));
    }
  }

  for (const root of roots) {
    if (lines.length > 0) lines.push('');
    draw(root, '', '');
  }
  return `${lines.join('\n')}\n`;
}
