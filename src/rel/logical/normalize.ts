import { mapShared } from '../../support/lists.ts';
import type { Column, Expr } from '../expr/expr.ts';
import { type Mapper, type Notes, type Rel, UnaryNode } from './node.ts';

declare module './node.ts' {
  interface LogicalOperators {
    Normalize: Normalize;
  }
}

/**
 * Makes a full changelog of a stream of upserts, by remembering each key's last row.
 * As a relation it is its input, filtered by the conjuncts.
 */
export class Normalize extends UnaryNode {
  readonly kind = 'Normalize';

  constructor(
    input: Rel,
    readonly key: readonly Column[],
    readonly conjuncts: readonly Expr[],
    notes?: Notes,
  ) {
    super(input, input.columns, notes);
  }

  override get keepsInputRows(): boolean {
    return true;
  }

  with({ input = this.input, conjuncts = this.conjuncts }: Partial<Normalize>): Normalize {
    return new Normalize(input, this.key, conjuncts, this.notes);
  }

  rebuild([input]: readonly Rel[], map: Mapper): Normalize {
    return new Normalize(input, mapShared(this.key, map.read), mapShared(this.conjuncts, map.condition), this.notes);
  }
}
