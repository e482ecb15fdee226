import { ColumnSet } from '../../rel/column-set.ts';
import { type Expr, isCallOf, isDeterministic } from '../../rel/expr/expr.ts';
import { IS_NULL } from '../../rel/functions/core.ts';
import {
  filter,
  type Join,
  type JoinType,
  join,
  keepsUnmatched,
  otherSide,
  padsWithNulls,
  type Rel,
  RelNode,
  SIDES,
  type Side,
} from '../../rel/logical/index.ts';
import { notNullColumns, nullRejected, rejectsNulls } from '../../rel/properties/index.ts';
import { copyPlan, substitute } from '../../rel/substitute.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { padded } from './padding.ts';

const isOuter = (type: JoinType): boolean => type === 'left' || type === 'right' || type === 'full';

/** The type that an outer join can have when no row is wanted in which a side that `rejects` is all NULL. */
function typeRejecting(
  { type, left, right }: Pick<Join, 'type' | Side>,
  rejects: (columns: ColumnSet) => boolean,
): JoinType {
  const padsLeft = padsWithNulls(type, 'left') && !rejects(left.columnSet);
  const padsRight = padsWithNulls(type, 'right') && !rejects(right.columnSet);
  if (padsLeft) return padsRight ? 'full' : 'right';
  return padsRight ? 'left' : 'inner';
}

/**
 * Filter(x LEFT JOIN y, y.a > 1) → Filter(x JOIN y, y.a > 1), and so from a full join to a left, right or inner one.
 * The filter drops the rows padded with NULLs. `y.a > 1 OR x.a > 1` does not, and changes nothing.
 */
export const simplifyOuterJoin = rule(
  'SimplifyOuterJoin',
  on('Filter', on(['Join', 'DependentJoin', 'LookupJoin'])),
  (node, outer) => {
    if (!isOuter(outer.type)) return;
    const type = typeRejecting(outer, (columns) => node.conjuncts.some((conjunct) => rejectsNulls(conjunct, columns)));
    if (type !== outer.type) return node.withInput(outer.with({ type }));
  },
);

/** Whether the rows that come from an input row with NULL in a column all have that NULL, and affect no other row. */
const keepsNulls = ({ kind }: Rel): boolean =>
  kind === 'Join' || kind === 'Filter' || kind === 'Project' || kind === 'Aggregate';

/** The columns that an outer join pads, where `rejectNulls` can reach it. */
const paddedColumns: (node: Rel) => ColumnSet = RelNode.property((node) => {
  if (!keepsNulls(node)) return ColumnSet.EMPTY;
  const ofInput = (input: Rel, i: number): ColumnSet =>
    node.kind === 'Join' && padsWithNulls(node.type, SIDES[i]) ? input.columnSet : paddedColumns(input);
  const columns = ColumnSet.unionOf(node.inputs.map(ofInput), (set) => set);
  return columns.isEmpty ? columns : columns.intersect(node.columnSet);
});

function rejectNulls(node: Rel, rejected: ColumnSet): Rel {
  const reachable = rejected.intersect(paddedColumns(node));
  if (reachable.isEmpty) return node;
  const stricter =
    node.kind === 'Join' && isOuter(node.type)
      ? node.with({ type: typeRejecting(node, (columns) => reachable.intersects(columns)) })
      : node;
  return stricter.mapInputs((input) => rejectNulls(input, reachable));
}

/**
 * (x LEFT JOIN y) JOIN z ON y.a = z.a → (x JOIN y) JOIN z ON y.a = z.a, however deep the outer join lies.
 * The padded rows match nothing. Not on a side whose unmatched rows are kept.
 */
export const simplifyOuterJoinBelowJoin = rule('SimplifyOuterJoinBelowJoin', on('Join'), (node) => {
  const simplified = node.mapInputs((input, i) =>
    keepsUnmatched(node.type, SIDES[i]) || paddedColumns(input).isEmpty
      ? input
      : rejectNulls(input, nullRejected(node.conjuncts)),
  );
  if (simplified !== node) return simplified;
});

/**
 * Filter(x LEFT JOIN y, y.a IS NULL) → x ANTI JOIN y, beside NULLs.
 * Only if y.a is never NULL in a match: otherwise some matches pass the filter too.
 */
export const outerJoinToAntiJoin = rule('OuterJoinToAntiJoin', on('Filter', on('Join')), (node, outer, context) => {
  if ((outer.type !== 'left' && outer.type !== 'right') || outer.notes.hints?.length) return;
  const [kept, optional] = [outer[outer.type], outer[otherSide(outer.type)]];
  const testsForPadding = (conjunct: Expr): boolean =>
    isCallOf(conjunct, IS_NULL) &&
    conjunct.args[0].kind === 'Column' &&
    optional.columnSet.has(conjunct.args[0]) &&
    notNullColumns(optional).union(nullRejected(outer.conjuncts)).has(conjunct.args[0]);
  const test = node.conjuncts.find(testsForPadding);
  if (!test || !outer.conjuncts.every(isDeterministic)) return;
  // The old ids now stand for the NULLs.
  const { plan, renamed } = copyPlan(optional, context.columns);
  const conjuncts = outer.conjuncts.map((conjunct) => substitute(conjunct, renamed));
  const rest = node.conjuncts.filter((conjunct) => conjunct !== test);
  return filter(padded(join('anti', kept, plan, conjuncts, outer.notes), optional.columns), rest);
});
