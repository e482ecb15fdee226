import { Plan } from '../../environment/plan.ts';
import { rowsIn } from '../../environment/session.ts';
import { isPlannable } from '../../environment/statements/execute.ts';
import type { BuiltStatement, TableEnvironment } from '../../environment/table-environment.ts';
import { nodesOf } from '../../rel/physical/index.ts';
import { parseStatementAt } from '../../sql/parse.ts';
import type { Plannable, Statement } from '../../sql/syntax/index.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import { rowsText } from '../../viewer/figures.ts';
import { tableOf } from '../../viewer/summary.ts';
import type { GivenStatistics } from './given-statistics.ts';

/** Rows are held in memory, and a half-typed join condition must not take all of the browser's. */
const MAX_ROWS = 1_000_000;

/** A statement of the script, which keeps its positions there. */
const built = (statement: Statement): BuiltStatement => ({ toStatement: () => statement as Plannable });

/** The plan to show, if any. A query is only planned. An INSERT in memory runs too, to give ANALYZE rows. */
export async function planAndRun(span: Span, env: TableEnvironment, given: GivenStatistics): Promise<Plan | undefined> {
  const statement = parseStatementAt(span);
  const isCreateAs = statement.kind === 'CreateTable' && statement.query;
  if (isPlannable(statement) || statement.kind === 'Explain' || isCreateAs) given.applyTo(env);
  if (statement.kind === 'Explain' && statement.analyze) checkSize(statement.statement, env);
  if (isCreateAs) checkSize(statement, env);
  if (!isPlannable(statement)) return (await env.execute(built(statement))).plan;

  const plan = env.plan(built(statement));
  const nodes = nodesOf(plan.physical);
  if (statement.kind === 'Query' || nodes.some((node) => tableOf(node)?.options.has('connector'))) return plan;
  checkSize(statement, env);
  await env.execute(built(statement));
  return nodes.some((node) => node.kind === 'TableSourceScan') ? plan : undefined;
}

/** The statistics may be invented or missing, so this goes by the rows that the tables really hold. */
function checkSize(statement: Statement, env: TableEnvironment): void {
  const counted = env.fork().extend({ options: { 'execution.runtime-mode': 'batch' } });
  const plan = counted.plan(built(statement));
  const rowsOf = rowsIn(Plan.stagesOf(plan).session.catalog);
  for (const node of nodesOf(plan.physical)) {
    if (node.kind === 'TableSourceScan')
      counted.setStatistics(node.table.path, { rowCount: rowsOf(node.table).length });
  }
  if (nodesOf(counted.plan(built(statement)).physical).every(({ rowCount }) => rowCount <= MAX_ROWS)) return;
  fail(
    'LIMIT_EXCEEDED',
    `the playground runs nothing that is expected to make over ${rowsText(MAX_ROWS)}`,
    undefined,
    'a query or a plain EXPLAIN is only planned, and has no such limit',
  );
}
