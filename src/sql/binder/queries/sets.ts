import type { Column, Expr, Literal } from '../../../rel/expr/expr.ts';
import {
  type Branch,
  isLiteralRow,
  oneRow,
  type SetOperator,
  setOperation,
  union,
  values,
} from '../../../rel/logical/index.ts';
import { commonType } from '../../../rel/types/coercion.ts';
import { typeName } from '../../../rel/types/format.ts';
import { sameType } from '../../../rel/types/type.ts';
import { fail } from '../../../support/error.ts';
import type { Located, SetOperation, Values } from '../../syntax/index.ts';
import {
  anonymous,
  type Bound,
  type BoundQuery,
  columnCount,
  exprOf,
  isDeclaredNullable,
  outputOf,
  relationOf,
} from '../bound.ts';
import { Projection } from '../projection.ts';
import type { Scope } from '../scope.ts';
import { bindOutput, convert, requireOrderable } from '../typing.ts';

export function bindSetOperation({ operator, all, inputs, span }: SetOperation, scope: Scope): BoundQuery {
  const queries = inputs.map((input) => scope.query(input));
  const [{ outputs: first }] = queries;
  const rows = queries.map((query) => query.outputs);
  const common = commonColumns(rows, inputs, `this side of ${operator}`, (i) => first[i].expr.name, scope);
  const columns = common.map(exprOf);
  const branches = queries.map((query) => branchOf(query, columns, scope));
  const outputs = common.map(({ expr, nullable }, i) => ({ name: first[i].name, expr, nullable }));
  if (operator === 'UNION' && all) return { plan: union(columns, branches, { span }), outputs, order: [] };
  for (const column of columns) requireOrderable(column, operator, span);
  const kind: SetOperator = all && operator !== 'UNION' ? `${operator} ALL` : operator;
  return { plan: setOperation(kind, columns, branches, { span }), outputs, order: [] };
}

function branchOf(query: BoundQuery, columns: readonly Column[], scope: Scope): Branch {
  const input = relationOf(query);
  if (input.columns.every(({ type }, i) => sameType(type, columns[i].type))) return { input, columns: input.columns };
  const projection = new Projection(input, scope.binder.columns);
  const converted = query.outputs.map((output, i) =>
    projection.add(convert(output, columns[i].type, scope), output.expr.name),
  );
  return { input: projection.build(), columns: converted };
}

/** Rows of literals make one Values. A row that computes anything is a branch of a union. */
export function bindValues({ rows: syntax, span }: Values, outer: Scope): BoundQuery {
  const scope = outer.enter().in('VALUES');
  const rows = syntax.map(({ items }) => items.map((item, i) => bindOutput(item, scope, outer.clause.targets?.[i])));
  const outputs = commonColumns(rows, syntax, 'this row of VALUES', anonymous, scope).map(({ expr, nullable }) =>
    outputOf(expr, nullable),
  );
  const columns = outputs.map(exprOf);
  const converted = rows.map((row) => row.map((value, i) => convert(value, columns[i].type, scope)));
  if (converted.every(isLiteralRow)) return { plan: values(columns, converted), outputs, order: [] };
  const branches = branchesOfRows(converted, columns, scope);
  if (branches.length > 1) return { plan: union(columns, branches, { span }), outputs, order: [] };
  const [only] = branches;
  return {
    plan: only.input,
    outputs: only.columns.map((column, i) => outputOf(column, outputs[i].nullable)),
    order: [],
  };
}

function branchesOfRows(rows: readonly (readonly Expr[])[], like: readonly Column[], { binder }: Scope): Branch[] {
  const branches: Branch[] = [];
  let run: Literal[][] = [];
  const endRun = (): void => {
    if (run.length === 0) return;
    const columns = like.map((column) => binder.columns.copy(column));
    branches.push({ input: values(columns, run), columns });
    run = [];
  };
  for (const row of rows) {
    if (isLiteralRow(row)) run.push(row);
    else {
      endRun();
      const projection = new Projection(oneRow(), binder.columns);
      const columns = row.map((expr, i) => projection.add(expr, like[i].name));
      branches.push({ input: projection.build(), columns });
    }
  }
  endRun();
  return branches;
}

/** New columns that can hold the values of every row. `places` says where each row was written. */
function commonColumns(
  rows: readonly (readonly Bound[])[],
  places: readonly Located[],
  subject: string,
  nameAt: (index: number) => string,
  scope: Scope,
): Bound<Column>[] {
  const width = rows[0].length;
  const odd = rows.findIndex((row) => row.length !== width);
  if (odd >= 0)
    fail('INVALID', `${subject} has ${columnCount(rows[odd].length)}, but the first has ${width}`, places[odd].span);
  return rows[0].map((_, i) => {
    const cells = rows.map((row) => row[i]);
    const type =
      commonType(cells.map(({ expr }) => expr.type)) ?? mismatch(cells, places, `column ${i + 1} of ${subject}`);
    return { expr: scope.newColumn(nameAt(i), type), nullable: cells.some(isDeclaredNullable) };
  });
}

function mismatch(cells: readonly Bound[], places: readonly Located[], subject: string): never {
  const [first] = cells;
  const clash = cells.findIndex(({ expr }) => !commonType([first.expr.type, expr.type]));
  const odd = clash >= 0 ? clash : cells.length - 1;
  const reason = `${subject} is ${typeName(cells[odd].expr.type)}, which does not go with ${typeName(first.expr.type)}`;
  fail('TYPE_MISMATCH', reason, places[odd].span, 'CAST one of them');
}
