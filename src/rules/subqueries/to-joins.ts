import { conjunctsOf } from '../../rel/expr/build.ts';
import { type Expr, hasSubquery, isCallOf } from '../../rel/expr/expr.ts';
import { NOT } from '../../rel/functions/core.ts';
import { dependentJoin, filter, type Rel, select } from '../../rel/logical/index.ts';
import { mapParts } from '../../rel/transform.ts';
import { anyNode, on } from '../../search/pattern.ts';
import { type RuleContext, required, rule } from '../../search/rule.ts';
import { partition } from '../../support/lists.ts';
import { isHarmless } from '../filters/movable.ts';
import { Attacher } from './attach.ts';
import { witnessesOf } from './exists.ts';
import { comparesWithExtreme, isNotFalse } from './quantifiers.ts';

export const ownsSubquery = (node: Rel): boolean => hasSubquery({ flags: node.ownFlags });

/**
 * Filter(EXISTS q, x) → SemiJoin(x, q); NOT EXISTS → AntiJoin; `a IN q` → SemiJoin on a = q.b;
 * `a NOT IN q` → AntiJoin on (a = q.b) IS NOT FALSE, since `1 NOT IN (2, NULL)` is NULL and drops the row.
 * `a > ANY q` is a comparison with q's MIN, and like any other subquery becomes a column of a join.
 * The conjuncts keep their order, but for those that cannot fail.
 */
export const joinSubqueriesOfFilter = required(
  rule('JoinSubqueriesOfFilter', on('Filter'), (node, context) => {
    if (!ownsSubquery(node)) return;
    const first = node.conjuncts.findIndex(hasSubquery);
    const [early, late] = partition(node.conjuncts.slice(first), isHarmless);
    const plain = filter(node.input, node.conjuncts.slice(0, first).concat(early));
    return select(
      late.reduce((rows, conjunct) => keepWhere(rows, conjunct, context), plain),
      node.columns,
    );
  }),
);

function keepWhere(rows: Rel, conjunct: Expr, context: RuleContext): Rel {
  const isNegated = isCallOf(conjunct, NOT);
  const subquery = isNegated ? conjunct.args[0] : conjunct;
  if (subquery.kind !== 'Subquery' || subquery.test.kind === 'scalar' || comparesWithExtreme(subquery)) {
    const attacher = new Attacher(rows, context);
    const condition = attacher.condition(conjunct);
    return filter(attacher.rows, conjunctsOf(condition));
  }
  const { plan, test, span } = subquery;
  const type = isNegated ? 'anti' : 'semi';
  if (test.kind === 'exists') return dependentJoin(type, rows, witnessesOf(plan, context.columns), [], { span });
  const conjuncts = conjunctsOf(test.condition);
  return dependentJoin(type, rows, plan, isNegated ? conjuncts.map(isNotFalse) : conjuncts, { span });
}

/**
 * Project(f(q), x) → Project(f(v), LeftJoin(x, q AS v)), and likewise for the other operators of one input.
 * The subquery is first reduced to at most one row, so the join neither adds nor drops rows. One that can fail is
 * joined only where it is reached: `CASE WHEN a <> 0 THEN (SELECT SUM(b / a) FROM s) END` divides by no zero.
 * An uncorrelated one is computed once, like any input of a join, even if no row comes to read it.
 */
export const joinSubqueriesOfValues = required(
  rule('JoinSubqueriesOfValues', anyNode, (node, context) => {
    if (!ownsSubquery(node) || node.inputs.length !== 1 || node.kind === 'Filter') return;
    const attacher = new Attacher(node.inputs[0], context);
    const plain = mapParts(node, {
      expr: (expr) => attacher.value(expr),
      condition: (expr) => attacher.condition(expr),
    });
    return select(plain.withInputs([attacher.rows]), node.columns);
  }),
);
