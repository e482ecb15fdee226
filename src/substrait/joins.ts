// The relations that have several inputs.
import { JOIN_TYPES } from '../export/substrait/operators.ts';
import { and, conjunctsOf } from '../rel/expr/build.ts';
import { type Expr, Subquery } from '../rel/expr/expr.ts';
import {
  emitsRight,
  filter,
  type JoinType,
  join,
  padsWithNulls,
  type SetOperator,
  type Side,
  setOperation,
  union,
} from '../rel/logical/index.ts';
import { commonType } from '../rel/types/coercion.ts';
import { castTo } from './calls.ts';
import { type Context, Input, type Outer, type Rows } from './context.ts';
import { planOf, readCondition } from './expressions.ts';
import type { Node } from './node.ts';

type Meaning = readonly [type: JoinType | 'mark', isMirrored?: boolean];

const MEANINGS: Readonly<Record<string, Meaning>> = {
  ...Object.fromEntries(Object.entries(JOIN_TYPES).map(([type, name]) => [name, [type as JoinType]])),
  // The names that older versions of the standard had.
  SEMI: ['semi'],
  ANTI: ['anti'],
  RIGHT_SEMI: ['semi', true],
  RIGHT_ANTI: ['anti', true],
  LEFT_MARK: ['mark'],
  RIGHT_MARK: ['mark', true],
};

export function readJoin(node: Node, isCross: boolean, context: Context, outer: Outer): Rows {
  const sides = ['left', 'right'].map((side) => context.relation(node.need(side), outer));
  const [type, isMirrored] = isCross ? (['inner'] as const) : node.get('type').choose('JOIN_TYPE', MEANINGS);
  const [left, right] = isMirrored ? sides.toReversed() : sides;
  const both = { plan: join('inner', left.plan, right.plan, []), fields: sides.flatMap(({ fields }) => fields) };
  const conjuncts = conditionOver(both, node.get('expression'), context, outer);
  const padded = ({ fields }: Rows, side: Side): Rows['fields'] =>
    type !== 'mark' && padsWithNulls(type, side) ? fields.map(({ expr }) => ({ expr, nullable: true })) : fields;
  const joined =
    type === 'mark'
      ? marked(left, right, conjuncts, context)
      : {
          plan: join(type, left.plan, right.plan, conjuncts),
          fields: [...padded(left, 'left'), ...(emitsRight(type) ? padded(right, 'right') : [])],
        };
  return {
    plan: filter(joined.plan, conditionOver(joined, node.get('postJoinFilter'), context, outer)),
    fields: joined.fields,
    order: [],
  };
}

function conditionOver(rows: Omit<Rows, 'order'>, node: Node, context: Context, outer: Outer): Expr[] {
  const input = new Input(rows, context, outer);
  const conjuncts = node.exists ? conjunctsOf(readCondition(node, input)) : [];
  return input.plan === rows.plan ? conjuncts : node.malformed("a join's condition cannot call a window function");
}

/** The mark is NULL where a match is unknown. DataFusion's is FALSE there. */
function marked(left: Rows, right: Rows, conjuncts: readonly Expr[], context: Context): Omit<Rows, 'order'> {
  const input = new Input(left, context, []);
  const mark = context.isFromDataFusion
    ? new Subquery(filter(right.plan, conjuncts), { kind: 'exists' })
    : new Subquery(right.plan, { kind: 'any', condition: and(conjuncts) });
  const fields = [...left.fields, { expr: input.columnFor(mark), nullable: !context.isFromDataFusion }];
  return { plan: input.plan, fields };
}

const SET_OPERATORS: Readonly<Record<string, SetOperator | 'UNION ALL'>> = {
  UNION_ALL: 'UNION ALL',
  UNION_DISTINCT: 'UNION',
  MINUS_PRIMARY: 'EXCEPT',
  MINUS_PRIMARY_ALL: 'EXCEPT ALL',
  INTERSECTION_PRIMARY: 'INTERSECT',
  INTERSECTION_MULTISET: 'INTERSECT',
  INTERSECTION_MULTISET_ALL: 'INTERSECT ALL',
};

export function readSet(node: Node, context: Context, outer: Outer): Rows {
  const operator = node.get('op').choose('SET_OP', SET_OPERATORS);
  const inputs = node
    .get('inputs')
    .list()
    .map((input) => context.relation(input, outer));
  if (inputs.length < 2) node.malformed('a set operation must have two inputs or more');
  if (inputs.length > 2 && node.get('op').text().endsWith('INTERSECTION_PRIMARY'))
    node.unsupported('SET_OP_INTERSECTION_PRIMARY of more than two inputs');
  if (inputs.some(({ fields }) => fields.length !== inputs[0].fields.length))
    node.malformed('the inputs must have the same number of fields');
  const fields = inputs[0].fields.map(({ expr: { name } }, i) => {
    const type =
      commonType(inputs.map((input) => input.fields[i].expr.type)) ??
      node.fail('TYPE_MISMATCH', `the inputs disagree on the type of field ${i}`);
    return { expr: context.columns.create(name, type), nullable: inputs.some((input) => input.fields[i].nullable) };
  });
  const columns = fields.map(({ expr }) => expr);
  const branches = inputs.map((rows) => {
    const input = new Input({ ...rows, plan: planOf(rows) }, context, outer);
    const fed = rows.fields.map((field, i) => input.columnFor(castTo(field, columns[i].type).expr));
    return { input: input.plan, columns: fed };
  });
  return {
    plan: operator === 'UNION ALL' ? union(columns, branches) : setOperation(operator, columns, branches),
    fields,
    order: [],
  };
}
