import { ColumnSet } from '../../rel/column-set.ts';
import { type Expr, hasSubquery } from '../../rel/expr/expr.ts';
import { isPassThrough, type Project } from '../../rel/logical/index.ts';
import { definitionsOf, type Substitution, substitute } from '../../rel/substitute.ts';
import { heightOf, sizeOf } from '../../rel/transform.ts';
import { isMovable } from '../filters/movable.ts';

/** The most nodes that copies of one expression may add. A stack of `SELECT a + a AS a` would double at each level. */
const MAX_GROWTH = 100;

/** Inlining builds nothing higher: a flat list of WITH queries would become more nesting than parsers take. */
export const MAX_HEIGHT = 100;

/** Rewrites expressions over a projection's output into expressions over its input. */
export class Inliner {
  private readonly definitions: Substitution;
  private readonly defined: ColumnSet;

  constructor({ items }: Project) {
    const defining = items.filter((item) => !isPassThrough(item));
    this.definitions = definitionsOf(defining);
    this.defined = ColumnSet.of(defining.map(({ column }) => column));
  }

  inline(expr: Expr): Expr {
    return expr.columns.intersects(this.defined) ? substitute(expr, this.definitions) : expr;
  }

  /** Whether `reader` can have its own copy of what it reads, while the projection stays. */
  canCopyInto(reader: Expr): boolean {
    return this.allUses([reader], (definition, count) => isMovable(definition) && isCheapToRepeat(definition, count));
  }

  /** Whether `readers` can take the projection's place. */
  canMoveInto(readers: readonly Expr[]): boolean {
    return this.allUses(readers, (definition, count, isWhole) =>
      isMovable(definition) ? isCheapToRepeat(definition, count) : count === 1 && isWhole,
    );
  }

  /** Tests each definition that is read: with how often, and whether it is the whole of its readers. */
  private allUses(
    readers: readonly Expr[],
    test: (definition: Expr, count: number, isWhole: boolean) => boolean,
  ): boolean {
    const reading = readers.filter((reader) => reader.columns.intersects(this.defined));
    if (reading.length === 0) return true;
    if (reading.some(hasSubquery)) return false;
    const counts = new Map<number, number>();
    const count = (expr: Expr): void => {
      if (!expr.columns.intersects(this.defined)) return;
      if (expr.kind === 'Column') counts.set(expr.id, (counts.get(expr.id) ?? 0) + 1);
      else expr.args.forEach(count);
    };
    reading.forEach(count);
    const nested = ColumnSet.unionOf(reading, (reader) =>
      reader.kind === 'Column' ? ColumnSet.EMPTY : reader.columns,
    );
    const room = MAX_HEIGHT - reading.reduce((most, reader) => Math.max(most, heightOf(reader)), 0);
    return [...counts].every(([id, uses]) => {
      const [definition, isWhole] = [this.definitions.get(id) as Expr, !nested.has({ id })];
      return (isWhole || heightOf(definition) <= Math.max(0, room)) && test(definition, uses, isWhole);
    });
  }
}

const isCheapToRepeat = (definition: Expr, count: number): boolean =>
  count === 1 || (count - 1) * (sizeOf(definition) - 1) <= MAX_GROWTH;
