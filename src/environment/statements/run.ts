import type { Catalog } from '../../catalog/catalog.ts';
import { evaluatePhysical } from '../../eval/index.ts';
import { runtimeIn } from '../../eval/scope.ts';
import type { Root, SinkTarget } from '../../rel/logical/index.ts';
import type { Table } from '../../rel/table.ts';
import { hasConnector } from '../../rel/table.ts';
import { visitPlans } from '../../rel/transform.ts';
import { BIGINT } from '../../rel/types/type.ts';
import type { Row } from '../../rel/values/value.ts';
import { bindStatement } from '../../sql/bind.ts';
import type { Plannable } from '../../sql/syntax/index.ts';
import { fail } from '../../support/error.ts';
import type { Control, Outcome, RunContext } from '../engine.ts';
import type { Plan } from '../plan.ts';
import { planStatement } from '../planner.ts';
import { done, TableResult, textResult } from '../result.ts';
import { engineFor, isBatch, rowsIn, type Session, type SessionState, zoneOf } from '../session.ts';
import { asBatch, refuseArrivalOrder } from './batch-plan.ts';
import { checkNulls, writeRows } from './memory-tables.ts';

/** Runs a query or an INSERT in `session`. For CREATE TABLE AS, it has the new table, which `state` then gets. */
export async function run(
  statement: Plannable,
  session: Session,
  state: SessionState,
  control: Control,
  planned?: Plan,
): Promise<TableResult> {
  const { catalog, options } = session;
  const zone = zoneOf(session);
  const { roots, columns, parameters } = bindStatement(statement, session);
  if (parameters.length > 0 && session.parameters === undefined && !planned)
    fail(
      'USAGE',
      'parameter 1 has no value',
      undefined,
      'a program gives them as executeSql(sql, { parameters: [...] })',
    );
  const connected = tablesOf(roots).filter(hasConnector);
  const engine = connected.length > 0 ? engineFor(session, connected) : undefined;
  const created = catalog === state.session.catalog ? undefined : catalog.table(sinksOf(roots)[0].table.path);
  if (!isBatch(session)) refuseArrivalOrder(roots);
  const plan = planned ?? asBatch(session, (batch) => planStatement(statement, batch));

  const writes: [SinkTarget, readonly Row[]][] = [];
  const write = (target: SinkTarget, rows: readonly Row[]): void => {
    checkNulls(target.table, rows);
    writes.push([target, rows]);
  };
  const context = { ...control, options, rowsOf: rowsIn(catalog), write };
  const outcomes = engine ? await engine.run(plan, context) : evaluate(plan, context, session);
  if (statement.kind === 'Query') return new TableResult('rows', { columns, rows: outcomes[0].rows ?? [] }, zone);

  const before: Catalog = created ? state.session.catalog.with(created) : state.session.catalog;
  state.update({ catalog: writes.reduce((written, [target, rows]) => writeRows(written, target, rows, zone), before) });
  const printed = outcomes.flatMap((outcome) => outcome.printed ?? []);
  if (printed.length > 0) return textResult(printed.join('\n'));
  const counts = outcomes.flatMap(({ written }) => (written === undefined ? [] : [[BigInt(written)]]));
  if (counts.length < outcomes.length) return done();
  return new TableResult('done', { columns: [{ name: 'rows written', type: BIGINT, nullable: false }], rows: counts });
}

/** What an engine would do, for a plan that uses only in-memory tables. */
function evaluate({ physical }: Plan, { rowsOf, write }: RunContext, session: Session): Outcome[] {
  const runtime = runtimeIn(zoneOf(session));
  return evaluatePhysical(physical, { rowsOf, runtime }, 1).map((rows, i) => {
    const root = physical[i];
    if (root.kind !== 'Sink') return { rows };
    write(root.target, rows);
    return { written: rows.length };
  });
}

const sinksOf = (roots: readonly Root[]): SinkTarget[] =>
  roots.flatMap((root) => (root.kind === 'Sink' ? [root.target] : []));

function tablesOf(roots: readonly Root[]): Table[] {
  const tables: Table[] = [];
  visitPlans(roots, (node) => {
    if (node.kind === 'Scan') tables.push(node.table);
    if (node.kind === 'Sink') tables.push(node.target.table);
  });
  return tables;
}
