import { silencedCodes } from '../../environment/silence.ts';
import { TableEnvironment } from '../../environment/table-environment.ts';
import { splitStatements } from '../../sql/parse.ts';
import { pictureOf } from '../../viewer/describe.ts';
import { GivenStatistics } from './given-statistics.ts';
import { described, rangeOf } from './problems.ts';
import type { Draft, Problem, Report } from './protocol.ts';
import { planAndRun } from './statements.ts';

/** Goes through the whole script, past any error, in a new environment. */
export async function reportOn({ sql, statistics, mode }: Draft): Promise<Report> {
  const env = TableEnvironment.create({ mode, options: { 'scoria.advice.analyzers': 'all' } });
  const given = new GivenStatistics(statistics);
  const plans: Report['plans'][number][] = [];
  const problems: Problem[] = [];
  const spans = splitStatements({ text: sql });
  const silenced = silencedCodes(sql, spans);
  for (const span of spans) {
    const range = { from: span.start, to: span.end };
    try {
      const plan = await planAndRun(span, env, given);
      if (!plan) continue;
      const isHeard = ({ code }: { code: string }): boolean => !silenced.get(span)?.has(code.toUpperCase());
      const picture = pictureOf(plan);
      plans.push({ ...range, picture: { ...picture, advice: picture.advice.filter(isHeard) } });
      for (const { kind, code, message, fix, span: cause } of plan.advice.filter(isHeard)) {
        const place = cause?.source === span.source ? { from: cause.start, to: cause.end } : range;
        problems.push({
          document: 'sql',
          severity: kind === 'WARNING' ? 'warning' : 'advice',
          code,
          message,
          hint: fix,
          ...place,
        });
      }
    } catch (error) {
      problems.push({ document: 'sql', ...described(error), ...(rangeOf(error, span) ?? range) });
    }
  }
  given.applyTo(env);
  return { plans, problems: [...problems, ...given.problems.values()] };
}
