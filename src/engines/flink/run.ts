import { SYSTEM } from '../../catalog/catalog.ts';
import { schemaOf } from '../../catalog/open-table.ts';
import type { Outcome, RunContext } from '../../environment/engine.ts';
import { Plan } from '../../environment/plan.ts';
import { zoneOf } from '../../environment/session.ts';
import { toSql } from '../../export/index.ts';
import { nodesOf, type PhysicalNode } from '../../rel/physical/index.ts';
import { hasConnector, type Table } from '../../rel/table.ts';
import type { Field } from '../../rel/types/type.ts';
import { ScoriaError } from '../../support/error.ts';
import { partition } from '../../support/lists.ts';
import { batchProperties, type Cluster, type Execute } from './cluster.ts';
import { deliveryOf } from './delivery.ts';
import { declaration, fullName, isOnCluster, viewOfRows } from './tables.ts';

const writesThere = (root: PhysicalNode): boolean => root.kind === 'Sink' && hasConnector(root.target.table);

/** Rows for in-memory tables are fetched first, since those tables may refuse them. The other INSERTs are one job. */
export async function runPlan(cluster: Cluster, plan: Plan, context: RunContext): Promise<Outcome[]> {
  const { session, bound } = Plan.stagesOf(plan);
  // With no database current, every table is written with its whole path.
  const outside = { ...session, catalog: session.catalog.using(SYSTEM) };
  const [inserts, fetched] = partition(plan.physical, writesThere);
  const queries = fetched.map((root) => {
    const columns = root.kind === 'Sink' ? columnsOf(root) : bound.columns;
    const { select, read } = deliveryOf(
      columns.map(({ type }) => type),
      zoneOf(session),
    );
    return { root, read, sql: toSql([asQuery(root)], 'flink', outside, columns, select) };
  });
  const insert = inserts.length > 0 && toSql(inserts, 'flink', outside, []);
  const declarations = declarationsFor(plan, context);

  const work = { ...context, task: 'running on Flink', properties: batchProperties(context.options) };
  return cluster.inSession(work, async (execute) => {
    for (const statement of declarations) await execute(statement);
    const outcomes = new Map<PhysicalNode, Outcome>();
    for (const { root, read, sql } of queries) {
      const rows = (await execute(sql)).map(read);
      if (root.kind === 'Sink') context.write(root.target, rows);
      outcomes.set(root, root.kind === 'Sink' ? { written: rows.length } : { rows });
    }
    if (insert) await write(insert, execute);
    return plan.physical.map((root) => outcomes.get(root) ?? {});
  });
}

const columnsOf = ({ columns }: PhysicalNode): Field[] =>
  columns.map(({ type }, i) => ({ name: `c${i}`, type, nullable: true }));

const asQuery = (root: PhysicalNode): PhysicalNode =>
  root.kind === 'Sink' ? ({ ...root, kind: 'Result' } as PhysicalNode) : root;

function tablesUsedBy(node: PhysicalNode): Table[] {
  if (node.kind === 'TableSourceScan') return [node.table];
  if (node.kind === 'LookupJoin') return [node.scan.table];
  return node.kind === 'Sink' && writesThere(node) ? [node.target.table] : [];
}

/** Each table as the catalog has it. What hints have changed is in the statement. */
function declarationsFor(plan: Plan, { rowsOf }: RunContext): string[] {
  const { catalog } = Plan.stagesOf(plan).session;
  const paths = new Map(
    nodesOf(plan.physical)
      .flatMap(tablesUsedBy)
      .map(({ path }) => [fullName(path), path]),
  );
  return [...paths.values()].flatMap((path) => {
    const entry = catalog.table(path);
    const table = schemaOf(entry);
    if (!hasConnector(table)) return viewOfRows(table, rowsOf(table));
    return isOnCluster(table) ? [] : declaration(table, entry.definition.distribution);
  });
}

async function write(statement: string, execute: Execute): Promise<void> {
  try {
    await execute(statement);
  } catch (error) {
    if (!(error instanceof ScoriaError) || error.code === 'ENGINE') throw error;
    const hint = 'the INSERT was not sent again, and may have written rows: look at the table before you repeat it';
    throw new ScoriaError(error.code, error.reason, { hint });
  }
}
