import { SOURCE_PUSHDOWN } from '../../options/planner.ts';
import { mapPlans } from '../../rel/definitions.ts';
import { Column, type Expr } from '../../rel/expr/expr.ts';
import { ExprMap } from '../../rel/expr/expr-map.ts';
import { filter, isPassThrough, type Normalize, type Rel, type Scan, select } from '../../rel/logical/index.ts';
import { pairUp, substitute } from '../../rel/substitute.ts';
import { pass } from '../../search/rule.ts';
import { groupBy } from '../../support/lists.ts';
import { splitInOrder } from '../filters/movable.ts';
import { withFilterInside } from './upserts.ts';

/** A Normalize of a scan, where the query filters or projects the table. */
interface Use {
  readonly node: Normalize;
  readonly scan: Scan;
  /** Those below the node, then those inside it. */
  readonly conjuncts: readonly Expr[];
}

function useOf(node: Normalize, consumer: Rel, offersFilters: boolean): Use | undefined {
  let [below, conjuncts] = [node.input, node.conjuncts];
  while (below.kind === 'Filter' || (below.kind === 'Project' && below.items.every(isPassThrough))) {
    if (below.kind === 'Filter') conjuncts = below.conjuncts.concat(conjuncts);
    below = below.input;
  }
  const isPlain = below === node.input && conjuncts.length === 0;
  if (below.kind !== 'Scan' || (isPlain && consumer.kind !== 'Project' && consumer.kind !== 'Filter')) return undefined;
  const isOffered = offersFilters && conjuncts.length > 0 && below.table.source?.filterableFields;
  const pushed = { ...below.pushed, filters: below.pushed.filters ?? [] };
  return { node, conjuncts, scan: isOffered ? below.with({ pushed }) : below };
}

/** A condition in terms that all scans of its table share. */
function overFields(condition: Expr, { columns, fields }: Scan): Expr {
  const numbered = columns.map(({ name, type }, i) => new Column(fields[i], name, type));
  return substitute(condition, pairUp(columns, numbered));
}

/** Flink takes a source that was offered a filter for another source, even if it declined. */
function sourceOf({ scan }: Use): string {
  const { table, fields, pushed } = scan;
  const filters = [pushed.filters, pushed.partitionFilters].map((list) =>
    list?.map((condition) => overFields(condition, scan).hash),
  );
  return JSON.stringify([table.path, [...table.options], fields, filters]);
}

/** The use with only the common conditions inside. Without any, it keeps every column too. */
function keepingOnly({ node, scan, conjuncts }: Use, isCommon: (conjunct: Expr) => boolean): Rel {
  const [inside, above] = splitInOrder(conjuncts, (conjunct) => isCommon(overFields(conjunct, scan)));
  const shared = withFilterInside(node.with({ input: scan, conjuncts: [] }), inside);
  return inside.length === 0
    ? select(filter(shared, above), node.columns)
    : filter(shared.with({ input: select(shared.input, node.columns) }), above);
}

function replacementsFor(uses: readonly Use[]): [Rel, Rel][] {
  const usesWith = new ExprMap<Set<Use>>();
  for (const use of uses) {
    for (const conjunct of use.conjuncts) {
      const condition = overFields(conjunct, use.scan);
      usesWith.set(condition, (usesWith.get(condition) ?? new Set<Use>()).add(use));
    }
  }
  const isCommon = (condition: Expr): boolean => usesWith.get(condition)?.size === uses.length;
  return uses.map((use) => {
    const onScan = (node: Rel): Rel => (node.kind === 'Scan' ? use.scan : node.mapInputs(onScan));
    return [use.node, uses.length > 1 ? keepingOnly(use, isCommon) : onScan(use.node)];
  });
}

/**
 * Normalize(x, p AND q), Normalize(x, p AND r) → Filter(Normalize(x, p), q), Filter(Normalize(x, p), r).
 * The two are then equal, and keep one copy of the state. As in Flink, each INSERT of a set is taken by itself.
 */
export const shareNormalize = pass('ShareNormalize', (roots, { options }) =>
  mapPlans(roots, (plan) => {
    const uses: Use[] = [];
    const collect = (consumer: Rel): void => {
      for (const input of consumer.inputs) {
        const use = input.kind === 'Normalize' && useOf(input, consumer, options.get(SOURCE_PUSHDOWN));
        if (use) uses.push(use);
        else collect(input);
      }
    };
    collect(plan);
    const replacements = new Map([...groupBy(uses, sourceOf).values()].flatMap(replacementsFor));
    const replace = (node: Rel): Rel => replacements.get(node) ?? node.mapInputs(replace);
    return uses.length > 0 ? replace(plan) : plan;
  }),
);
