import fc from 'fast-check';
import { ScoriaError } from '../support/error.ts';
import { mix } from '../support/hash.ts';
import { type Builder, BuiltArbitrary } from './arbitrary.ts';

export interface RunOptions {
  /** The same seed gives the same cases. By default it is a fresh one. */
  readonly seed?: number;
  /** How many cases to try: 300 by default. More follow while fewer than 30 different plans have been compared. */
  readonly runs?: number;
}

export interface Report {
  readonly seed: number;
  /** How many different plans were compared. */
  readonly plans: number;
}

/** 'undecided' is for a case that shows nothing, such as a plan that fails at run time even as it stands. */
export type Verdict = 'holds' | 'undecided' | { readonly fault: string };

interface Property<Case> {
  readonly name: string;
  readonly build: Builder<Case>;
  judge(each: Case): Verdict | Promise<Verdict>;
  /** The same for cases that differ only in their rows. */
  identify(each: Case): unknown;
  describe(each: Case): string;
}

type SyncProperty<Case> = Omit<Property<Case>, 'judge'> & { judge(each: Case): Verdict };

const DEFAULT_RUNS = 300;
const LEAST_PLANS = 30;
const ATTEMPTS_A_RUN = 100;
/** Rounds of `LEAST_PLANS` cases that may follow the first, when its cases were too alike or showed nothing. */
const MOST_EXTRA_ROUNDS = 30;

/** One run of a property, with the tally of what it has decided. */
class Trial<Case> {
  readonly arbitrary: BuiltArbitrary<Case>;
  private readonly seed: number;
  private readonly runs: number;
  private readonly decided = new Set<unknown>();
  /** The last failure is the smallest, since shrinking only moves on to cases that fail. */
  private failure: { readonly each: Case; readonly fault: string } | undefined;

  constructor(
    private readonly property: Property<Case>,
    { seed = Math.floor(Math.random() * 2 ** 31), runs = DEFAULT_RUNS }: RunOptions,
  ) {
    this.seed = seed;
    this.runs = runs;
    this.arbitrary = new BuiltArbitrary(
      property.build,
      property.identify,
      Math.max(runs, DEFAULT_RUNS) * ATTEMPTS_A_RUN,
    );
  }

  *rounds(): Generator<{ readonly seed: number; readonly numRuns: number }> {
    yield { seed: this.seed, numRuns: this.runs };
    for (let round = 1; round <= MOST_EXTRA_ROUNDS && this.decided.size < LEAST_PLANS; round++)
      yield { seed: mix(this.seed, round), numRuns: LEAST_PLANS };
  }

  passes(each: Case, verdict: Verdict): boolean {
    if (verdict === 'holds') this.decided.add(this.property.identify(each));
    if (typeof verdict === 'object') this.failure = { each, fault: verdict.fault };
    return typeof verdict === 'string';
  }

  throwIfFailed({ failed, errorInstance }: fc.RunDetails<[Case | undefined]>): void {
    if (!failed) return;
    if (!this.failure) throw errorInstance;
    const { name, describe } = this.property;
    const { each, fault } = this.failure;
    throw new ScoriaError('EXTENSION', `${name} is unsound (seed ${this.seed}).\n\n${describe(each)}\n\n${fault}`);
  }

  report(): Report {
    const { seed } = this;
    if (this.decided.size >= LEAST_PLANS) return { seed, plans: this.decided.size };
    const reason = `${this.property.name} fired too rarely to be checked: on ${this.decided.size} plans, and ${LEAST_PLANS} are needed (seed ${seed})`;
    throw new ScoriaError('EXTENSION', reason, { hint: 'give it a narrower pattern, or ask for more runs' });
  }
}

/** Throws the smallest counterexample that it finds. It also throws when too few cases showed anything. */
export function checkProperty<Case>(property: SyncProperty<Case>, options: RunOptions): Report {
  const trial = new Trial(property, options);
  const test = (each: Case | undefined): boolean => each === undefined || trial.passes(each, property.judge(each));
  for (const round of trial.rounds()) trial.throwIfFailed(fc.check(fc.property(trial.arbitrary, test), round));
  return trial.report();
}

export async function checkAsyncProperty<Case>(property: Property<Case>, options: RunOptions): Promise<Report> {
  const trial = new Trial(property, options);
  const test = async (each: Case | undefined): Promise<boolean> =>
    each === undefined || trial.passes(each, await property.judge(each));
  for (const round of trial.rounds())
    trial.throwIfFailed(await fc.check(fc.asyncProperty(trial.arbitrary, test), round));
  return trial.report();
}
