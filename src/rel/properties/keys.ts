import { flatMap } from '../../support/lists.ts';
import { ColumnSet } from '../column-set.ts';
import { type Column, type Expr, isDeterministic } from '../expr/expr.ts';
import { EQUALS, IS_NOT_DISTINCT_FROM, IS_NULL } from '../functions/core.ts';
import {
  type Filter,
  isPassThrough,
  type Join,
  otherSide,
  type Project,
  type Reference,
  type Rel,
  RelNode,
  type Scan,
  type Side,
} from '../logical/index.ts';
import { Dependencies, type Dependency } from './dependencies.ts';
import { notNullColumns } from './nulls.ts';
import { rowBounds } from './row-bounds.ts';

const { EMPTY } = ColumnSet;
const { NONE } = Dependencies;

/** Past this many, a projection's computed columns share one dependency, so that closures stay quick. */
const MAX_SEPARATE_ITEMS = 64;

export const dependenciesOf: (node: Rel) => Dependencies = RelNode.property((node) =>
  rowBounds(node).max <= 1 ? NONE.keyedBy(EMPTY, node.columnSet) : derive(node),
);

/** Whether no two rows agree on `columns`, NULL agreeing with NULL. */
export const isUniqueOn = (node: Rel, columns: ColumnSet): boolean => dependenciesOf(node).isUniqueOn(columns);

export const hasAtMostOneRow = (node: Rel): boolean => isUniqueOn(node, EMPTY);

/** The columns without those that the rest determine. Later ones are dropped first. */
export function reduceColumns(node: Rel, columns: readonly Column[]): readonly Column[] {
  const dependencies = dependenciesOf(node);
  const determined = ColumnSet.unionOf(dependencies.list, ({ from, to }) => to.minus(from));
  let kept = ColumnSet.of(columns);
  for (const column of columns.toReversed()) {
    if (determined.has(column) && dependencies.closure(kept.without(column)).has(column)) kept = kept.without(column);
  }
  return columns.every((column) => kept.has(column)) ? columns : columns.filter((column) => kept.has(column));
}

/** Whether each row of the join's other side matches at most one row of `side`. */
export function matchesAtMostOne(join: Join, side: Side): boolean {
  const matching = dependenciesOf(join[side]).and(impliedBy(join.conjuncts));
  return matching.isUniqueOn(join[otherSide(side)].columnSet);
}

function derive(node: Rel): Dependencies {
  switch (node.kind) {
    case 'Scan':
      return ofScan(node);
    case 'Reference':
      return ofReference(node);
    case 'Filter':
      return ofFilter(node);
    case 'Project':
      return ofProject(node);
    case 'Join':
      return ofJoin(node);
    case 'DependentJoin':
      return node.type === 'semi' || node.type === 'anti'
        ? dependenciesOf(node.left)
        : inherited(node).keyedBy(undefined, EMPTY);
    case 'Aggregate':
      return inherited(node).keyedBy(node.keySet, node.columnSet);
    case 'GroupingSets':
      return NONE.keyedBy(ColumnSet.of(node.keys.map(({ column }) => column)).with(node.setIndex), node.columnSet);
    case 'SetOperation':
      return node.operator.endsWith('ALL') ? NONE : NONE.keyedBy(node.columnSet, node.columnSet);
    case 'Rank': {
      const { type, start, end } = node.range;
      const rank = start === end ? EMPTY : node.rankColumn?.columns;
      const input = withSameRows(node);
      if (type !== 'ROW_NUMBER' || !rank) return input;
      const key = ColumnSet.of(node.partition).union(rank);
      return input.keyedBy(key, node.columnSet.union(input.key ?? EMPTY));
    }
    case 'Window':
      return withSameRows(node);
    case 'Generate':
      return inherited(node).keyedBy(undefined, EMPTY);
    case 'Limit':
    case 'Result':
    case 'Sink':
      return dependenciesOf(node.input);
    default:
      return (node as RelNode).keepsInputRows ? withSameRows(node) : NONE;
  }
}

