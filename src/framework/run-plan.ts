import type { Control } from '../environment/engine.ts';
import { errorIn } from '../environment/guard.ts';
import { Plan } from '../environment/plan.ts';
import type { TableResult } from '../environment/result.ts';
import { SessionState } from '../environment/session.ts';
import { run } from '../environment/statements/run.ts';
import { fail } from '../support/error.ts';

/** Runs this very plan of a batch query, such as one of the `cheapestPlans`, in its environment as that was then. */
export async function runPlan(plan: Plan, control: Control = {}): Promise<TableResult> {
  const { statement, session } = Plan.stagesOf(plan);
  if (statement.kind !== 'Query' || plan.mode !== 'batch')
    fail('USAGE', 'only the batch plan of a query can be run alone');
  try {
    return await run(statement, session, new SessionState(session), control, plan);
  } catch (error) {
    throw errorIn(statement.span, error);
  }
}
