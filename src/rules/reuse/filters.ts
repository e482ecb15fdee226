import { mapReferences } from '../../rel/definitions.ts';
import { and, or } from '../../rel/expr/build.ts';
import { columnsReadBy } from '../../rel/expr/columns.ts';
import type { Column, Expr } from '../../rel/expr/expr.ts';
import { Definition, filter, type Reference, type Rel, type Root, reference } from '../../rel/logical/index.ts';
import { pairUp, substitute } from '../../rel/substitute.ts';
import { visitPlans } from '../../rel/transform.ts';
import { pass } from '../../search/rule.ts';
import { mapShared } from '../../support/lists.ts';
import { isHarmless } from '../filters/movable.ts';
import { usesByDefinition } from './inline.ts';

/** A longer OR costs more to evaluate and to plan than it is likely to save. */
const MAX_USERS = 16;

/**
 * Filter(p, Reference(d)), Filter(q, Reference(d)) → the same over d' = Filter(p OR q, d).
 * A row that d' lacks is one that every user would have dropped. Not with a conjunct that can fail:
 * it would be tried on rows that the conjuncts before it keep away.
 */
export const pushFiltersIntoDefinitions = pass('PushFiltersIntoDefinitions', (roots) => {
  const uses = usesByDefinition(roots);
  if (uses.size === 0) return roots;
  const wanted = conditionsOfUses(roots);
  const narrowed = new Map<Definition, Definition>();
  const narrow = (definition: Definition): Definition => {
    const conditions = uses.get(definition)?.map((use) => wanted.get(use) ?? []) ?? [[]];
    const wantedByAll = conditions.length <= MAX_USERS ? anyOf(conditions, definition.columns) : [];
    const plan = filter(mapReferences(definition.plan, redirect), wantedByAll);
    const result = plan === definition.plan ? definition : new Definition(definition.name, plan, definition.columns);
    narrowed.set(definition, result);
    return result;
  };
  const redirect = (use: Reference): Rel => {
    const definition = narrowed.get(use.definition) ?? narrow(use.definition);
    return definition === use.definition ? use : reference(definition, use.columns, use.notes);
  };
  return mapShared(roots, (root) => mapReferences(root, redirect) as Root);
});

/** For each filtered reference, the conjuncts that its definition could test, over the definition's columns. */
function conditionsOfUses(roots: readonly Root[]): Map<Reference, Expr[]> {
  const conditions = new Map<Reference, Expr[]>();
  visitPlans(roots, (node) => {
    if (node.kind !== 'Filter' || node.input.kind !== 'Reference') return;
    const use = node.input;
    const renaming = pairUp(use.columns, use.definition.columns);
    const movable = node.conjuncts.filter((c) => isHarmless(c) && c.columns.isSubsetOf(use.columnSet));
    conditions.set(
      use,
      movable.map((conjunct) => substitute(conjunct, renaming)),
    );
  });
  return conditions;
}

/** What every user asks. An OR for each column can sink further than one OR of everything, so those come first. */
function anyOf(conditions: readonly (readonly Expr[])[], columns: readonly Column[]): Expr[] {
  const either = (each: readonly (readonly Expr[])[]): Expr[] =>
    each.every((conjuncts) => conjuncts.length > 0) ? [or(each.map((conjuncts) => and(conjuncts)))] : [];
  const read = columnsReadBy(conditions[0]);
  const byColumn = columns
    .filter((column) => read.has(column))
    .flatMap((column) =>
      either(conditions.map((conjuncts) => conjuncts.filter((c) => c.columns.equals(column.columns)))),
    );
  return byColumn.length > 0 ? byColumn : either(conditions);
}