/** The first input's, unless the node gives a new meaning to an id that they mention. */
function inherited(node: Rel): Dependencies {
  const dependencies = dependenciesOf(node.inputs[0]);
  return dependencies.mentioned.intersects(node.columnSet.minus(node.inputs[0].columnSet)) ? NONE : dependencies;
}

/** For a node that emits each input row at most once: the input's key also determines the new columns. */
function withSameRows(node: Rel): Dependencies {
  const input = inherited(node);
  const added = node.columnSet.minus(node.inputs[0].columnSet);
  return added.isEmpty ? input : input.keyedBy(input.key, added);
}

function ofScan({ table, fields, columns, columnSet }: Scan): Dependencies {
  const key = table.primaryKey.map((field) => columns[fields.indexOf(field)]);
  return key.length > 0 && key.every(Boolean) ? NONE.keyedBy(ColumnSet.of(key), columnSet) : NONE;
}

function ofReference({ definition, columns, columnSet }: Reference): Dependencies {
  if (!isUniqueOn(definition.plan, ColumnSet.of(definition.columns))) return NONE;
  const key = ColumnSet.of(reduceColumns(definition.plan, definition.columns));
  return NONE.keyedBy(ColumnSet.of(columns.filter((_, i) => key.has(definition.columns[i]))), columnSet);
}

function ofFilter({ input, conjuncts, references }: Filter): Dependencies {
  // A correlated subquery is evaluated for one outer row at a time, so to it the outer columns are constants.
  const outer = references.minus(input.columnSet);
  return dependenciesOf(input)
    .and(impliedBy(conjuncts))
    .and(outer.isEmpty ? [] : [{ from: EMPTY, to: outer }]);
}

function ofProject(node: Project): Dependencies {
  const computed = node.items.filter((item) => !isPassThrough(item) && isDeterministic(item.expr));
  if (computed.length <= MAX_SEPARATE_ITEMS) {
    return withSameRows(node).and(
      flatMap(computed, ({ column, expr }) => [...determines(expr, column), ...determines(column, expr)]),
    );
  }
  return withSameRows(node).and([{ from: node.references, to: ColumnSet.of(computed.map(({ column }) => column)) }]);
}

/** What follows for `target` from its being equal to `source`. */
function determines(source: Expr, target: Expr): Dependency[] {
  if (target.kind === 'Column') return isDeterministic(source) ? [{ from: source.columns, to: target.columns }] : [];
  return target.kind === 'Call' && target.fn.isInjective?.(target) ? determines(source, target.args[0]) : [];
}

function impliedBy(conjuncts: readonly Expr[]): Dependency[] {
  return flatMap(conjuncts, (conjunct) => {
    if (conjunct.kind !== 'Call') return [];
    const [a, b] = conjunct.args;
    if (conjunct.fn === IS_NULL && a.kind === 'Column') return [{ from: EMPTY, to: a.columns }];
    return conjunct.fn === EQUALS || conjunct.fn === IS_NOT_DISTINCT_FROM
      ? [...determines(a, b), ...determines(b, a)]
      : [];
  });
}

function ofJoin(join: Join): Dependencies {
  const [left, right] = [dependenciesOf(join.left), dependenciesOf(join.right)];
  if (join.type === 'semi' || join.type === 'anti') return left;
  const overlap = left.mentioned.union(join.left.columnSet).intersects(right.mentioned.union(join.right.columnSet));
  if (join.type === 'full' || overlap) return NONE;
  return join.type === 'inner' ? left.times(right).and(impliedBy(join.conjuncts)) : ofOuterJoin(join, join.type);
}

function ofOuterJoin(join: Join, keptSide: Side): Dependencies {
  const paddedSide = otherSide(keptSide);
  const [kept, padded] = [dependenciesOf(join[keptSide]), dependenciesOf(join[paddedSide])];
  // A padded row looks like a real row of NULLs, unless the determinant has a column that real rows never leave NULL.
  const surviving = padded.list.filter(({ from }) => from.intersects(notNullColumns(join[paddedSide])));
  const addedKey = matchesAtMostOne(join, paddedSide) ? EMPTY : padded.key;
  return kept.and(surviving).keyedBy(kept.key && addedKey && kept.key.union(addedKey), join.columnSet);
}
