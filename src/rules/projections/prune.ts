import { ColumnSet } from '../../rel/column-set.ts';
import { type Column, hasSubquery } from '../../rel/expr/expr.ts';
import {
  Definition,
  expand,
  oneRow,
  project,
  type Reference,
  type Rel,
  type Root,
  rank,
  reference,
  type Scan,
  select,
  union,
  values,
} from '../../rel/logical/index.ts';
import { pass } from '../../search/rule.ts';
import { mapShared } from '../../support/lists.ts';
import { sendsUpserts } from '../sources/upserts.ts';
import { isIdentity } from './merge.ts';

/**
 * Join(x[a, b], y[c, d]) → Join(Project(x, a), Project(y, c)), when nothing reads b or d; and so for every operator.
 * Expressions, aggregate and window calls, and columns of scans, unions and shared plans go when nothing reads them.
 * Grouping keys and the columns of INTERSECT and EXCEPT stay: they decide which rows there are.
 */
export const pruneColumns = pass('PruneColumns', (roots) => {
  // A subquery may use a definition too, and is not entered.
  const narrowReference = roots.some(hasSubquery) ? (node: Reference): Rel => node : referenceNarrower(roots);
  return mapShared(roots, (root) => new Pruner(narrowReference).prune(root, root.columnSet) as Root);
});

type ReferenceNarrower = (node: Reference, needed: ColumnSet) => Rel;

class Pruner {
  constructor(private readonly narrowReference: ReferenceNarrower) {}

  /** The node with at least those of its columns that are needed. It keeps others where dropping them is not free. */
  prune(node: Rel, needed: ColumnSet): Rel {
    if (node.kind === 'Reference') return this.narrowReference(node, needed);
    const trimmed = node.columnSet.isSubsetOf(needed) ? node : withoutUnneeded(node, needed);
    if (trimmed === node.inputs[0]) return this.prune(trimmed, needed);
    const pruned = this.pruneInputs(trimmed, needed);
    return pruned.kind === 'Project' && isIdentity(pruned) ? pruned.input : pruned;
  }

  /** The node with exactly those of its columns that are needed. */
  narrow(node: Rel, needed: ColumnSet): Rel {
    const pruned = this.prune(node, needed);
    if (pruned.columnSet.isSubsetOf(needed)) return pruned;
    const columns = pruned.columns.filter((column) => needed.has(column));
    return select(pruned, columns);
  }

  private pruneInputs(node: Rel, needed: ColumnSet): Rel {
    switch (node.kind) {
      case 'Project':
        return node.withInput(this.prune(node.input, node.references));
      case 'Filter':
      case 'Watermark':
        return node.withInput(this.prune(node.input, needed.union(node.references)));
      case 'Union':
      case 'SetOperation':
        return node.mapInputs((input, i) => this.narrow(input, ColumnSet.of(node.branches[i].columns)));
      case 'DependentJoin': {
        const read = needed.union(node.references).union(node.right.outerColumns);
        return node.mapInputs((input) => this.narrow(input, read));
      }
      default: {
        const read = needed.intersect(node.columnSet).union(node.references);
        return node.mapInputs((input) => this.narrow(input, read));
      }
    }
  }
}

/** The node without what it computes for columns that are not needed: its input, if that leaves it nothing to do. */
function withoutUnneeded(node: Rel, needed: ColumnSet): Rel {
  const isNeeded = ({ column }: { readonly column: Column }): boolean => needed.has(column);
  const pick = <T>(items: readonly T[]): T[] => items.filter((_, i) => needed.has(node.columns[i]));
  switch (node.kind) {
    case 'Scan':
      return narrowScan(node, needed);
    case 'Values':
      return values(pick(node.columns), node.rows.map(pick));
    case 'Project':
      return project(node.input, pick(node.items));
    case 'Expand':
      return expand(node.input, pick(node.columns), node.projections.map(pick));
    case 'Union': {
      const branches = node.branches.map(({ input, columns }) => ({ input, columns: pick(columns) }));
      return union(pick(node.columns), branches, node.notes);
    }
    case 'Aggregate':
    case 'GroupingSets':
    case 'Window': {
      if (node.calls.every(isNeeded)) return node;
      if (node.kind === 'Window') {
        const calls = node.calls.filter(isNeeded);
        return calls.length > 0 ? node.with({ calls }) : node.input;
      }
      const trimmed = node.with({ calls: node.calls.filter(isNeeded) });
      return trimmed.columns.length > 0 ? trimmed : oneRow();
    }
    case 'Rank':
      if (!node.rankColumn || needed.has(node.rankColumn)) return node;
      return rank(node.input, node.partition, node.order, node.range, undefined, node.notes);
    default:
      return node;
  }
}

function narrowScan(scan: Scan, needed: ColumnSet): Scan {
  const { source, primaryKey } = scan.table;
  if (!source?.projection) return scan;
  const key = sendsUpserts(scan.table) ? primaryKey : [];
  const read = needed.union(scan.references);
  const isKept = (_: unknown, i: number): boolean => read.has(scan.columns[i]) || key.includes(scan.fields[i]);
  const columns = scan.columns.filter(isKept);
  return columns.length < scan.columns.length ? scan.with({ columns, fields: scan.fields.filter(isKept) }) : scan;
}

/** Narrows each definition to the columns that any of its uses needs. */
function referenceNarrower(roots: readonly Root[]): ReferenceNarrower {
  const definitions = definitionsBelow(roots);
  const needs = new Map(definitions.map((definition) => [definition, ColumnSet.EMPTY]));
  const needsOf = (definition: Definition): ColumnSet => needs.get(definition) ?? ColumnSet.EMPTY;

  // A dry run, from users to the definitions that they use, finds the needs.
  const survey = new Pruner((node, needed) => {
    const columns = node.definition.columns.filter((_, i) => needed.has(node.columns[i]));
    needs.set(node.definition, needsOf(node.definition).union(ColumnSet.of(columns)));
    return node;
  });
  if (definitions.length > 0) for (const root of roots) survey.prune(root, root.columnSet);
  for (const definition of definitions.toReversed()) survey.prune(definition.plan, needsOf(definition));

  const narrowed = new Map<Definition, Definition>();
  const narrowReference = (node: Reference): Rel => {
    const definition = narrowed.get(node.definition);
    if (!definition) return node;
    const columns = node.columns.filter((_, i) => needsOf(node.definition).has(node.definition.columns[i]));
    return reference(definition, columns, node.notes);
  };
  for (const definition of definitions) {
    const plan = new Pruner(narrowReference).narrow(definition.plan, needsOf(definition));
    const columns = definition.columns.filter((column) => needsOf(definition).has(column));
    const isSame = plan === definition.plan && columns.length === definition.columns.length;
    if (!isSame) narrowed.set(definition, new Definition(definition.name, plan, columns));
  }
  return narrowReference;
}

/** Each after those that it uses. */
function definitionsBelow(roots: readonly Root[]): Definition[] {
  const found = new Set<Definition>();
  const visit = (node: Rel): void => {
    node.inputs.forEach(visit);
    if (node.kind !== 'Reference' || found.has(node.definition)) return;
    visit(node.definition.plan);
    found.add(node.definition);
  };
  roots.forEach(visit);
  return [...found];
}
