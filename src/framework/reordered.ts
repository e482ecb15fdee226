import { guarded } from '../environment/guard.ts';
import { Plan } from '../environment/plan.ts';
import { planStatement } from '../environment/planner.ts';
import type { JoinProblem, JoinTree } from '../search/join-order/problem.ts';
import type { Program } from '../search/program.ts';
import { rankedOrders } from './ranked-orders.ts';

/** The plans that differ from this one in the order of one tree of joins, which has each of its n best in turn. */
export function reordered(plan: Plan, n: number): Plan[] {
  const { statement, session } = Plan.stagesOf(plan);

  /** Where `choose` gives nothing, the usual enumerator decides. */
  function planWith(choose: (problem: JoinProblem) => JoinTree | undefined): Plan {
    const program = ({ joinEnumerator: usual, ...base }: Program): Program => ({
      ...base,
      joinEnumerator: usual && ((problem, options) => choose(problem) ?? usual(problem, options)),
    });
    const extensions = [...(session.extensions ?? []), { program }];
    return guarded(statement.span, () => planStatement(statement, { ...session, extensions }));
  }

  const trees: (readonly JoinTree[])[] = [];
  planWith((problem) => void trees.push(rankedOrders(problem, n)));
  // Each time that a statement is planned, its trees come up in the same order.
  return trees.flatMap((orders, index) =>
    orders.map((order) => {
      let met = 0;
      return planWith(() => (met++ % trees.length === index ? order : undefined));
    }),
  );
}
