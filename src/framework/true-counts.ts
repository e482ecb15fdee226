import type { InnerJoinGraph } from '../cost/estimator.ts';
import { innerJoinGraphOf, isNamed, type KnownRowCount, scanOf } from '../cost/known-row-counts.ts';
import type { Control } from '../environment/engine.ts';
import type { BuiltStatement, TableEnvironment } from '../environment/table-environment.ts';
import { REUSE_SUBPLANS, RUNTIME_MODE, SOURCE_PUSHDOWN } from '../options/planner.ts';
import { ColumnSet } from '../rel/column-set.ts';
import { equals } from '../rel/expr/build.ts';
import { type Column, canFail, type Expr, isCallOf } from '../rel/expr/expr.ts';
import { EQUALS } from '../rel/functions/core.ts';
import { filter, join, type Rel, type Root, type Scan } from '../rel/logical/index.ts';
import { copyPlan } from '../rel/substitute.ts';
import { visitPlans } from '../rel/transform.ts';
import { Namespace } from '../sql/binder/namespace.ts';
import { fail } from '../support/error.ts';
import { partition } from '../support/lists.ts';
import { fn } from './builder/calls.ts';
import { Relation } from './builder/relation.ts';
import { Planner } from './planner.ts';

interface CountSettings extends Control {
  /** The most tables in a set. By default, any number. */
  readonly maxTables?: number;
}

/** Each set takes a query of its own. */
const MAX_SETS = 5000;

/** Runs a count for each connected set of tables in a statement's inner joins, with the statement's filters on them. */
export async function trueRowCounts(
  env: TableEnvironment,
  statement: string | BuiltStatement,
  { maxTables = Infinity, ...control }: CountSettings = {},
): Promise<KnownRowCount[]> {
  if (!(maxTables >= 1)) fail('USAGE', `maxTables must be 1 or more, not ${maxTables}`);
  const batch = env.fork().extend({ options: { [RUNTIME_MODE.key]: 'batch' } });
  const planner = new Planner(
    batch.fork().extend({ options: { [REUSE_SUBPLANS.key]: 'false', [SOURCE_PUSHDOWN.key]: 'false' } }),
  );
  const roots = planner.rewrite(planner.bind(statement));
  const { blocks, scans } = survey(roots);
  const sets = blocks.flatMap((block) => {
    const names = block.relations.map((relation) => nameOf(relation, scans));
    return connectedSets(block, names, maxTables).map((members) => ({
      tables: members.map((member) => String(names[member])),
      plan: joinOf(block, members),
    }));
  });
  const counts: KnownRowCount[] = [];
  for (const { tables, plan } of sets) {
    const rows = new Relation(`join(${tables.join(', ')})`, ({ binder }) => ({
      plan: copyPlan(plan, binder.columns).plan,
      names: new Namespace(),
      order: [],
    }));
    const result = await batch.execute(rows.aggregate([], fn('COUNT')), control);
    counts.push({ tables, rowCount: Number(result.rows[0][0]) });
  }
  return counts;
}

/** Relations under inner joins, with the columns that their conjuncts make equal. */
interface Block extends InnerJoinGraph {
  readonly classes: readonly (readonly Column[])[];
}

function survey(roots: readonly Root[]): { blocks: Block[]; scans: Scan[] } {
  const blocks: Block[] = [];
  const scans: Scan[] = [];
  const counted = new Set<Scan | undefined>([undefined]);
  visitPlans(roots, (node) => {
    if (node.kind === 'Scan') scans.push(node);
    const graph = innerJoinGraphOf([node], []);
    const tables = graph.relations.map(scanOf);
    if (tables.every((scan) => counted.has(scan))) return;
    for (const scan of tables) counted.add(scan);
    blocks.push({ ...graph, classes: classesOf(graph.conjuncts) });
  });
  return { blocks, scans };
}

/** Undefined for what a known row count could not name: no table, part of one, or one of several by that name. */
function nameOf(relation: Rel, scans: readonly Scan[]): string | undefined {
  const scan = scanOf(relation);
  if (!scan || scan.pushed.limit !== undefined) return undefined;
  const names = [scan.notes.alias, scan.table.path[2], scan.table.path.join('.')];
  return names.find((name) => name !== undefined && scans.filter((other) => isNamed(other, name)).length === 1);
}

function classesOf(conjuncts: readonly Expr[]): Column[][] {
  let classes: Column[][] = [];
  for (const conjunct of conjuncts) {
    if (!isCallOf(conjunct, EQUALS) || !conjunct.args.every((arg) => arg.kind === 'Column')) continue;
    const [met, apart] = partition(classes, (members) => ColumnSet.of(members).intersects(conjunct.columns));
    const merged = new Map([...met.flat(), ...(conjunct.args as Column[])].map((column) => [column.id, column]));
    classes = [...apart, [...merged.values()]];
  }
  return classes;
}

/** Smallest first. In each, every member but the first is linked to an earlier one. */
function connectedSets(
  { relations, conjuncts, classes }: Block,
  names: readonly unknown[],
  maxSize: number,
): number[][] {
  const readers = (columns: ColumnSet): number[] =>
    [...relations.keys()].filter((i) => relations[i].columnSet.intersects(columns));
  const links = [
    ...classes.map((members) => readers(ColumnSet.of(members))),
    ...conjuncts.map(({ columns }) => readers(columns)).filter((members) => members.length === 2),
  ];
  const named = [...relations.keys()].filter((i) => names[i] !== undefined);
  const sets = new Map(named.map((i) => [String(i), [i]]));
  for (const set of sets.values()) {
    if (set.length >= maxSize) break;
    for (const next of named) {
      if (set.includes(next) || !links.some((link) => link.includes(next) && set.some((i) => link.includes(i))))
        continue;
      sets.set(String([...set, next].sort((a, b) => a - b)), [...set, next]);
    }
    if (sets.size > MAX_SETS)
      fail('LIMIT_EXCEEDED', `there are more than ${MAX_SETS} sets of tables to count`, undefined, 'give maxTables');
  }
  return [...sets.values()];
}

/** Two tables that are each equal to a third are equal to each other, also in a set that lacks the third. */
function joinOf({ relations, conjuncts, classes }: Block, members: readonly number[]): Rel {
  const product = members.map((member) => relations[member]).reduce((left, right) => join('inner', left, right, []));
  const implied = classes.flatMap((all) => {
    const [first, ...rest] = all.filter((column) => product.columnSet.has(column));
    return rest.map((column) => equals(first, column));
  });
  const [risky, safe] = partition(
    conjuncts.filter(({ columns }) => columns.isSubsetOf(product.columnSet)),
    canFail,
  );
  return filter(product, [...implied, ...safe, ...risky]);
}
