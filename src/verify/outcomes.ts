// A plan can have several right answers: a limit may cut through a tie, and RAND() may fall either way.
// Plans are compared by the sets of their answers, found by running them once for each way that those can go.
import { evaluate, type World } from '../eval/index.ts';
import { comparatorOf, keyOf, pick, runsOf, sorted } from '../eval/relation.ts';
import type { Rel } from '../rel/logical/index.ts';
import type { Row, Value } from '../rel/values/value.ts';
import { ScoriaError } from '../support/error.ts';
import { groupBy } from '../support/lists.ts';
import type { Database } from './tables.ts';

/** Rows in order. Within a run the order is open, so an unordered answer is one run. */
export type Answer = readonly (readonly Row[])[];

export interface Outcomes {
  readonly answers: readonly Answer[];
  /** False when there were too many ways to try them all. */
  readonly isComplete: boolean;
  /** Whether the order of tied rows was ever asked for. */
  readonly hasTies: boolean;
  /** A run-time error that one of the ways led to. */
  readonly error?: ScoriaError;
}

const MOST_WAYS = 32;

/** What a plan is run with. */
export interface Setting extends Pick<World, 'operators'> {
  readonly database: Database;
}

export const worldOf = ({ database, operators }: Setting, random: () => number = () => 0.25): World => ({
  operators,
  rowsOf: (table) => database.get(table.path[2]) ?? [],
  runtime: { now: 0, timeZone: 'UTC', random },
});

export function outcomesOf(plan: Rel, setting: Setting): Outcomes {
  const ways = new Ways();
  const answers: Answer[] = [];
  let hasTies = false;
  const world: World = {
    ...worldOf(setting, () => (ways.choose(2) === 0 ? 0.25 : 0.75)),
    breakTie(tied) {
      const kinds = [...groupBy(tied, keyOf).values()];
      hasTies ||= kinds.length > 1;
      return tied.map(() => takeOne(kinds, ways));
    },
  };
  do {
    const answer = orRuntimeError(() => answerOf(plan, world));
    if (answer instanceof ScoriaError) return { answers, isComplete: false, hasTies, error: answer };
    answers.push(answer);
    if (!ways.advance()) return { answers, isComplete: true, hasTies };
  } while (answers.length < MOST_WAYS);
  return { answers, isComplete: false, hasTies };
}

export function orRuntimeError<T>(compute: () => T): T | ScoriaError {
  try {
    return compute();
  } catch (error) {
    if (error instanceof ScoriaError && error.code === 'RUNTIME') return error;
    throw error;
  }
}

function takeOne(kinds: readonly Row[][], ways: Ways): Row {
  const left = kinds.filter((rows) => rows.length > 0);
  return left[ways.choose(left.length)].splice(0, 1)[0];
}

function answerOf(plan: Rel, world: World): Answer {
  if (plan.kind !== 'Result' && plan.kind !== 'Sink') return [evaluate(plan, world)];
  const { columns, rows } = sorted({ columns: plan.input.columns, rows: evaluate(plan.input, world) }, plan.order);
  return runsOf(rows, comparatorOf(plan.order, columns)).map((run) => pick({ columns, rows: run }, plan.columns).rows);
}

/** Whether these rows, in this order, are one way to give the answer. */
export function fits(rows: readonly Row[], answer: Answer): boolean {
  let end = 0;
  const fitsNext = (run: readonly Row[]): boolean => {
    end += run.length;
    return bagKey(run) === bagKey(rows.slice(end - run.length, end));
  };
  return answer.every(fitsNext) && end === rows.length;
}

/** A sum of floats depends on the order of its terms, so the last digits are left out. */
const rounded = (value: Value): Value => (typeof value === 'number' ? Number(value.toPrecision(12)) : value);

const bagKey = (rows: readonly Row[]): string =>
  rows
    .map((row) => keyOf(row.map(rounded)))
    .sort()
    .join();

/** Counts through every sequence of decisions, like an odometer whose wheels appear as they are needed. */
class Ways {
  private readonly wheels: { chosen: number; readonly options: number }[] = [];
  private position = 0;

  choose(options: number): number {
    this.wheels[this.position] ??= { chosen: 0, options };
    return this.wheels[this.position++].chosen;
  }

  /** Moves to the next way, if there is one. */
  advance(): boolean {
    this.position = 0;
    this.wheels.length = this.wheels.findLastIndex(({ chosen, options }) => chosen + 1 < options) + 1;
    if (this.wheels.length > 0) this.wheels[this.wheels.length - 1].chosen++;
    return this.wheels.length > 0;
  }
}
