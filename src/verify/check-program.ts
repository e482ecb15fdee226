import { BATCH_COSTS } from '../cost/batch-costs.ts';
import type { CostModel } from '../cost/cost-model.ts';
import type { Estimator } from '../cost/estimator.ts';
import { evaluatePhysical } from '../eval/index.ts';
import type { Options } from '../options/option.ts';
import {
  AGG_PHASE_STRATEGY,
  BROADCAST_THRESHOLD,
  DISABLED_RULES,
  JOIN_ENUMERATOR,
  JOIN_REORDER,
  SEARCH_BUDGET,
} from '../options/planner.ts';
import type { Root } from '../rel/logical/index.ts';
import { type Optimized, optimize } from '../search/optimize.ts';
import { type Program, rulesOfPhase } from '../search/program.ts';
import { ScoriaError } from '../support/error.ts';
import { type CheckOptions, optionsOf } from './check-rule.ts';
import type { Choices } from './choices.ts';
import { compareRows, faultOfShape, isAmong, judgeError, mismatch } from './compare.ts';
import { type AnyRule, generateQuery } from './firings.ts';
import { orRuntimeError, outcomesOf, type Setting, worldOf } from './outcomes.ts';
import { arbitraryEstimator, perturbCosts } from './perturb.ts';
import { createDraft } from './plans.ts';
import { printDatabase, printPlan, section } from './print.ts';
import { checkProperty, type Report, type Verdict } from './property.ts';
import { type Database, generateDatabase } from './tables.ts';

export interface ProgramCheckOptions extends CheckOptions {
  readonly costModel?: CostModel;
  /** Makes the queries, in place of random plans. */
  query?(choices: Choices): Root | undefined;
  /** Makes an estimator for each query, in place of one that answers at random. */
  estimator?(choices: Choices, options: Options): Estimator;
}

/** Every rule of a program's phases and explorations, once each, in order. */
export function rulesOf({ phases, explorations }: Program): AnyRule[] {
  const rules = phases.flatMap(rulesOfPhase);
  return [...new Map(rules.concat(explorations).map((rule) => [rule.name, rule])).values()];
}

interface Run {
  readonly query: Root;
  readonly database: Database;
  readonly settings: Readonly<Record<string, string>>;
  readonly estimator: Estimator;
  readonly costModel: CostModel;
}

/**
 * Checks a whole batch program: with random optional rules off and estimates and costs perturbed, the physical plan
 * of a random query, run on several tasks, must give the rows of the query as it was written.
 */
export function checkProgram(program: Program, checkOptions: ProgramCheckOptions = {}): Report {
  const optional = rulesOf(program).filter((rule) => !rule.isRequired);
  const { costModel = BATCH_COSTS, query: makeQuery = (choices) => generateQuery(createDraft(choices, checkOptions)) } =
    checkOptions;
  const build = (choices: Choices): Run | undefined => {
    const query = choices.part('query', () => makeQuery(choices));
    if (!query) return;
    const settings = {
      ...choices.part('settings', () => generateSettings(choices, optional)),
      ...checkOptions.options,
    };
    const salt = choices.part('salt', () => choices.between(0, 63));
    const estimator = choices.part('estimator', () =>
      checkOptions.estimator?.(choices, optionsOf({ options: settings })),
    );
    return {
      query,
      settings,
      database: generateDatabase(choices, query),
      estimator: estimator ?? arbitraryEstimator(salt),
      costModel: perturbCosts(costModel, salt),
    };
  };
  const judge = (run: Run): Verdict => judgeRun(program, run, { ...checkOptions, database: run.database });
  return checkProperty(
    { name: 'The program', build, judge, identify: ({ query }) => printPlan(query), describe },
    checkOptions,
  );
}

const CHOICES: readonly (readonly [{ readonly key: string }, readonly string[]])[] = [
  [AGG_PHASE_STRATEGY, ['ONE_PHASE', 'TWO_PHASE']],
  [BROADCAST_THRESHOLD, ['-1', '1000000000000']],
  [JOIN_ENUMERATOR, ['linearized', 'greedy']],
  [JOIN_REORDER, ['false']],
  [SEARCH_BUDGET, ['0', '20']],
];

function generateSettings(choices: Choices, optional: readonly AnyRule[]): Record<string, string> {
  const settings: Record<string, string> = {};
  const areAllOff = choices.chance(10);
  const off = areAllOff
    ? optional
    : choices.several(optional, 0, choices.chance(60) ? Math.ceil(optional.length / 2) : 0);
  if (off.length > 0) settings[DISABLED_RULES.key] = off.map((rule) => rule.name).join(',');
  for (const [{ key }, values] of CHOICES)
    choices.part(key, () => choices.chance(20) && Object.assign(settings, { [key]: choices.of(values) }));
  return settings;
}

function judgeRun(program: Program, { query, settings, estimator, costModel }: Run, setting: Setting): Verdict {
  const fired = new Set<string>();
  const note = (rule: string): void => void fired.add(rule);
  const observer = { ruleFired: note, expressionRuleFired: note, passRan: note };
  const firedRules = (): string => section('Rules that fired', [...fired].join(', ') || 'none');
  let optimized: Optimized;
  try {
    optimized = optimize([query], program, {
      options: optionsOf({ options: settings }),
      estimator,
      costModel,
      observer,
    });
  } catch (error) {
    if (error instanceof ScoriaError && error.code === 'UNSUPPORTED') return 'undecided';
    return { fault: `${firedRules()}\nThe optimizer threw ${(error as Error).stack}` };
  }
  const verdict = judgePlans(query, optimized, setting);
  if (typeof verdict === 'string') return verdict;
  const plans = [
    section('Rewritten', printPlan(optimized.normalized[0])),
    section('Physical', printPlan(optimized.physical[0])),
  ];
  return { fault: [firedRules(), ...plans, verdict.fault].join('\n') };
}

function judgePlans(query: Root, { normalized: [rewritten], physical }: Optimized, setting: Setting): Verdict {
  const fault = faultOfShape(query, rewritten);
  if (fault) return { fault };
  const expected = outcomesOf(query, setting);
  const verdict = compareRows(query, rewritten, setting, expected);
  if (verdict !== 'holds') return verdict;
  const rows = orRuntimeError(() => evaluatePhysical(physical, worldOf(setting))[0]);
  if (rows instanceof ScoriaError) return judgeError(query, rows, setting);
  return isAmong(rows, expected)
    ? 'holds'
    : { fault: `The physical plan is wrong. ${mismatch(query, expected, rows)}` };
}

function describe({ query, database, settings }: Run): string {
  const lines = Object.entries(settings).map(([key, text]) => `${key} = ${text}`);
  return [
    section('Query', printPlan(query)),
    printDatabase(database),
    section('Options', lines.join('\n') || 'the defaults'),
  ].join('\n');
}
