import { REUSE_SUBPLANS } from '../../options/planner.ts';
import { mapPlans } from '../../rel/definitions.ts';
import { sameRel } from '../../rel/equality.ts';
import { Column, type Expr, isDeterministic } from '../../rel/expr/expr.ts';
import { type Definition, type Rel, RelNode, type Root, reference } from '../../rel/logical/index.ts';
import { renameColumns } from '../../rel/substitute.ts';
import { pass } from '../../search/rule.ts';
import { hashText, mix } from '../../support/hash.ts';
import { define } from './share.ts';

/**
 * f(x), g(x') → f(Reference(d)), g(Reference(d)) with d = x, when x' is x with other columns.
 * Only for what costs more to compute than to store, and never inside a tree of joins, which would fix their order.
 * Not for a non-deterministic plan: two that each call RAND() have different rows.
 */
export const reuseCommonSubplans = pass('ReuseCommonSubplans', (roots, { columns, options }) => {
  if (!options.get(REUSE_SUBPLANS)) return roots;
  const repeated = repeatedSubplans(roots);
  if (repeated.size === 0) return roots;
  const definitions = new Map<Rel, Definition>();
  const replace = (node: Rel): Rel => {
    const first = repeated.get(node);
    if (!first) return node.mapInputs(replace);
    const definition = definitions.get(first) ?? define(first.mapInputs(replace), columns);
    definitions.set(first, definition);
    return reference(definition, node.columns);
  };
  return mapPlans(roots, replace);
});

/** Maps each subplan that occurs more than once to its first occurrence. */
function repeatedSubplans(roots: readonly Root[]): Map<Rel, Rel> {
  const repeated = new Map<Rel, Rel>();
  const seenByShape = new Map<number, Rel[]>();
  const isRepeat = (node: Rel): boolean => {
    const seen = seenByShape.get(shapeOf(node)) ?? [];
    const first = seen.find((other) => sameRel(canonicalFormOf(other), canonicalFormOf(node)));
    if (first) repeated.set(first, first).set(node, first);
    else seenByShape.set(shapeOf(node), [...seen, node]);
    return first !== undefined;
  };
  const visit = (node: Rel, isInJoinTree: boolean): void => {
    if (isWorthSharing(node, isInJoinTree) && isRepeat(node)) return;
    const continuesTree = node.kind === 'Join' || (isInJoinTree && (node.kind === 'Project' || node.kind === 'Filter'));
    for (const input of node.inputs) visit(input, continuesTree);
  };
  for (const root of roots) visit(root, false);
  return repeated;
}

function isWorthSharing(node: Rel, isInJoinTree: boolean): boolean {
  const isCostly = node.kind === 'Join' ? !isInJoinTree : ['Aggregate', 'Window', 'Rank'].includes(node.kind);
  return isCostly && isDeterministic(node) && node.outerColumns.isEmpty;
}

/** A hash that is blind to column ids, so that few plans need to be compared in full. */
const shapeOf: (node: Rel) => number = RelNode.property((node) =>
  node.inputs.reduce((hash, input) => mix(hash, shapeOf(input)), mix(ownShapeOf(node), node.columns.length)),
);

function ownShapeOf(node: Rel): number {
  if (node.kind === 'Scan') return hashText(node.table.path[2]);
  if (node.kind === 'Filter') return shapeOfAll(node.conjuncts);
  return node.kind === 'Project' ? shapeOfAll(node.items.map(({ expr }) => expr)) : hashText(node.kind);
}

const shapeOfAll = (exprs: readonly Expr[]): number =>
  exprs.reduce((hash, expr) => mix(hash, expr.kind === 'Literal' ? expr.hash : shapeOfAll(expr.args)), 1);

/** The plan with its columns numbered in order of appearance. */
const canonicalFormOf: (node: Rel) => Rel = RelNode.property((node) => {
  const numbered = new Map<number, Column>();
  return renameColumns(node, ({ id, name, type }) => {
    const column = numbered.get(id) ?? new Column(numbered.size, name, type);
    numbered.set(id, column);
    return column;
  });
});
