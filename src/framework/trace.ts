import { guarded } from '../environment/guard.ts';
import { Plan } from '../environment/plan.ts';
import { bind, setupOf } from '../environment/planner.ts';
import { programOf } from '../environment/program.ts';
import type { Expr } from '../rel/expr/expr.ts';
import type { Rel, Root } from '../rel/logical/index.ts';
import type { Observer } from '../search/observer.ts';
import { optimize } from '../search/optimize.ts';
import type { Program } from '../search/program.ts';
import { getOrAdd } from '../support/cache.ts';
import { type Decision, decisionsOf } from './decisions.ts';
import { printTrace } from './trace-text.ts';

interface Change<K extends string, T> {
  readonly kind: K;
  readonly phase: string;
  readonly rule: string;
  readonly before: T;
  readonly after: T;
}

/** One firing. An exploration replaces nothing: it gives the search one more form to cost. */
export type TraceStep =
  Change<'rule' | 'exploration', Rel> | Change<'expression', Expr> | Change<'pass', readonly Root[]>;

interface TracePhase {
  readonly name: string;
  readonly ms: number;
  /** The whole logical plan. */
  readonly before: readonly Root[];
  readonly after: readonly Root[];
}

interface RuleFigures {
  readonly name: string;
  /** How often its pattern matched. */
  readonly tried: number;
  /** How often it then changed something or offered a candidate. */
  readonly fired: number;
  readonly ms: number;
}

export interface Trace {
  /** In the order in which they ran, from binding to the search. */
  readonly phases: readonly TracePhase[];
  readonly steps: readonly TraceStep[];
  /** Those that were tried, slowest first. */
  readonly rules: readonly RuleFigures[];
  /** Why each operator of the plan beat the alternatives. */
  readonly decisions: readonly Decision[];
  /** All of this as a report. */
  toString(): string;
}

type Tally = { -readonly [K in keyof RuleFigures]: RuleFigures[K] };

/** Plans a plan's statement again, as things were then, and records what the optimizer does. */
export function trace(plan: Plan): Trace {
  const { statement, session } = Plan.stagesOf(plan);
  const starts: { name: string; at: number; roots: readonly Root[] }[] = [];
  const steps: TraceStep[] = [];
  const tallies = new Map<string, Tally>();
  const program = timed(programOf(session), tallies);
  let phase = '';
  const start = (name: string, roots: readonly Root[]): void => {
    phase = name;
    starts.push({ name, roots, at: performance.now() });
  };
  const observer: Observer = {
    phaseStarted: start,
    ruleFired: (rule, before, after) =>
      steps.push({ kind: phase === 'Search' ? 'exploration' : 'rule', phase, rule, before, after }),
    expressionRuleFired: (rule, before, after) => steps.push({ kind: 'expression', phase, rule, before, after }),
    passRan: (rule, before, after) => steps.push({ kind: 'pass', phase, rule, before, after }),
  };
  guarded(statement.span, () => {
    start('Bind', []);
    const { roots } = bind(statement, session);
    start('', optimize(roots, program, { ...setupOf(session), observer }).normalized);
  });

  let decisions: readonly Decision[] | undefined;
  return {
    phases: starts.slice(0, -1).map(({ name, at, roots }, i) => {
      const next = starts[i + 1];
      return { name, ms: next.at - at, before: roots, after: next.roots };
    }),
    steps,
    rules: [...tallies.values()].filter(({ tried }) => tried > 0).sort((a, b) => b.ms - a.ms),
    get decisions(): readonly Decision[] {
      decisions ??= decisionsOf(plan);
      return decisions;
    },
    toString() {
      return printTrace(this);
    },
  };
}

/** The program with a stopwatch around each rule. */
function timed(program: Program, tallies: Map<string, Tally>): Program {
  function watch<
    K extends 'apply' | 'run',
    R extends { readonly name: string } & Record<K, (...args: never[]) => unknown>,
  >(rule: R, method: K): R {
    const tally = getOrAdd(tallies, rule.name, () => ({ name: rule.name, tried: 0, fired: 0, ms: 0 }));
    const watched = (...args: never[]): unknown => {
      const began = performance.now();
      const result = rule[method](...args);
      tally.ms += performance.now() - began;
      tally.tried++;
      if (result !== undefined && result !== args[0] && !(Array.isArray(result) && result.length === 0)) tally.fired++;
      return result;
    };
    return { ...rule, [method]: watched };
  }

  return {
    ...program,
    phases: program.phases.map((phase) =>
      phase.kind === 'pass'
        ? watch(phase, 'run')
        : { ...phase, rules: phase.rules.map((rule) => watch(rule, 'apply')) },
    ),
    explorations: program.explorations.map((rule) => watch(rule, 'apply')),
    implementations: program.implementations.map((rule) => watch(rule, 'apply')),
  };
}
