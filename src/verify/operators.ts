// A generator for each logical operator. Each is given the means to make its inputs.
import { conjunctsOf } from '../rel/expr/build.ts';
import type { Column, Expr } from '../rel/expr/expr.ts';
import { resolveCall } from '../rel/functions/resolve.ts';
import { UNNEST } from '../rel/functions/scalar/generators.ts';
import {
  aggregate,
  type Branch,
  Definition,
  dependentJoin,
  expand,
  extend,
  filter,
  GroupingSets,
  generate,
  type Hint,
  type JoinType,
  join,
  limit,
  passThrough,
  project,
  type Rel,
  type Root,
  rank,
  reference,
  result,
  Scan,
  SIDES,
  setOperation,
  union,
  values,
  window,
} from '../rel/logical/index.ts';
import type { Order } from '../rel/order.ts';
import { BIGINT, INT } from '../rel/types/type.ts';
import { generateAggregateCall, generateWindowCall } from './calls.ts';
import type { Weighted } from './choices.ts';
import type { Draft, Inputs, OperatorGenerator, Site } from './draft.ts';
import {
  generateCondition,
  generateEquality,
  generateExpr,
  generateFragileEquality,
  generateLiteral,
  generateType,
} from './expressions.ts';
import { INT_ARRAY, TABLES } from './tables.ts';

const scanOperator: OperatorGenerator = ({ choices, columns }) => {
  const table = choices.named(TABLES);
  const fields = [...table.fields.keys()].filter((field) => field === 0 || choices.chance(75));
  const created = fields.map((field) => columns.create(table.fields[field].name, table.fields[field].type));
  return new Scan(table, created, fields);
};

const valuesOperator: OperatorGenerator = (draft) => {
  const { choices } = draft;
  const columns = choices.list(1, 3, () => draft.columns.create('v', generateType(draft)));
  return values(
    columns,
    choices.list(0, 3, () => columns.map(({ type }) => generateLiteral(draft, type))),
  );
};

const referenceOperator: OperatorGenerator = (draft, inputs) => {
  const { choices, definitions } = draft;
  const isNew = !choices.chance(definitions.length > 0 ? 70 : 0);
  if (isNew) {
    const plan = draft.plan([], inputs.over().depth);
    definitions.push(new Definition(`view${definitions.length + 1}`, plan, plan.columns));
  }
  const definition = isNew ? definitions[definitions.length - 1] : choices.of(definitions);
  return reference(definition, copies(draft, definition.columns));
};

const copies = (draft: Draft, columns: readonly Column[]): Column[] =>
  columns.map((column) => draft.columns.copy(column));

const conditions = (draft: Draft, site: Site, least: number, most: number): Expr[] =>
  draft.choices.list(least, most, () => generateCondition(draft, site)).flatMap(conjunctsOf);

const filterOperator: OperatorGenerator = (draft, inputs) => {
  const input = inputs.make(0);
  return filter(input, conditions(draft, inputs.over(input), 1, 2));
};

const projectOperator: OperatorGenerator = (draft, inputs) => {
  const { choices } = draft;
  const input = inputs.make(0);
  const kept = choices.chance(25) ? input.columns : choices.several(input.columns, 0, 3);
  const computed = choices.list(kept.length > 0 ? 0 : 1, 2, () => {
    const expr = generateExpr(draft, generateType(draft), inputs.over(input), 2);
    return { column: draft.columns.create('y', expr.type), expr };
  });
  return project(input, kept.map(passThrough).concat(computed));
};

const expandOperator: OperatorGenerator = (draft, inputs) => {
  const { choices } = draft;
  const input = inputs.make(0);
  const kept = choices.several(input.columns, 0, 2);
  const varied = copies(draft, choices.several(input.columns, 1, 2));
  const projections = choices.list(1, 3, () =>
    varied.map(({ type }) => generateExpr(draft, type, inputs.over(input), 0)),
  );
  return expand(
    input,
    kept.concat(varied),
    projections.map((exprs) => [...kept, ...exprs]),
  );
};

const generateOperator: OperatorGenerator = (draft, inputs) => {
  const input = inputs.make(0);
  const array = generateExpr(draft, INT_ARRAY, inputs.over(input), 0);
  const generator = resolveCall(UNNEST, [array], [true]).expr;
  return generate(input, generator, [draft.columns.create('item', INT)], draft.choices.chance(40));
};

function joinCondition(draft: Draft, inputs: Inputs, left: Rel, right: Rel): Expr[] {
  const { choices } = draft;
  const generateKey = choices.chance(10 * draft.features.failing) ? generateFragileEquality : generateEquality;
  const keys = choices.list(0, 3, (i) => (i === 1 ? [] : generateKey(draft, left.columns, right.columns))).flat();
  const others = choices.chance(45) ? conditions(draft, inputs.over(left, right), 1, 2) : [];
  return choices.chance(25) ? others.concat(keys) : keys.concat(others);
}

const DEPENDENT_TYPES: readonly JoinType[] = ['inner', 'left', 'semi', 'anti'];
const JOIN_TYPES: readonly JoinType[] = [...DEPENDENT_TYPES, 'right', 'full', 'inner', 'inner', 'left'];
const JOIN_HINTS = ['BROADCAST', 'SHUFFLE_HASH', 'SHUFFLE_MERGE', 'NEST_LOOP'];

const joinOperator: OperatorGenerator = (draft, inputs) => {
  const [left, right] = [inputs.make(0), inputs.make(1)];
  const { choices } = draft;
  const [type, conjuncts] = [choices.of(JOIN_TYPES), joinCondition(draft, inputs, left, right)];
  if (!choices.chance(5)) return join(type, left, right, conjuncts);
  const hint: Hint = { name: choices.of(JOIN_HINTS), side: choices.of(SIDES), options: [] };
  return join(type, left, right, conjuncts, { hints: [hint] });
};

