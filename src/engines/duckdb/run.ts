import { fileOptionsOf } from '../../catalog/connectors/file-options.ts';
import type { Outcome, RunContext } from '../../environment/engine.ts';
import type { Plan } from '../../environment/plan.ts';
import { runtimeIn } from '../../eval/scope.ts';
import { countedAt, duckdbCounts } from '../../export/duckdb/counts.ts';
import type { DuckDBSetting } from '../../export/duckdb/dialect.ts';
import { duckdbQuery } from '../../export/duckdb/query.ts';
import { compileExpr } from '../../rel/expr/compile.ts';
import { canFail, isDeterministic } from '../../rel/expr/expr.ts';
import type { Runtime } from '../../rel/functions/function.ts';
import { nodesOf, type PhysicalNode, type PhysicalNodeOf } from '../../rel/physical/plan.ts';
import type { Table } from '../../rel/table.ts';
import { hasConnector } from '../../rel/table.ts';
import { BIGINT, INT } from '../../rel/types/type.ts';
import { formatValue } from '../../rel/values/text.ts';
import type { Row, Value } from '../../rel/values/value.ts';
import { ScoriaError } from '../../support/error.ts';
import { groupBy } from '../../support/lists.ts';
import { filesOf, listPartitions } from '../files/listing.ts';
import { Staging } from '../files/staging.ts';
import { faultOf } from './faults.ts';
import type { Job } from './job.ts';
import { fileRelation, hasFiles, loadedRelation } from './relations.ts';
import { FileInsert } from './write.ts';

type Scan = PhysicalNodeOf<'TableSourceScan'>;

/** Every root reads the tables as they were before the statement, and no file is in place until all have run. */
export async function runPlan(job: Job, plan: Plan, { write }: RunContext): Promise<Outcome[]> {
  const setting = await prepare(job, plan.physical);
  const staging = new Staging();
  try {
    const outcomes: Outcome[] = [];
    for (const root of plan.physical) {
      job.begin('running the query');
      if (root.kind === 'Sink' && hasConnector(root.target.table)) {
        outcomes.push(await insert(job, root, setting, staging));
        continue;
      }
      const rows = await rowsOf(job, root, setting);
      if (root.kind === 'Sink') write(root.target, rows);
      outcomes.push(root.kind === 'Sink' ? { written: rows.length } : { rows });
    }
    job.checkCancelled();
    await staging.commit();
    return outcomes;
  } finally {
    await staging.close();
  }
}

async function insert(
  job: Job,
  sink: PhysicalNodeOf<'Sink'>,
  setting: DuckDBSetting,
  staging: Staging,
): Promise<Outcome> {
  const { table } = sink.target;
  const fill = (into: string): Promise<number> =>
    optimistically(sink, setting, (query) => job.execute(`INSERT INTO ${into} SELECT * FROM (\n${query}\n)`));
  if (hasFiles(table)) return { written: await new FileInsert(job, sink.target).stage(fill, staging) };
  if (table.options.get('connector') === 'blackhole')
    return { written: (await optimistically(sink, setting, (query) => job.connection.run(query))).rowCount };
  const rows = await rowsOf(job, sink, setting);
  const identifier = table.options.get('print-identifier');
  const text = (value: Value, i: number): string =>
    value === null ? 'null' : formatValue(value, sink.columns[i].type, job.zone);
  const printed = rows.map((row) => `${identifier ? `${identifier}> ` : ''}+I[${row.map(text).join(', ')}]`);
  return { written: rows.length, printed };
}

function rowsOf(job: Job, root: PhysicalNode, setting: DuckDBSetting): Promise<Row[]> {
  const types = root.columns.map(({ type }) => type);
  return optimistically(root, setting, (query) => job.query(query, types));
}

/** The optimistic text nearly always succeeds, so that is tried first. */
async function optimistically<T>(
  root: PhysicalNode,
  setting: DuckDBSetting,
  run: (query: string) => Promise<T>,
): Promise<T> {
  const optimistic = duckdbQuery(root, { ...setting, isOptimistic: true });
  try {
    return await run(optimistic);
  } catch (error) {
    const fault = faultOf(error);
    if (!(fault instanceof ScoriaError && (fault.code === 'RUNTIME' || /DECIMAL/.test(fault.reason)))) throw error;
    const exact = duckdbQuery(root, setting);
    if (exact === optimistic) throw error;
    return run(exact);
  }
}

export async function countRows(job: Job, operators: readonly PhysicalNode[]): Promise<number[]> {
  const setting = await prepare(job, operators);
  const counted = [...new Set(operators.map(countedAt))];
  job.begin('counting rows');
  const rows = await job.query(duckdbCounts(counted, setting), [INT, BIGINT]);
  const counts = new Map(rows.map(([index, count]) => [counted[Number(index)], Number(count)]));
  return operators.map((operator) => counts.get(countedAt(operator)) ?? 0);
}

/** Opens the tables that some operators read. */
async function prepare(job: Job, operators: readonly PhysicalNode[]): Promise<DuckDBSetting> {
  const runtime = runtimeIn(job.zone);
  const scans = nodesOf(operators).filter((node) => node.kind === 'TableSourceScan');
  const relations = new Map<Table, string>();
  for (const [table, uses] of groupBy(scans, (scan) => scan.table))
    relations.set(table, await relationFor(job, table, uses, runtime));
  const relationOf = (table: Table): string => relations.get(table) ?? '';
  return { ...runtime, relationOf };
}

/** The files of a partition that no scan wants are never opened. */
async function relationFor(job: Job, table: Table, scans: readonly Scan[], runtime: Runtime): Promise<string> {
  if (!hasFiles(table)) return loadedRelation(job, table);
  const options = fileOptionsOf(table);
  const tests = scans.map((scan) => partitionTest(scan, runtime));
  const partitions = await listPartitions(table, options, job.zone, (values) => tests.some((test) => test(values)));
  return fileRelation(job, table, options, filesOf(partitions));
}

/** The filters also stay in the plan, so one that is unsafe to try here can be left to it. */
function partitionTest({ table, columns, fields, pushed }: Scan, runtime: Runtime): (values: Row) => boolean {
  const places = new Map(columns.map(({ id }, i) => [id, table.partitionKey.indexOf(fields[i])]));
  const tests = (pushed.partitionFilters ?? [])
    .filter((filter) => isDeterministic(filter) && !canFail(filter))
    .map((filter) =>
      compileExpr<Row>(
        filter,
        ({ id }) =>
          (values) =>
            values[places.get(id) ?? -1],
        runtime,
      ),
    );
  return (values) => tests.every((test) => test(values) === true);
}
