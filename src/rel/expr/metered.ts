// All evaluation while planning goes through here, and is paid for from one budget for the statement.
import { Allowance } from '../../support/allowance.ts';
import { fail, ScoriaError } from '../../support/error.ts';
import type { Evaluator, Meter, Runtime } from '../functions/function.ts';
import { lengthOfValue } from '../functions/work.ts';
import type { Row, Value } from '../values/value.ts';
import type { Call, Column, Expr } from './expr.ts';

/** In steps, which take a few nanoseconds each. */
export const EVALUATION = new Allowance(2 ** 27);

/** The steps for a node of an expression, and for the call of a function. */
const [NODE, CALL] = [16, 32];
/** For a character that a call reads: most functions take strings apart. One that declares its work pays less. */
const [READ, DECLARED_READ] = [8, 2];
/** Raising an error takes microseconds. */
const FAILURE = 4096;

/** It is no ScoriaError, which TRY would turn into NULL. It is made once, since that is the slow part of throwing. */
const TOO_COSTLY = new RangeError('too costly to evaluate while planning');

export const unknownYet = (): never => fail('USAGE', 'the value is not known while planning');

/** An expression whose evaluation stops before it takes more steps than it has been given. */
export class Metered<R> implements Runtime, Meter {
  readonly now = 0;
  readonly meter: Meter = this;
  /** What the last run has left of its steps. */
  left = 0;
  private readonly evaluate: Evaluator<R>;

  /** Without a zone, a value that depends on one is an error. */
  constructor(
    expr: Expr,
    private readonly read: (column: Column) => Evaluator<R>,
    private readonly zone?: string,
  ) {
    this.evaluate = this.compile(expr);
  }

  get timeZone(): string {
    return this.zone ?? unknownYet();
  }

  random(): never {
    return unknownYet();
  }

  /** The value, the error that the expression raises, or undefined if the steps are too few. */
  run(row: R, steps: number): Value | ScoriaError | undefined {
    this.left = steps;
    try {
      return this.evaluate(row);
    } catch (error) {
      if (!(error instanceof ScoriaError || error instanceof RangeError)) throw error;
      this.left = Math.max(0, this.left - FAILURE);
      return error instanceof ScoriaError ? error : undefined;
    }
  }

  spend(steps: number): void {
    if (!(steps <= this.left)) throw TOO_COSTLY;
    this.left -= steps;
  }

  charge(call: Call, args: Row): void {
    this.spend(CALL + (call.fn.work ? DECLARED_READ : READ) * lengthOfValue(args));
    this.spend(call.fn.work?.(args, call, this) ?? 0);
  }

  private compile(node: Expr): Evaluator<R> {
    let evaluate: Evaluator<R> = unknownYet;
    if (node.kind === 'Literal') evaluate = () => node.value;
    if (node.kind === 'Column') evaluate = this.read(node);
    if (node.kind === 'Call') evaluate = node.fn.compile(node, node.args.map(this.compile, this), this);
    return (row) => {
      this.spend(NODE);
      return evaluate(row);
    };
  }
}
