// 'scoria/substrait': plans from another engine's front end. What is exported here is promised for good.
import { guarded } from '../environment/guard.ts';
import type { Plan } from '../environment/plan.ts';
import { planStatement } from '../environment/planner.ts';
import { setOption } from '../environment/settings.ts';
import { sessionOf, type TableEnvironment } from '../environment/table-environment.ts';
import { RUNTIME_MODE } from '../options/planner.ts';
import { readStatement } from './statement.ts';

/**
 * Optimizes a Substrait plan, given as protobuf's JSON form or its text, in batch mode.
 * The environment gives statistics, options and extensions, and is left as it was.
 */
export function planSubstrait(env: TableEnvironment, substrait: string | object): Plan {
  const current = sessionOf(env);
  const session = { ...current, options: setOption(current.options, RUNTIME_MODE.key, 'batch') };
  return guarded(undefined, () => {
    const { statement, catalog } = readStatement(substrait, session);
    return planStatement(statement, { ...session, catalog });
  });
}
