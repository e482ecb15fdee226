import type { World } from '../eval/index.ts';
import { Options } from '../options/option.ts';
import { RUNTIME_MODE } from '../options/planner.ts';
import type { Rel } from '../rel/logical/index.ts';
import type { Choices } from './choices.ts';
import { compareRows, faultOfShape } from './compare.ts';
import type { Extensions } from './draft.ts';
import { type AnyRule, generateOpportunity } from './firings.ts';
import { createDraft } from './plans.ts';
import { printDatabase, printPlan, section } from './print.ts';
import { checkProperty, type Report, type RunOptions, type Verdict } from './property.ts';
import { type Database, generateDatabase } from './tables.ts';

export interface CheckOptions extends RunOptions, Extensions, Pick<World, 'operators'> {
  /** The options that rules see, as SET would give them. The mode is batch unless it is given here. */
  readonly options?: Readonly<Record<string, string>>;
}

export const optionsOf = ({ options }: CheckOptions): Options =>
  Object.entries({ [RUNTIME_MODE.key]: 'batch', ...options }).reduce(
    (all, [key, text]) => all.set(key, text),
    Options.DEFAULTS,
  );

interface Firing {
  readonly before: Rel;
  /** Undefined when the rule threw. */
  readonly after?: Rel;
  /** What is wrong whatever the rows. */
  readonly fault?: string;
  readonly database: Database;
}

/**
 * Checks a rule, an expression rule or a pass on random plans and tables: what it makes must be a valid plan with the
 * same columns and the same rows, and must raise no new error. Throws a ScoriaError that shows a small counterexample,
 * or says that the rule fired on fewer than 30 plans.
 */
export function checkRule(rule: AnyRule, checkOptions: CheckOptions = {}): Report {
  const options = optionsOf(checkOptions);
  const judge = ({ before, after, fault, database }: Firing): Verdict =>
    fault !== undefined || !after ? { fault: fault ?? '' } : compareRows(before, after, { ...checkOptions, database });
  const build = (choices: Choices): Firing | undefined => generateFiring(choices, rule, options, checkOptions);
  return checkProperty(
    { name: rule.name, build, judge, identify: ({ before }) => printPlan(before), describe },
    checkOptions,
  );
}

function generateFiring(choices: Choices, rule: AnyRule, options: Options, extensions: Extensions): Firing | undefined {
  const opportunity = generateOpportunity(createDraft(choices, extensions), rule, options);
  if (!opportunity) return;
  const { before, rewrite, enclose = (plan: Rel): Rel => plan } = opportunity;
  let after: Rel | undefined;
  try {
    after = rewrite();
  } catch (error) {
    return { before, fault: `The rule threw ${(error as Error).stack ?? error}`, database: new Map() };
  }
  if (!after || after === before) return;
  const database = generateDatabase(choices, enclose(before));
  return { before: enclose(before), after: enclose(after), fault: faultOfShape(before, after), database };
}

function describe({ before, after, database }: Firing): string {
  const sections = [
    section('Before', printPlan(before)),
    after && section('After', printPlan(after)),
    printDatabase(database),
  ];
  return sections.filter(Boolean).join('\n');
}
