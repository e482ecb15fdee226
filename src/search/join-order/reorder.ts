import type { ColumnSet } from '../../rel/column-set.ts';
import { mapPlans } from '../../rel/definitions.ts';
import { filter, type Join, type Rel, type Root } from '../../rel/logical/index.ts';
import type { RuleContext } from '../rule.ts';
import { assemble, narrow } from './assemble.ts';
import type { JoinEnumerator } from './enumerators.ts';
import { extractGraph, isMovable, type JoinGraph } from './graph.ts';
import { problemOf } from './pose-problem.ts';
import type { JoinTree } from './problem.ts';

/** A runner-up goes to the memo if it is this close, since an exchange saved may well make up the difference. */
const CLOSE_ENOUGH = 1.1;
const MAX_RUNNERS_UP = 2;

export interface Reordered {
  readonly roots: readonly Root[];
  /** Parts of the new plans, each with another order that the search should cost too. */
  readonly alternatives: readonly (readonly [chosen: Rel, other: Rel])[];
}

/** Puts each tree of joins in the order that the enumerator finds best. */
export function reorderJoins(
  roots: readonly Root[],
  enumerate: JoinEnumerator,
  { estimator, options }: RuleContext,
): Reordered {
  const alternatives: [Rel, Rel][] = [];

  function visit(node: Rel): Rel {
    const top = node.kind === 'Project' ? node.input : node;
    const graph = top.kind === 'Join' && isMovable(top) ? extractGraph(top) : undefined;
    if (top.kind !== 'Join' || !graph || graph.relations.length < 3) return node.mapInputs(visit);
    if (node.kind === 'Project') return reorder(graph, top, node.references, (joined) => node.withInput(joined));
    return reorder(graph, top, node.columnSet, (joined) => narrow(joined, node.columnSet));
  }

  function reorder(graph: JoinGraph, { notes }: Join, output: ColumnSet, finish: (joined: Rel) => Rel): Rel {
    const best = enumerate(problemOf(graph, estimator), options);
    const leaves = graph.relations.map(({ rel }) => visit(rel));
    let runnersUp = 0;

    function build(tree: JoinTree, needed: ColumnSet, wrap = (joined: Rel): Rel => narrow(joined, needed)): Rel {
      const { inputs, runnerUp } = tree;
      if (!inputs) return leaves[tree.members[0]];
      const other =
        runnerUp && runnerUp.cost <= CLOSE_ENOUGH * tree.cost && runnersUp++ < MAX_RUNNERS_UP ? runnerUp : undefined;
      const chosen = wrap(assemble(graph, inputs, needed, notes, build));
      if (other) alternatives.push([chosen, build(other, needed, wrap)]);
      return chosen;
    }

    const needed = graph.deferred.reduce((columns, conjunct) => columns.union(conjunct.columns), output);
    return build(best, needed, (joined) => finish(filter(joined, graph.deferred)));
  }

  return { roots: mapPlans(roots, visit), alternatives };
}