const dependentJoinOperator: OperatorGenerator = (draft, inputs) => {
  const left = inputs.make(0);
  const right = inputs.make(1, left.columns);
  const type = draft.choices.of(DEPENDENT_TYPES);
  return dependentJoin(type, left, right, draft.choices.chance(40) ? joinCondition(draft, inputs, left, right) : []);
};

const aggregateOperator: OperatorGenerator = (draft, inputs) => {
  const input = inputs.make(0);
  const keys = draft.choices.several(input.columns, 0, 3);
  const calls = draft.choices.list(keys.length > 0 ? 0 : 1, 2, () => generateAggregateCall(draft, input.columns));
  return aggregate(input, keys, calls);
};

const groupingSetsOperator: OperatorGenerator = (draft, inputs) => {
  const { choices, columns } = draft;
  const input = inputs.make(0);
  const keys = choices.several(input.columns, 1, 3).map((source) => ({ column: columns.copy(source), source }));
  const sets = choices.list(1, 3, () => [...keys.keys()].filter(() => choices.chance(55)));
  const calls = choices.list(0, 2, () => generateAggregateCall(draft, input.columns));
  return new GroupingSets(input, keys, sets, columns.create('set', INT), calls);
};

function generateBranches(draft: Draft, inputs: Inputs): [columns: Column[], branches: Branch[]] {
  const { choices } = draft;
  const first = inputs.make(0);
  const model = choices.several(first.columns, 1, 3);
  const others = choices.list(1, 2, (i): Branch => {
    const input = inputs.make(i + 1);
    const exprs = model.map(({ type }) => generateExpr(draft, type, { ...inputs.over(input), outer: [] }, 0));
    const items = exprs.map((expr) => ({
      column: expr.kind === 'Column' ? expr : draft.columns.create('y', expr.type),
      expr,
    }));
    const computed = items.filter(({ column, expr }) => column !== expr);
    return { input: extend(input, computed), columns: items.map(({ column }) => column) };
  });
  return [copies(draft, model), [{ input: first, columns: model }, ...others]];
}

const setOperator: OperatorGenerator = (draft, inputs) => {
  const operator = draft.choices.of(['UNION', 'INTERSECT', 'EXCEPT', 'INTERSECT ALL', 'EXCEPT ALL'] as const);
  return setOperation(operator, ...generateBranches(draft, inputs));
};

/** Often on every column, so that no limit or rank has a tie to break. */
function generateOrder({ choices }: Draft, columns: readonly Column[], least: number = 0): Order {
  const first = choices.several(columns, least, 2);
  return [...new Set(choices.chance(30) ? first.concat(columns) : first)].map((column) =>
    choices.part('key', () => {
      const descending = choices.chance(35);
      return { column, descending, nullsFirst: choices.chance(25) === descending };
    }),
  );
}

const limitOperator: OperatorGenerator = (draft, inputs) => {
  const { choices } = draft;
  const input = inputs.make(0);
  return limit(
    input,
    generateOrder(draft, input.columns),
    choices.of([0, 0, 0, 1, 2]),
    choices.of([1, 1, 2, 2, 3, 0, 10, Infinity]),
  );
};

const windowOperator: OperatorGenerator = (draft, inputs) => {
  const input = inputs.make(0);
  const [partition, order] = [draft.choices.several(input.columns, 0, 2), generateOrder(draft, input.columns)];
  const calls = draft.choices.list(1, 2, () => generateWindowCall(draft, input.columns, order));
  return window(input, partition, order, calls);
};

const rankOperator: OperatorGenerator = (draft, inputs) => {
  const { choices } = draft;
  const input = inputs.make(0);
  const [partition, order] = [choices.several(input.columns, 0, 2), generateOrder(draft, input.columns, 1)];
  const start = choices.of([1, 1, 1, 2]);
  const range = {
    type: choices.of(['ROW_NUMBER', 'RANK', 'DENSE_RANK'] as const),
    start,
    end: start + choices.between(0, 2),
  };
  return rank(input, partition, order, range, choices.chance(50) ? draft.columns.create('r', BIGINT) : undefined);
};

export function resultOver(draft: Draft, input: Rel): Root {
  const { choices } = draft;
  const columns = choices.chance(50) ? input.columns : choices.several(input.columns, 1, 3);
  return result(input, columns, choices.chance(25) ? generateOrder(draft, input.columns, 1) : []);
}

/** Each operator with how often it appears where no pattern asks for it. The first is the simplest. */
export const OPERATORS: Readonly<Record<string, Weighted<OperatorGenerator> | undefined>> = {
  Scan: [14, scanOperator],
  Values: [2, valuesOperator],
  Filter: [9, filterOperator],
  Project: [7, projectOperator],
  Join: [11, joinOperator],
  Aggregate: [6, aggregateOperator],
  Limit: [3, limitOperator],
  Union: [3, (draft, inputs) => union(...generateBranches(draft, inputs))],
  SetOperation: [2, setOperator],
  DependentJoin: [2, dependentJoinOperator],
  GroupingSets: [1, groupingSetsOperator],
  Window: [2, windowOperator],
  Rank: [1, rankOperator],
  Reference: [2, referenceOperator],
  Expand: [1, expandOperator],
  Generate: [1, generateOperator],
  Result: [0, (draft, inputs) => resultOver(draft, inputs.make(0))],
};
