import type { Column } from '../../rel/expr/expr.ts';
import type { Notes, RankRange, Rel } from '../../rel/logical/index.ts';
import { hashedBy, NO_TRAITS, type PhysicalOperator, traits } from '../../rel/physical/index.ts';
import { type Candidate, needs } from '../../search/implementation.ts';
import { fail } from '../../support/error.ts';

/** An operator with state for each key. It promises no distribution, since Flink puts an exchange before each one. */
export function keyed(operator: PhysicalOperator, node: Rel, ...keys: (readonly Column[])[]): Candidate[] {
  const inputs = node.inputs.map((input, i) => needs(input, traits(hashedBy(keys[i]))));
  return [{ operator, delivers: NO_TRAITS, inputs }];
}

export function checkRankRange({ type, end }: RankRange, { span }: Notes): void {
  if (type !== 'ROW_NUMBER') fail('INVALID', `A stream cannot be ranked by ${type}()`, span, 'use ROW_NUMBER()');
  if (end === Infinity) {
    fail('INVALID', 'A top-N of a stream needs an upper bound on the rank', span, 'add a condition such as rank <= 10');
  }
}
