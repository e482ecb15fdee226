import { Plan } from '../../environment/plan.ts';
import { rowsIn } from '../../environment/session.ts';
import { isPlannable } from '../../environment/statements/execute.ts';
import type { TableEnvironment } from '../../environment/table-environment.ts';
import { nodesOf } from '../../rel/physical/index.ts';
import { parseStatement } from '../../sql/parse.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import { rowsText } from '../../viewer/figures.ts';
import { tableOf } from '../../viewer/summary.ts';
import type { GivenStatistics } from './given-statistics.ts';

/** Rows are held in memory, and a half-typed join condition must not take all of the browser's. */
const MAX_ROWS = 1_000_000;

/** A statement with blanks for all before it, so that its positions are still those of the script. */
export const blankedUpTo = ({ start, end, source }: Span): string =>
  source.text.slice(0, start).replace(/[^\n]/g, ' ') + source.text.slice(start, end);

/** The plan to show, if any. A query is only planned. An INSERT in memory runs too, to give ANALYZE rows. */
export async function planAndRun(
  text: string,
  env: TableEnvironment,
  given: GivenStatistics,
): Promise<Plan | undefined> {
  const statement = parseStatement({ text });
  const isCreateAs = statement.kind === 'CreateTable' && statement.query;
  if (isPlannable(statement) || statement.kind === 'Explain' || isCreateAs) given.applyTo(env);
  if (statement.kind === 'Explain' && statement.analyze) checkSize(blankedUpTo(statement.statement.span), env);
  if (isCreateAs) checkSize(text, env);
  if (!isPlannable(statement)) return (await env.executeSql(text)).plan;

  const plan = env.planSql(text);
  const nodes = nodesOf(plan.physical);
  if (statement.kind === 'Query' || nodes.some((node) => tableOf(node)?.options.has('connector'))) return plan;
  checkSize(text, env);
  await env.executeSql(text);
  return nodes.some((node) => node.kind === 'TableSourceScan') ? plan : undefined;
}

/** The statistics may be invented or missing, so this goes by the rows that the tables really hold. */
function checkSize(text: string, env: TableEnvironment): void {
  const counted = env.fork().extend({ options: { 'execution.runtime-mode': 'batch' } });
  const plan = counted.planSql(text);
  const rowsOf = rowsIn(Plan.stagesOf(plan).session.catalog);
  for (const node of nodesOf(plan.physical)) {
    if (node.kind === 'TableSourceScan')
      counted.setStatistics(node.table.path, { rowCount: rowsOf(node.table).length });
  }
  if (nodesOf(counted.planSql(text).physical).every(({ rowCount }) => rowCount <= MAX_ROWS)) return;
  fail(
    'LIMIT_EXCEEDED',
    `the playground runs nothing that is expected to make over ${rowsText(MAX_ROWS)}`,
    undefined,
    'a query or a plain EXPLAIN is only planned, and has no such limit',
  );
}
