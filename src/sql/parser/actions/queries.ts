import { fail } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';
import { through } from './chains.ts';

type Quantifier = 'ALL' | 'DISTINCT' | undefined;
type SetStep = readonly [S.SetOperation['operator'], Quantifier, S.Query];
type Page = Pick<S.Ordered, 'offset' | 'limit'>;

/** `(a, b)` stands for its items in VALUES and GROUP BY. */
const rowItems = (row: S.Expression): readonly S.Expression[] =>
  row.kind === 'Constructor' && row.type === 'ROW' ? row.items : [row];

export function Query(
  span: Span,
  tables: readonly S.CommonTable[] | undefined,
  input: S.Query,
  orderBy?: readonly S.SortItem[],
  { offset, limit }: Page = {},
): S.Query {
  const isOrdered = orderBy || offset || limit;
  const body: S.Query = isOrdered
    ? { kind: 'Ordered', input, orderBy: orderBy ?? [], offset, limit, span: tables ? through(input.span, span) : span }
    : input;
  return tables ? { kind: 'With', tables, body, span } : body;
}

export function With(span: Span, recursive: boolean, tables: readonly S.CommonTable[]): readonly S.CommonTable[] {
  return recursive ? fail('INVALID', 'Flink has no recursive queries', span) : tables;
}

export function CommonTable(
  span: Span,
  name: S.Identifier,
  columns: readonly S.Identifier[] | undefined,
  query: S.Query,
): S.CommonTable {
  return { name, columns, query, span };
}

/** Gathers each run of one operator into one node. */
export function Union(span: Span, first: S.Query, steps: readonly SetStep[]): S.Query {
  let inputs = [first];
  for (const [i, [operator, quantifier, right]] of steps.entries()) {
    inputs.push(right);
    const all = quantifier === 'ALL';
    const next = steps.at(i + 1);
    if (next?.[0] === operator && (next[1] === 'ALL') === all) continue;
    inputs = [{ kind: 'SetOperation', operator, all, inputs, span: next ? through(span, right.span) : span }];
  }
  return inputs[0];
}

export function Intersection(span: Span, first: S.Query, steps: readonly (readonly [Quantifier, S.Query])[]): S.Query {
  return Union(
    span,
    first,
    steps.map((step) => ['INTERSECT', ...step]),
  );
}

export function Values(span: Span, rows: readonly S.Expression[]): S.Query {
  return { kind: 'Values', rows: rows.map((row) => ({ items: rowItems(row), span: row.span })), span };
}

export const ExplicitTable = (span: Span, name: S.QualifiedName): S.Query => ({ kind: 'ExplicitTable', name, span });

export function SortItem(
  span: Span,
  expression: S.Expression,
  [direction, nulls]: readonly [string | undefined, S.SortItem['nulls']],
): S.SortItem {
  return { expression, descending: direction === 'DESC', nulls, span };
}

export const ArgumentSortItem = SortItem;

export function Page_limit(_span: Span, limit: S.Expression | 'ALL', offset?: S.Expression): Page {
  return { offset, limit: limit === 'ALL' ? undefined : limit };
}

export const Page_offset = (_span: Span, offset: S.Expression, limit?: S.Expression): Page => ({ offset, limit });

export const Page_fetch = (_span: Span, limit: S.Expression): Page => ({ limit });

export const Fetch = (_span: Span, _first: string, count: S.Expression, _rows: string): S.Expression => count;

export function Select(
  span: Span,
  hints: readonly S.Hint[] | undefined,
  quantifier: Quantifier,
  items: readonly S.SelectItem[],
  from?: S.TableRef,
  where?: S.Expression,
  grouping?: readonly [Quantifier, readonly S.GroupItem[]],
  having?: S.Expression,
  windows: readonly S.WindowDefinition[] = [],
  qualify?: S.Expression,
): S.Query {
  return {
    kind: 'Select',
    hints: hints ?? [],
    distinct: quantifier === 'DISTINCT',
    items,
    from,
    where,
    groupBy: grouping?.[1],
    groupByDistinct: grouping?.[0] === 'DISTINCT',
    having,
    windows,
    qualify,
    span,
  };
}

export const SelectItem_star = (span: Span): S.SelectItem => ({ kind: 'Star', qualifier: [], span });

export function SelectItem_expression(span: Span, expression: S.Expression, alias?: S.Identifier): S.SelectItem {
  if (expression.kind === 'Name') {
    const last = expression.parts[expression.parts.length - 1];
    if (last.name === '*' && !last.quoted) {
      if (alias) fail('SYNTAX', 'a star cannot have an alias', alias.span);
      return { kind: 'Star', qualifier: expression.parts.slice(0, -1), span };
    }
  }
  return { kind: 'SelectExpression', expression, alias, span };
}

export function GroupItem_sets(span: Span, items: readonly S.GroupItem[]): S.GroupItem {
  return { kind: 'GroupingSets', items, span };
}

export function GroupItem_shorthand(span: Span, word: 'ROLLUP' | 'CUBE', items: readonly S.GroupKeys[]): S.GroupItem {
  return { kind: word === 'ROLLUP' ? 'Rollup' : 'Cube', items, span };
}

export const GroupKeys_none = (span: Span): S.GroupKeys => ({ kind: 'GroupKeys', keys: [], span });

export function GroupKeys_some(span: Span, keys: S.Expression): S.GroupKeys {
  return { kind: 'GroupKeys', keys: rowItems(keys), span };
}
