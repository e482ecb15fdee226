import type { Expr } from '../rel/expr/expr.ts';
import { isPassThrough, type Rel, type Scan } from '../rel/logical/index.ts';
import { qualifiedName } from '../rel/table.ts';
import { getOrAdd } from '../support/cache.ts';
import { fail } from '../support/error.ts';
import { sum } from '../support/lists.ts';
import type { Estimator, InnerJoinGraph } from './estimator.ts';

/** The rows that some tables give when they are joined, after the query's filters on them. */
export interface KnownRowCount {
  /** Their aliases in the query, or their names, bare or qualified. */
  readonly tables: readonly string[];
  readonly rowCount: number;
}

export function checkRowCounts(counts: readonly KnownRowCount[]): void {
  if (!Array.isArray(counts)) fail('USAGE', 'known row counts come in an array');
  for (const { tables, rowCount } of counts) {
    if (Array.isArray(tables) && tables.length > 0 && Number.isFinite(rowCount) && rowCount >= 0) continue;
    fail('USAGE', `a known row count needs an array of tables and zero or more rows, not [${tables}] and ${rowCount}`);
  }
}

/**
 * An estimator that gives the known counts for their sets of tables, in whatever order those are joined.
 * What is built on such a set is corrected by the same factor as the set was.
 */
export function withRowCounts(base: Estimator, counts: readonly KnownRowCount[]): Estimator {
  const largestFirst = counts.toSorted((a, b) => b.tables.length - a.tables.length);
  const known = new Map<Rel, number>();

  /** A count is of a table's rows after its filters, so it is not that of the scan below them. */
  const filtered = new Set<Rel>();

  const rowCount = (node: Rel): number =>
    filtered.has(node) ? base.rowCount(node) : getOrAdd(known, node, () => corrected(node));

  function corrected(node: Rel): number {
    const graph = innerJoinGraphOf([node], []);
    if (graph.relations[0] !== node || node.kind === 'Scan') return sizesOf(graph)([...graph.relations.keys()]);
    const rows = base.rowCount(node);
    const inputs = node.kind === 'Reference' ? [node.definition.plan] : node.inputs;
    const sources =
      node.kind === 'Union'
        ? inputs
        : node.kind === 'Join' && node.type === 'right'
          ? [node.right]
          : inputs.slice(0, 1);
    const [before, after] = [sum(sources, (source) => base.rowCount(source)), sum(sources, rowCount)];
    if (before === after) return rows;
    // A limit or a number of groups does not grow with its input.
    const isCapped = (node.kind === 'Limit' || node.kind === 'Aggregate') && rows < before;
    return Math.max(1, isCapped ? Math.min(rows, after) : (rows * after) / before);
  }

  function sizesOf(graph: InnerJoinGraph): (members: readonly number[]) => number {
    const { relations } = graph;
    const baseSize = base.joinSizes(graph);
    for (const scan of relations)
      if (scan.kind === 'Scan' && graph.conjuncts.some(({ columns }) => columns.isSubsetOf(scan.columnSet)))
        filtered.add(scan);
    const factorOf = (node: Rel): number => (node.kind === 'Scan' ? 1 : rowCount(node) / base.rowCount(node) || 1);
    return (members) => {
      let size = baseSize(members);
      let rest = members.toSorted((a, b) => relations[a].columnSet.max - relations[b].columnSet.max);
      for (const count of largestFirst) {
        const named = pick(count.tables, rest, relations);
        if (!named) continue;
        if (named.length === members.length) return Math.max(1, count.rowCount);
        size *= count.rowCount / baseSize(named);
        rest = rest.filter((member) => !named.includes(member));
      }
      return Math.max(
        1,
        rest.reduce((rows, member) => rows * factorOf(relations[member]), size),
      );
    };
  }

  return {
    rowCount,
    rowWidth: (node) => base.rowWidth(node),
    columnWidth: (column) => base.columnWidth(column),
    distinctCount(node, columns) {
      const count = base.distinctCount(node, columns);
      return count && Math.min(count, rowCount(node));
    },
    joinSizes({ relations, conjuncts }) {
      const sizeOf = sizesOf(innerJoinGraphOf(relations, conjuncts));
      let next = 0;
      const leaves = relations.map((relation) => innerJoinGraphOf([relation], []).relations.map(() => next++));
      return (members) => sizeOf(members.flatMap((member) => leaves[member]));
    },
  };
}

/** Looks through inner joins, filters and projections of columns, to the relations under them, from left to right. */
export function innerJoinGraphOf(roots: readonly Rel[], given: readonly Expr[]): InnerJoinGraph {
  const relations: Rel[] = [];
  const conjuncts = [...given];
  const visit = (node: Rel): void => {
    const isInner = node.kind === 'Filter' || (node.kind === 'Join' && node.type === 'inner');
    if (isInner) for (const conjunct of node.conjuncts) conjuncts.push(conjunct);
    if (isInner || (node.kind === 'Project' && node.items.every(isPassThrough))) node.inputs.forEach(visit);
    else relations.push(node);
  };
  roots.forEach(visit);
  return { relations, conjuncts };
}

export const isNamed = ({ table, notes }: Scan, name: string): boolean =>
  notes.alias === name || `.${qualifiedName(table.path)}`.endsWith(`.${name}`);

/** The scan below a relation that is one table's rows, perhaps with computed columns. */
export function scanOf(node: Rel): Scan | undefined {
  if (node.kind === 'Project' || node.kind === 'Filter') return scanOf(node.input);
  return node.kind === 'Scan' ? node : undefined;
}

/** A different member for each name, if there is one. */
function pick(names: readonly string[], members: readonly number[], relations: readonly Rel[]): number[] | undefined {
  const picked: number[] = [];
  for (const name of names) {
    const found = members.find((member) => {
      const scan = scanOf(relations[member]);
      return scan && isNamed(scan, name) && !picked.includes(member);
    });
    if (found === undefined) return undefined;
    picked.push(found);
  }
  return picked;
}
