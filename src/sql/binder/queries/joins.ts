import type { Expr } from '../../../rel/expr/expr.ts';
import { COALESCE } from '../../../rel/functions/core.ts';
import {
  dependentJoin,
  filter,
  generate,
  type JoinType,
  join,
  type Notes,
  padsWithNulls,
  type Rel,
} from '../../../rel/logical/index.ts';
import { fail } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import { didYouMean } from '../../../support/suggest.ts';
import type { Identifier, Join, TableRef } from '../../syntax/index.ts';
import { compare } from '../expressions/comparisons.ts';
import { type FromColumn, type Namespace, onlyColumn } from '../namespace.ts';
import type { Scope } from '../scope.ts';
import { apply, bindCondition, convert } from '../typing.ts';
import { checkDistinct } from './common-tables.ts';
import type { BoundFrom } from './from.ts';

const JOIN_TYPES: Readonly<Record<Join['type'], JoinType>> = {
  COMMA: 'inner',
  CROSS: 'inner',
  INNER: 'inner',
  LEFT: 'left',
  RIGHT: 'right',
  FULL: 'full',
};

/** The two columns that one name in USING stands for. */
interface Pair {
  readonly left: FromColumn;
  readonly right: FromColumn;
  readonly span: Span;
}

/** The left side's namespace grows into the join's. */
export function bindJoin(syntax: Join, left: BoundFrom, right: BoundFrom, outer: Scope, notes: Notes): BoundFrom {
  const type = JOIN_TYPES[syntax.type];
  const { names } = left;
  const pairs = pairsOf(syntax, names, right.names);
  const merged = pairs.map((pair) => mergedColumn(pair, type, outer));
  names.absorb(right.names);
  const conjuncts = syntax.on
    ? bindCondition(syntax.on, outer.enter(names).in('ON'))
    : pairs.map((pair) => compare('=', pair.left, pair.right, pair.span, outer).expr);
  if (padsWithNulls(type, 'left')) names.makeNullable(left.plan.columnSet);
  if (padsWithNulls(type, 'right')) right.names.makeNullable(right.plan.columnSet);
  if (pairs.length > 0) names.merge(merged, new Set(pairs.flatMap((pair) => [pair.left, pair.right])));
  return { plan: (isLateral(syntax.right) ? joinLateral : join)(type, left.plan, right.plan, conjuncts, notes), names };
}

/** Whether it may read the tables to its left. A function's arguments always may. */
export const isLateral = (table: TableRef): boolean =>
  table.kind === 'Unnest' || table.kind === 'TableFunction' || (table.kind === 'DerivedTable' && table.lateral);

function pairsOf({ natural, using = [], clause }: Join, left: Namespace, right: Namespace): Pair[] {
  checkDistinct(using);
  const shared = natural ? left.columns.filter(({ name }) => right.named(name).length > 0) : [];
  return [...using, ...shared.map(({ name }) => ({ name, span: clause }))].map((name) => ({
    left: usedColumn(name, left, 'left'),
    right: usedColumn(name, right, 'right'),
    span: name.span,
  }));
}

function usedColumn({ name, span }: Pick<Identifier, 'name' | 'span'>, names: Namespace, side: string): FromColumn {
  const column = onlyColumn(names.named(name), span);
  if (column) return column;
  const known = names.columns.map((each) => each.name);
  fail('NOT_FOUND', `the ${side} side of the join has no column '${name}'`, span, didYouMean(name, known));
}

/** COALESCE(left, right). Except in a full join, one side always has the value, and keys survive by taking that. */
function mergedColumn({ left, right, span }: Pair, type: JoinType, scope: Scope): FromColumn {
  const either = apply(COALESCE, [left, right], span, scope).expr;
  const kept = type === 'right' ? right : left;
  const expr = type === 'full' ? either : convert(kept, either.type, scope);
  const nullable = type === 'full' || (kept.nullable && (type !== 'inner' || right.nullable));
  return { name: left.name, expr, nullable };
}

/** A join whose right side may read the left. */
function joinLateral(type: JoinType, left: Rel, right: Rel, conjuncts: readonly Expr[], notes: Notes): Rel {
  const isDependent = right.outerColumns.intersects(left.columnSet);
  if (type !== 'inner' && type !== 'left') {
    if (isDependent)
      fail('INVALID', `the right side of a ${type.toUpperCase()} JOIN cannot read its left side`, notes.span);
  } else if (
    right.kind === 'Generate' &&
    right.input.columns.length === 0 &&
    (type === 'inner' || conjuncts.length === 0)
  ) {
    return filter(generate(left, right.generator, right.generated, type === 'left', right.notes), conjuncts);
  }
  if (!isDependent) return join(type, left, right, conjuncts, notes);
  return dependentJoin(type, left, right, conjuncts, type === 'inner' ? { ...notes, isInnerLateral: true } : notes);
}
