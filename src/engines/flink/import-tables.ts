import { schemaOf } from '../../catalog/open-table.ts';
import { sessionOf, type TableEnvironment } from '../../environment/table-environment.ts';
import { quoteText } from '../../export/flink/literals.ts';
import type { TablePath } from '../../rel/table.ts';
import { checkTable } from '../../sql/ddl/check-table.ts';
import { draftElements } from '../../sql/ddl/draft.ts';
import { propertiesOf } from '../../sql/ddl/names.ts';
import { tableText } from '../../sql/ddl/show-create.ts';
import { parseStatement } from '../../sql/parse.ts';
import { fail, ScoriaError } from '../../support/error.ts';
import { hideInOptions } from '../../support/secrets.ts';
import { didYouMean } from '../../support/suggest.ts';
import { quoteName } from '../../support/text.ts';
import { batchProperties, type Cluster, type Execute } from './cluster.ts';
import type { ImportSettings } from './settings.ts';
import { fingerprintOf, fullName, IMPORTED } from './tables.ts';

/** What came of one table of the cluster. */
export interface ImportedTable {
  readonly name: string;
  /** Why it was left out, if it was. */
  readonly skipped?: string;
  /** Flink's estimate, if it has one. */
  readonly rowCount?: number;
}

type Fetched = ImportedTable & { readonly ddl?: string };

/** What Flink's planner assumes of a table that has no statistics. */
const UNKNOWN_ROW_COUNT = 1e8;

/** Nothing changes here until everything has been fetched. */
export async function importTables(
  cluster: Cluster,
  env: TableEnvironment,
  settings: ImportSettings,
): Promise<ImportedTable[]> {
  const { catalog, database, tables: asked } = settings;
  if (typeof catalog !== 'string' || typeof database !== 'string')
    fail('USAGE', 'importTables needs the names of a catalog and a database');
  const home = fullName([catalog, database]);
  const work = { ...settings, task: 'importing tables', properties: batchProperties(sessionOf(env).options) };
  const fetched = await cluster.inSession(work, async (execute) => {
    const names = (await execute(`SHOW TABLES FROM ${home}`)).map(([name]) => String(name));
    const missing = asked?.find((name) => !names.includes(name));
    if (missing !== undefined)
      fail('NOT_FOUND', `Flink has no table '${missing}' in ${home}`, undefined, didYouMean(missing, names));
    const found: Fetched[] = [];
    for (const name of asked ?? names) found.push(await fetchTable([catalog, database, name], env, execute));
    return found;
  });
  await env.executeScript(`
    CREATE CATALOG IF NOT EXISTS ${quoteName(catalog)}
      WITH ('type' = 'generic_in_memory', 'default-database' = ${quoteText(database)});
    CREATE DATABASE IF NOT EXISTS ${home}`);
  for (const { name, ddl, rowCount } of fetched) if (ddl) await define([catalog, database, name], ddl, rowCount, env);
  return fetched.map(({ ddl: _, ...table }) => table);
}

async function fetchTable(path: TablePath, env: TableEnvironment, execute: Execute): Promise<Fetched> {
  const name = path[2];
  const existing = sessionOf(env).catalog.findRelation(path);
  if (existing && !(existing.kind === 'table' && IMPORTED in existing.definition.options))
    return { name, skipped: `a ${existing.kind} of that name has been declared here` };
  try {
    const [[text]] = await execute(`SHOW CREATE TABLE ${fullName(path)}`);
    return { name, ddl: localDeclaration(path, String(text), env), rowCount: await estimatedRows(path, execute) };
  } catch (error) {
    if (!(error instanceof ScoriaError) || error.code === 'IO' || error.code === 'CANCELLED') throw error;
    return { name, skipped: error.reason };
  }
}

/** The gateway's text is only read, never run. Secrets stay on the cluster, whose own table is the one that jobs use. */
function localDeclaration(path: TablePath, text: string, env: TableEnvironment): string {
  const statement = parseStatement({ text });
  if (statement.kind !== 'CreateTable') fail('ENGINE', 'Flink describes it as no table');
  // A catalog such as Paimon's serves its tables without a connector.
  const shown = {
    connector: 'catalog',
    ...Object.fromEntries(hideInOptions(Object.entries(propertiesOf(statement.options)))),
  };
  const draft = { ...draftElements(statement.elements), partitionKey: statement.partitionedBy, options: shown };
  const definition = checkTable(draft, sessionOf(env));
  const fingerprint = fingerprintOf(schemaOf({ kind: 'table', path, temporary: false, definition }));
  return tableText(`CREATE TABLE ${fullName(path)}`, { ...definition, options: { ...shown, [IMPORTED]: fingerprint } });
}

/** The REST API has no call for statistics, but a plan shows the row count. An unbounded table has no batch plan. */
async function estimatedRows(path: TablePath, execute: Execute): Promise<number | undefined> {
  const plan = await execute(`EXPLAIN ESTIMATED_COST SELECT * FROM ${fullName(path)}`).catch((error) =>
    error.code === 'ENGINE' ? [] : Promise.reject(error),
  );
  const rows = Number(/TableSourceScan\(.*: rowcount = ([\d.E]+)/.exec(String(plan[0]?.[0]))?.[1]);
  return Number.isFinite(rows) && rows !== UNKNOWN_ROW_COUNT ? Math.round(rows) : undefined;
}

/** A table that has not changed keeps what ANALYZE has found. */
async function define(
  path: TablePath,
  ddl: string,
  rowCount: number | undefined,
  env: TableEnvironment,
): Promise<void> {
  const old = sessionOf(env).catalog.findRelation(path);
  if (old?.kind !== 'table' || tableText(`CREATE TABLE ${fullName(path)}`, old.definition) !== ddl)
    await env.executeScript(`DROP TABLE IF EXISTS ${fullName(path)}; ${ddl}`);
  const { columns, partitions } = sessionOf(env).catalog.table(path).statistics ?? {};
  if (rowCount !== undefined && !columns?.size && !partitions) env.setStatistics(path, { rowCount });
}
