import { isPassThrough, type Rel } from '../../rel/logical/index.ts';

/** The relation under projections that only drop columns. It has the same rows, and every column under the same id. */
export const beneathSelection = (node: Rel): Rel =>
  node.kind === 'Project' && node.items.every(isPassThrough) ? beneathSelection(node.input) : node;
