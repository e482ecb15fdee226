import { RUNTIME_MODE } from '../../options/planner.ts';
import { mapReferences } from '../../rel/definitions.ts';
import { type ColumnFactory, Flag, isDeterministic } from '../../rel/expr/expr.ts';
import { Definition, project, type Reference, type Rel, type Root, reference } from '../../rel/logical/index.ts';
import { copyPlan } from '../../rel/substitute.ts';
import { visitPlans } from '../../rel/transform.ts';
import { pass } from '../../search/rule.ts';
import { groupBy, mapShared } from '../../support/lists.ts';
import { isCheap, sizeOf } from './size.ts';

/** Views that each use the one before twice double in size at every step, until they pass this many operators. */
const MAX_COPIED_SIZE = 200;

/** A plan that still has a reference stands on one that was too large. */
const isSmall = (plan: Rel): boolean => (plan.flags & Flag.REFERENCE) === 0 && sizeOf(plan) <= MAX_COPIED_SIZE;

/**
 * Reference(view) → the view's plan, when it is used once, is cheap or, in a stream, is not huge.
 * A copy has the rows of the original unless it is non-deterministic, so such a plan is never copied:
 * in `WITH r AS (SELECT RAND() AS x) SELECT a.x = b.x FROM r a, r b` both sides read the same number.
 */
export const inlineDefinitions = pass('InlineDefinitions', (roots, { columns, options }) => {
  const uses = usesByDefinition(roots);
  const isStreaming = options.get(RUNTIME_MODE) === 'streaming';
  const mayCopy = (plan: Rel): boolean => (isStreaming ? isDeterministic(plan) && isSmall(plan) : isCheap(plan));

  const expanded = new Map<Definition, Definition>();
  const expand = (definition: Definition): Definition => {
    const plan = mapReferences(definition.plan, replace);
    const result = plan === definition.plan ? definition : new Definition(definition.name, plan, definition.columns);
    expanded.set(definition, result);
    return result;
  };
  const replace = (use: Reference): Rel => {
    const definition = expanded.get(use.definition) ?? expand(use.definition);
    if (uses.get(use.definition)?.length === 1) return readAs(use, definition, definition.plan);
    if (mayCopy(definition.plan)) return copyAs(use, definition, columns);
    return definition === use.definition ? use : reference(definition, use.columns, use.notes);
  };
  return mapShared(roots, (root) => mapReferences(root, replace) as Root);
});

/** The references to each definition. Those inside a definition count once, however often it is used. */
export function usesByDefinition(roots: readonly Root[]): Map<Definition, Reference[]> {
  const uses: Reference[] = [];
  visitPlans(
    roots.filter((root) => root.flags & Flag.REFERENCE),
    (node) => {
      if (node.kind === 'Reference') uses.push(node);
    },
  );
  return groupBy(uses, (use) => use.definition);
}

function readAs(use: Reference, { columns }: Pick<Definition, 'columns'>, plan: Rel): Rel {
  return project(
    plan,
    use.columns.map((column, i) => ({ column, expr: columns[i] })),
  );
}

function copyAs(use: Reference, definition: Definition, factory: ColumnFactory): Rel {
  const { plan, renamed } = copyPlan(definition.plan, factory);
  return readAs(use, { columns: definition.columns.map((column) => renamed.get(column.id) ?? column) }, plan);
}
