import { ColumnSet } from '../../rel/column-set.ts';
import type { Column, Expr } from '../../rel/expr/expr.ts';
import type { ProjectItem } from '../../rel/logical/index.ts';
import { definitionsOf } from '../../rel/substitute.ts';
import { distinctResults, estimateOf } from '../conditions/expressions.ts';
import { JoinBlock, leavesOf } from '../joins/join-block.ts';
import { columnAmong } from '../joins/join-keys.ts';
import type { Profile } from '../profile.ts';
import { DerivedProfile } from './derived-profile.ts';

/** Computed columns join the input's block as a leaf that changes no row count, so joins see through a projection. */
export function withComputed(input: Profile, computed: readonly ProjectItem[]): Profile {
  if (computed.length === 0) return input;
  const definitions = definitionsOf(computed);
  const definitionOf = (column: Column): Expr => definitions.get(column.id) ?? column;
  const attached = new DerivedProfile({
    isAttached: true,
    rows: 1,
    columns: ColumnSet.of(computed.map(({ column }) => column)),
    definitions,
    column: (column) => {
      const estimate = estimateOf(definitionOf(column), (read) => columnAmong(leavesOf(input), read));
      const most = definitionOf(column).kind === 'Column' ? Infinity : input.rows;
      return {
        ...estimate,
        distinct: Math.min(estimate.distinct, input.rows),
        domain: Math.min(estimate.domain, most),
      };
    },
    distinct: (columns) => distinctResults(columns.map(definitionOf), input),
  });
  return JoinBlock.extending(input, attached);
}
