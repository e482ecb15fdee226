import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import { MAX_HEIGHT } from './limits.ts';

interface Node {
  readonly kind?: string;
  readonly span: Span;
  index?: number;
}

/** Calls `visit` on each node with the number of nodes above it. The tree may be too high to recurse over. */
function forEachNode(root: object, visit: (node: Node, depth: number) => void): void {
  const pending = [root];
  const depths = [0];
  for (let part = pending.pop(); part; part = pending.pop()) {
    let depth = depths.pop() ?? 0;
    if ('kind' in part) visit(part as Node, depth++);
    for (const child of Array.isArray(part) ? part : Object.values(part)) {
      if (typeof child !== 'object' || ('source' in child && 'start' in child)) continue;
      pending.push(child);
      depths.push(depth);
    }
  }
}

export function checkHeight(root: object): void {
  forEachNode(root, ({ span }, depth) => {
    if (depth < MAX_HEIGHT) return;
    const hint = 'group a long chain of operators with parentheses';
    fail('LIMIT_EXCEEDED', `the statement chains or nests more than ${MAX_HEIGHT} operators`, span, hint);
  });
}

/** Done once the tree is whole, since the parser may read a `?` and then backtrack. */
export function numberParameters(root: object): void {
  const parameters: Node[] = [];
  forEachNode(root, (node) => node.kind === 'Parameter' && parameters.push(node));
  parameters.sort((a, b) => a.span.start - b.span.start);
  for (const [index, parameter] of parameters.entries()) parameter.index = index;
}
