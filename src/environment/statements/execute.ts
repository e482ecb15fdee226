import { createTableAs } from '../../sql/ddl/create-table.ts';
import { define } from '../../sql/ddl/define.ts';
import { describe } from '../../sql/ddl/describe.ts';
import { textColumns } from '../../sql/ddl/listing.ts';
import { show } from '../../sql/ddl/show.ts';
import { showCreate } from '../../sql/ddl/show-create.ts';
import type { CreateTable, Explain, Plannable, Statement } from '../../sql/syntax/index.ts';
import { checkCancelled } from '../../support/cancel.ts';
import { unsupported } from '../../support/error.ts';
import type { Control } from '../engine.ts';
import type { Plan } from '../plan.ts';
import { planStatement } from '../planner.ts';
import { done, TableResult, textResult } from '../result.ts';
import type { Session, SessionState } from '../session.ts';
import { resetOption, setOption } from '../settings.ts';
import { withActualRows } from './actual-rows.ts';
import { analyzeTable } from './analyze.ts';
import { asBatch } from './batch-plan.ts';
import { findPartitions, showPartitions } from './partitions.ts';
import { run } from './run.ts';
import { showStatistics } from './show-statistics.ts';

/** A statement that needs neither a plan nor data. */
type Command = Exclude<Statement, Plannable | Explain | { kind: 'AnalyzeTable' }>;

export const isPlannable = (statement: Statement): statement is Plannable =>
  statement.kind === 'Query' || statement.kind === 'Insert' || statement.kind === 'StatementSet';

export async function execute(
  statement: Statement,
  state: SessionState,
  control: Control,
  parameters?: readonly unknown[],
): Promise<TableResult> {
  checkCancelled(control.signal);
  const session = parameters === undefined ? state.session : { ...state.session, parameters };
  if (statement.kind === 'AnalyzeTable') return analyzeTable(statement, state, control).then(done);
  if (statement.kind === 'ShowPartitions')
    return new TableResult(
      'rows',
      showPartitions(statement, session, await findPartitions(statement, session, control)),
    );
  if (statement.kind === 'Explain') {
    const plan = statement.analyze
      ? await withActualRows(
          asBatch(session, (batch) => planOf(statement.statement, batch)),
          session,
          control,
        )
      : planOf(statement.statement, session);
    return textResult(plan.explain(...statement.details), plan);
  }
  if (isPlannable(statement)) return run(statement, session, state, control);
  if (statement.kind !== 'CreateTable' || !statement.query) return executeCommand(statement, state);
  const created = createTableAs(statement, statement.query, state.session);
  return created ? run(created.insert, { ...session, catalog: created.catalog }, state, control) : done();
}

/** The plan of a statement that has one. That of CREATE TABLE AS is the plan of the INSERT that fills the table. */
export function planOf(statement: Plannable | CreateTable, session: Session): Plan {
  if (statement.kind !== 'CreateTable') return planStatement(statement, session);
  const created = statement.query && createTableAs({ ...statement, ifNotExists: false }, statement.query, session);
  if (!created) unsupported('planning CREATE TABLE without AS', statement.span);
  return planStatement(created.insert, { ...session, catalog: created.catalog });
}

export function executeCommand(statement: Command, state: SessionState): TableResult {
  const { session } = state;
  switch (statement.kind) {
    case 'Set':
      if (!statement.option) return listOptions(session);
      state.update({ options: setOption(session.options, statement.option.key, statement.option.value) });
      return done();
    case 'Reset':
      state.update({ options: resetOption(session.options, session.initialOptions, statement.key) });
      return done();
    case 'Deployment':
      return done();
    case 'Describe':
      return new TableResult('rows', describe(statement, session.catalog));
    case 'ShowStats':
      return new TableResult('rows', showStatistics(statement, session));
    case 'ShowPartitions':
      return new TableResult('rows', showPartitions(statement, session));
    case 'ShowCreate':
      return textResult(showCreate(statement, session.catalog));
    case 'ShowObjects':
    case 'ShowColumns':
    case 'ShowCurrent':
      return new TableResult('rows', show(statement, session));
    default:
      state.update({ catalog: define(statement, session) });
      return done();
  }
}

function listOptions({ options }: Session): TableResult {
  const rows = [...options.entries.sortBy((_, key) => key)];
  return new TableResult('rows', { columns: textColumns('key', 'value'), rows });
}
