import { type Column, ColumnFactory, type Expr } from '../rel/expr/expr.ts';
import type { ScalarFunction } from '../rel/functions/function.ts';
import type { Definition, Rel } from '../rel/logical/index.ts';
import type { Choices } from './choices.ts';

/** Where in a plan something is being generated. */
export interface Site {
  /** The columns of the operator's inputs. */
  readonly columns: readonly Column[];
  /** The columns of the queries around it. */
  readonly outer: readonly Column[];
  /** How many more levels of operators may nest below. */
  readonly depth: number;
}

/** How often each troublesome feature appears, as a weight. Most plans lack each, so that the others get a fair test. */
interface Features {
  readonly failing: number;
  readonly random: number;
  readonly subqueries: number;
  readonly joins: number;
}

/** What an engine or a user adds to the plans that are generated. */
export interface Extensions {
  /** Scalar functions to call besides the built-in ones. */
  readonly functions?: readonly ScalarFunction[];
  /** Generators of an engine's own operators, by kind. */
  readonly generators?: Readonly<Record<string, OperatorGenerator>>;
}

export interface Inputs {
  /** Makes the input at `index`, which may also read `readable`. */
  make(index: number, readable?: readonly Column[]): Rel;
  /** The site of an expression that reads these relations. */
  over(...inputs: readonly Rel[]): Site;
}

/** Makes an operator with random arguments. */
export type OperatorGenerator = (draft: Draft, inputs: Inputs) => Rel;

/** One plan under construction. It remembers its parts, since many rules need the same thing to appear twice. */
export class Draft {
  readonly columns = new ColumnFactory();
  readonly exprs: Expr[] = [];
  readonly plans: Rel[] = [];
  readonly definitions: Definition[] = [];
  readonly features: Features;
  /** Plans are kept small: they run faster, and most faults need few operators. */
  operatorsLeft = 7;
  subqueriesLeft = 3;

  constructor(
    readonly choices: Choices,
    readonly extensions: Extensions,
    private readonly generatePlan: (draft: Draft, outer: readonly Column[], depth: number) => Rel,
  ) {
    const weight = (percent: number): number => (choices.part('feature', () => choices.chance(percent)) ? 4 : 0);
    this.features = { failing: weight(25), random: weight(15), subqueries: weight(25), joins: weight(15) };
  }

  plan(outer: readonly Column[], depth: number): Rel {
    return this.generatePlan(this, outer, depth);
  }
}
