import { evaluatePhysical } from '../../eval/index.ts';
import { runtimeIn } from '../../eval/scope.ts';
import { nodesOf, type PhysicalNode } from '../../rel/physical/index.ts';
import { hasConnector } from '../../rel/table.ts';
import { unsupported } from '../../support/error.ts';
import type { Control } from '../engine.ts';
import type { Plan } from '../plan.ts';
import { engineFor, rowsIn, type Session, zoneOf } from '../session.ts';

/** Runs a batch plan for EXPLAIN ANALYZE. An INSERT writes nothing. */
export async function withActualRows(plan: Plan, session: Session, control: Control): Promise<Plan> {
  const operators = nodesOf(plan.physical);
  const counts = await countRows(operators, session, control);
  const actual = new Map(operators.map((operator, i) => [operator, counts[i]]));
  return plan.withActualRows((operator) => actual.get(operator));
}

async function countRows(
  operators: readonly PhysicalNode[],
  session: Session,
  control: Control,
): Promise<readonly number[]> {
  const rowsOf = rowsIn(session.catalog);
  const tables = operators.flatMap((node) => (node.kind === 'TableSourceScan' ? [node.table] : []));
  const connected = tables.filter(hasConnector);
  if (connected.length === 0) {
    const runtime = runtimeIn(zoneOf(session));
    return evaluatePhysical(operators, { rowsOf, runtime }, 1).map((rows) => rows.length);
  }
  const counts = engineFor(session, connected).count?.(operators, { ...control, options: session.options, rowsOf });
  return counts ?? unsupported('EXPLAIN ANALYZE with this engine');
}
