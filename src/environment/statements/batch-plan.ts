import { RUNTIME_MODE } from '../../options/planner.ts';
import type { Root } from '../../rel/logical/index.ts';
import { timeAttributeOf } from '../../rel/time.ts';
import { visitPlans } from '../../rel/transform.ts';
import { fail, ScoriaError } from '../../support/error.ts';
import type { Plan } from '../plan.ts';
import { isBatch, type Session } from '../session.ts';

const HINT = 'EXPLAIN shows the streaming plan without running it';

/** What a stream over tables that end finally amounts to is the batch answer, so that is the plan that runs. */
export function asBatch(session: Session, planIn: (session: Session) => Plan): Plan {
  if (isBatch(session)) return planIn(session);
  try {
    return planIn({ ...session, options: session.options.set(RUNTIME_MODE.key, 'batch') });
  } catch (error) {
    if (!(error instanceof ScoriaError)) throw error;
    // If the stream is refused too, that is the refusal which the user needs.
    planIn(session);
    return fail('UNSUPPORTED', `streams are run as batches, and this one cannot be: ${error.reason}`, undefined, HINT);
  }
}

/** In a batch all rows have the same processing time, so "the last row" would be any row. */
export function refuseArrivalOrder(roots: readonly Root[]): void {
  visitPlans(roots, (node) => {
    if (node.kind !== 'Window' && node.kind !== 'Limit') return;
    if (!node.order.some(({ column }) => timeAttributeOf(column) === 'PROCTIME')) return;
    const reason = 'streams are run as batches, whose rows have no order in processing time';
    fail('UNSUPPORTED', reason, node.notes.span, `order by a column of the data; ${HINT}`);
  });
}
