// Streaming rules need time attributes and upsert sources, so they are caught firing as random SQL is planned.
// A stream's answer here is the table that its changes finally amount to.
import { DISABLED_RULES, RUNTIME_MODE } from '../../../src/options/planner.ts';
import { type Rel, type Root, result } from '../../../src/rel/logical/index.ts';
import { columnFactoryFor, visitPlans } from '../../../src/rel/transform.ts';
import { STREAMING_PROGRAM } from '../../../src/rules/streaming/program.ts';
import type { Observer } from '../../../src/search/observer.ts';
import { type Program, rulesOfPhase } from '../../../src/search/program.ts';
import { rewrite } from '../../../src/search/rewriter.ts';
import { ScoriaError } from '../../../src/support/error.ts';
import { rulesOf } from '../../../src/verify/check-program.ts';
import { optionsOf } from '../../../src/verify/check-rule.ts';
import type { Choices } from '../../../src/verify/choices.ts';
import { compareRows, faultOfShape } from '../../../src/verify/compare.ts';
import type { AnyRule } from '../../../src/verify/firings.ts';
import { arbitraryEstimator } from '../../../src/verify/perturb.ts';
import { printDatabase, printPlan, section } from '../../../src/verify/print.ts';
import { checkProperty, type RunOptions, type Verdict } from '../../../src/verify/property.ts';
import { type Database, generateDatabase, type SampleTable } from '../../../src/verify/tables.ts';
import { binderFor } from '../sql/schema.ts';
import { STREAM_OPERATORS } from './operators.ts';
import { generateStreamingSql, STREAM_TABLES } from './queries.ts';

const STREAMING = { [RUNTIME_MODE.key]: 'streaming' };
const bind = await binderFor(STREAM_TABLES, STREAMING);

type Step = readonly [before: Rel, after: Rel];

interface Case {
  readonly sql: string;
  readonly settings: Record<string, string>;
  readonly step: Step;
  readonly tables: readonly SampleTable[];
  readonly database: Database;
}

/** Streams refuse many queries, and a refusal is no fault. */
function unlessRefused<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof ScoriaError && ['INVALID', 'TYPE_MISMATCH', 'UNSUPPORTED'].includes(error.code)) return;
    throw error;
  }
}

function generateSettings(choices: Choices, optional: readonly AnyRule[]): Record<string, string> {
  const off = choices.several(optional, 0, choices.chance(30) ? 20 : 0);
  return {
    ...(off.length > 0 && { [DISABLED_RULES.key]: off.map(({ name }) => name).join() }),
    'table.optimizer.distinct-agg.split.enabled': String(choices.chance(50)),
  };
}

/** What the rule did to the query when it last fired or, without a rule, what all the phases did. */
function stepOf(query: Root, program: Program, settings: Case['settings'], rule?: string): Step | undefined {
  let step: Step | undefined;
  const note = (name: string, before: Rel, after: Rel) => {
    if (name === rule) step = [before, after];
  };
  const observer: Observer = { ruleFired: note, passRan: (name, [before], [after]) => note(name, before, after) };
  const options = optionsOf({ options: { ...STREAMING, ...settings } });
  const context = { columns: columnFactoryFor([query]), options, estimator: arbitraryEstimator(0) };
  const [rewritten] = rewrite([query], program.phases, context, observer);
  return rule ? step : [query, rewritten];
}

/** Later phases cannot change what the rule did. */
function upToLastUse(program: Program, rule: string): Program {
  const last = program.phases.findLastIndex((phase) => rulesOfPhase(phase).some(({ name }) => name === rule));
  return { ...program, phases: program.phases.slice(0, last + 1) };
}

function tablesOf(query: Root): SampleTable[] {
  const tables = new Map<string, SampleTable>();
  visitPlans(
    [query],
    (node) => node.kind === 'Scan' && tables.set(node.table.path[2], { ...node.table, name: node.table.path[2] }),
  );
  return [...tables.values()];
}

/** Changes arrive in no order of the rows. */
const unordered = (plan: Rel): Rel => (plan.kind === 'Result' ? result(plan.input, plan.columns) : plan);

function judge({ step, database }: Case): Verdict {
  const [before, after] = step.map(unordered);
  const fault = faultOfShape(before, after);
  return fault ? { fault } : compareRows(before, after, { database, operators: STREAM_OPERATORS });
}

const describe = ({ sql, settings, step: [before, after], tables, database }: Case) =>
  [
    sql,
    JSON.stringify(settings),
    section('Before', printPlan(before)),
    section('After', printPlan(after)),
    printDatabase(database, tables),
  ].join('\n');

export function checkStreaming(rule: string | undefined, options: RunOptions, program: Program = STREAMING_PROGRAM) {
  const optional = rulesOf(program).filter(({ isRequired }) => !isRequired);
  const needed = rule ? upToLastUse(program, rule) : program;
  const build = (choices: Choices): Case | undefined => {
    const sql = generateStreamingSql(choices);
    const settings = choices.part('settings', () => generateSettings(choices, optional));
    const query = unlessRefused(() => bind(sql));
    const step = query && unlessRefused(() => stepOf(query, needed, settings, rule));
    if (!query || !step) return;
    const tables = tablesOf(query);
    return { sql, settings, step, tables, database: generateDatabase(choices, query, tables) };
  };
  const identify = ({ step: [before] }: Case) => printPlan(before);
  return checkProperty({ name: rule ?? 'The streaming program', build, judge, identify, describe }, options);
}
