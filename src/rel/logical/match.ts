import { mapShared } from '../../support/lists.ts';
import type { Column, Expr } from '../expr/expr.ts';
import { mapOrder, type Order } from '../order.ts';
import { type Mapper, type Notes, type Rel, UnaryNode } from './node.ts';
import type { ProjectItem } from './row-wise.ts';

declare module './node.ts' {
  interface LogicalOperators {
    Match: Match;
  }
}

/** A pattern variable, and how many rows in a row it takes. */
export interface PatternStep {
  readonly variable: string;
  readonly repeat?: { readonly min: number; readonly max: number; readonly reluctant: boolean };
  /** What its rows must pass. Without it, any row will do. */
  readonly condition?: Expr;
}

export interface MatchSpec {
  readonly partition: readonly Column[];
  readonly order: Order;
  readonly measures: readonly ProjectItem[];
  readonly steps: readonly PatternStep[];
  /** Where to look for the next match. */
  readonly skip: {
    readonly kind: 'TO NEXT ROW' | 'PAST LAST ROW' | 'TO FIRST' | 'TO LAST';
    readonly variable?: string;
  };
  /** The longest that a match may take, in milliseconds. */
  readonly within: number | undefined;
}

/** MATCH_RECOGNIZE: a row for each run of rows that fits the pattern. */
export class Match extends UnaryNode {
  readonly kind = 'Match';

  constructor(
    input: Rel,
    readonly spec: MatchSpec,
    notes?: Notes,
  ) {
    super(input, spec.partition.concat(spec.measures.map(({ column }) => column)), notes);
  }

  rebuild([input]: readonly Rel[], map: Mapper): Match {
    const { partition, order, measures, steps } = this.spec;
    const spec = {
      ...this.spec,
      partition: mapShared(partition, map.read),
      order: mapOrder(order, map.read),
      measures: measures.map(({ column, expr }) => ({ column: map.output(column), expr: map.expr(expr) })),
      steps: steps.map((step) => (step.condition ? { ...step, condition: map.condition(step.condition) } : step)),
    };
    return new Match(input, spec, this.notes);
  }
}
