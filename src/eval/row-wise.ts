import type { Expr, Literal } from '../rel/expr/expr.ts';
import type { Generate, ProjectItem, Scan } from '../rel/logical/index.ts';
import type { Row } from '../rel/values/value.ts';
import { limitRows } from './ordered.ts';
import { nullsFor, type Relation } from './relation.ts';
import type { Scope } from './scope.ts';

/** Skips all that the source is allowed to, so that a wrong pushdown gives a wrong answer. */
export function scanRows(scan: Pick<Scan, 'table' | 'columns' | 'fields' | 'pushed'>, scope: Scope): readonly Row[] {
  const { table, columns, fields, pushed } = scan;
  const { filters = [], partitionFilters = [], limit = Infinity } = pushed;
  const all = scope.world.rowsOf(table).map((row) => fields.map((field) => row[field]));
  const wanted = filterRows({ columns, rows: all }, partitionFilters.concat(filters), scope);
  return limitRows({ columns, rows: wanted }, { order: [], offset: 0, fetch: limit }, scope);
}

export const literalRows = (rows: readonly (readonly Literal[])[]): Row[] =>
  rows.map((row) => row.map((literal) => literal.value));

export const filterRows = ({ columns, rows }: Relation, conjuncts: readonly Expr[], scope: Scope): Row[] =>
  rows.filter(scope.predicate(conjuncts, columns));

export function projectRows({ columns, rows }: Relation, items: readonly ProjectItem[], scope: Scope): Row[] {
  const exprs = items.map((item) => item.expr);
  return rows.map(scope.projection(exprs, columns));
}

export function expandRows(input: Relation, projections: readonly (readonly Expr[])[], scope: Scope): Row[] {
  const compiled = projections.map((exprs) => scope.projection(exprs, input.columns));
  return input.rows.flatMap((row) => compiled.map((projection) => projection(row)));
}

export function generateRows(
  input: Relation,
  { generator, generated, isOuter }: Pick<Generate, 'generator' | 'generated' | 'isOuter'>,
  scope: Scope,
): Row[] {
  const [generate] = scope.compile([generator], input.columns);
  const padding = nullsFor(generated);
  return input.rows.flatMap((row) => {
    const yielded = (generate(row) ?? []) as readonly (Row | null)[];
    return (isOuter && yielded.length === 0 ? [padding] : yielded).map((fields) => row.concat(fields ?? padding));
  });
}
