import { emptyRelation, type Rel } from '../../../rel/logical/index.ts';
import type { TablePath } from '../../../rel/table.ts';
import { fail } from '../../../support/error.ts';
import { bindMatchRecognize } from '../../streaming/match-recognize.ts';
import { asOfClause, bindAsOf, isLookup, joinAsOf, refuseTimeTravel } from '../../streaming/temporal-joins.ts';
import type { DerivedTable, Identifier, Join, TableRef } from '../../syntax/index.ts';
import { type BoundQuery, relationOf } from '../bound.ts';
import type { QueryHints } from '../hints.ts';
import { FromTable, Namespace } from '../namespace.ts';
import type { Scope } from '../scope.ts';
import { applyColumnList, renameOutputs } from './common-tables.ts';
import { bindJoin, isLateral } from './joins.ts';
import { bindTableFunction, bindUnnest } from './table-functions.ts';
import { type Access, bindTable } from './tables.ts';

export interface BoundFrom {
  readonly plan: Rel;
  readonly names: Namespace;
  /** Absent for a join. */
  readonly table?: FromTable;
}

export function bindFrom(from: TableRef, outer: Scope, hints: QueryHints): BoundFrom {
  const joins: Join[] = [];
  let first = from;
  for (; first.kind === 'Join'; first = first.left) joins.push(first);
  const misplaced = asOfClause(first);
  if (misplaced) refuseTimeTravel(misplaced);
  let bound = bindPrimary(first, outer, hints);
  for (const join of joins.reverse()) {
    bound = joinTo(bound, join, outer, hints);
  }
  return bound;
}

function joinTo(left: BoundFrom, join: Join, outer: Scope, hints: QueryHints): BoundFrom {
  const asOf = asOfClause(join.right);
  const time = asOf && bindAsOf(asOf, left, outer);
  const scope = isLateral(join.right) ? outer.enter(left.names) : outer;
  const right =
    time && join.right.kind !== 'Join'
      ? bindPrimary(join.right, scope, hints, isLookup(time, outer) ? 'lookup' : 'scan')
      : bindFrom(join.right, scope, hints);
  const joined = bindJoin(join, left, right, outer, {
    span: join.clause,
    hints: hints.forJoin(left.table, right.table),
  });
  if (!time) return joined;
  if (joined.plan.kind !== 'Join')
    fail('INVALID', 'a table under FOR SYSTEM_TIME AS OF cannot read the left side', join.clause);
  return { ...joined, plan: joinAsOf(joined.plan, time, outer) };
}

function bindPrimary(table: Exclude<TableRef, Join>, scope: Scope, hints: QueryHints, access?: Access): BoundFrom {
  const bound = bindAllRows(table, scope, hints, access);
  return table.isEmptySample ? { ...bound, plan: emptyRelation(bound.plan.columns) } : bound;
}

function bindAllRows(table: Exclude<TableRef, Join>, scope: Scope, hints: QueryHints, access?: Access): BoundFrom {
  const { alias } = table;
  switch (table.kind) {
    case 'NamedTable': {
      const bound = bindTable(table.name, table.hints, scope, access, alias?.name.name);
      if (!alias) return fromItem(bound, table.name.parts.at(-1), bound.path);
      return fromItem(applyColumnList(bound, alias, scope), alias.name);
    }
    case 'DerivedTable':
      return fromItem(bindDerivedTable(table, scope), alias?.name);
    case 'Unnest':
      return fromItem(bindUnnest(table, scope), alias?.name);
    case 'TableFunction':
      return fromItem(bindTableFunction(table, scope), alias?.name);
    case 'MatchRecognize':
      return fromItem(bindMatchRecognize(table, bindFrom(table.input, scope, hints), scope), alias?.name);
  }
}

function bindDerivedTable({ query: syntax, alias }: DerivedTable, scope: Scope): BoundQuery {
  const query = scope.subquery(syntax);
  // The lone column of VALUES goes by the table's alias.
  const isLoneValue = syntax.kind === 'Values' && query.outputs.length === 1 && alias && !alias.columns;
  return isLoneValue ? renameOutputs(query, [alias.name.name], scope) : applyColumnList(query, alias, scope);
}

function fromItem(query: BoundQuery, name: Identifier | undefined, path?: TablePath): BoundFrom {
  const table = new FromTable(query.outputs, name, path);
  return { plan: relationOf(query), names: Namespace.of(table), table };
}
