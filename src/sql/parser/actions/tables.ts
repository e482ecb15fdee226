import { fail, unsupported } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';
import { type NamedArgument, splitArguments } from './calls.ts';
import { chain, type Link } from './chains.ts';
import type { MatchClause } from './patterns.ts';

type Aliasable = Exclude<S.TableRef, S.Join>;
type Arguments = readonly NamedArgument<S.TableFunctionArgument>[];

export const Joins = chain<S.TableRef>;

function join(
  clause: Span,
  type: S.Join['type'],
  natural: boolean,
  right: S.TableRef,
  on?: S.Expression,
  using?: readonly S.Identifier[],
): Link<S.TableRef> {
  return {
    span: clause,
    attach: (left, span) => ({ kind: 'Join', type, natural, left, right, on, using, clause, span }),
  };
}

export const Join_comma = (span: Span, right: S.TableRef): Link<S.TableRef> => join(span, 'COMMA', false, right);

export function Join_explicit(
  span: Span,
  natural: boolean,
  type: S.Join['type'] | undefined,
  right: S.TableRef,
  on?: S.Expression,
  using?: readonly S.Identifier[],
): Link<S.TableRef> {
  const conditions = Number(natural) + Number(on !== undefined) + Number(using !== undefined);
  if (type === 'CROSS' && conditions > 0) fail('INVALID', 'a CROSS JOIN has no condition', span, 'write JOIN instead');
  if (conditions > 1) fail('INVALID', 'a join takes only one of NATURAL, ON and USING', span);
  if (type !== 'CROSS' && conditions === 0) {
    fail(
      'INVALID',
      'this join needs ON or USING',
      span,
      'to pair every row with every other, write CROSS JOIN or ON TRUE',
    );
  }
  return join(span, type ?? 'INNER', natural, right, on, using);
}

export function ParenthesizedJoin(span: Span, table: S.TableRef): S.TableRef {
  const isAllowed = table.kind === 'Join' || table.kind === 'DerivedTable';
  return isAllowed ? table : fail('SYNTAX', 'only a query or a join can be put in parentheses', span);
}

export function TableRef_single(
  span: Span,
  primary: Aliasable,
  alias?: S.Alias,
  match?: readonly [MatchClause, S.Alias | undefined],
  sample?: 'all' | 'none',
  _foreign?: never,
): S.TableRef {
  const input = alias ? { ...primary, alias } : primary;
  const table = match ? ({ kind: 'MatchRecognize', input, ...match[0], alias: match[1], span } as const) : input;
  return sample === 'none' ? { ...table, isEmptySample: true } : table;
}

/** Flink plans only the samples that take no drawing. */
export function TableSample_share(span: Span, _method: string, { text }: S.Literal, _seed?: unknown): 'all' | 'none' {
  const percent = Number(text);
  if (percent === 0 || percent === 100) return percent === 0 ? 'none' : 'all';
  if (percent < 0 || percent > 100) fail('INVALID', 'TABLESAMPLE takes a percentage from 0 to 100', span);
  const hint = `filter the rows with RAND() * 100 < ${text}`;
  fail('INVALID', 'Flink cannot plan a TABLESAMPLE of other than 0 or 100 percent', span, hint);
}

/** No table has a sample by name, and Flink then reads all of it. */
export const TableSample_substitute = (_span: Span, _name: string): 'all' => 'all';

export const ForeignTableClause = (span: Span, word: string): never => unsupported(word, span);

export const Alias = (span: Span, name: S.Identifier, columns?: readonly S.Identifier[]): S.Alias => ({
  name,
  columns,
  span,
});

export function TablePrimary_named(
  span: Span,
  name: S.QualifiedName,
  hints: readonly S.Hint[] = [],
  asOf?: S.Expression,
): Aliasable {
  return { kind: 'NamedTable', name, hints, asOf, alias: undefined, span };
}

export function TablePrimary_derived(span: Span, lateral: boolean, query: S.Query): Aliasable {
  return { kind: 'DerivedTable', lateral, query, alias: undefined, span };
}

export function TablePrimary_unnest(span: Span, args: readonly S.Expression[], ordinality: boolean): Aliasable {
  return { kind: 'Unnest', args, ordinality, span };
}

export function TablePrimary_function(
  span: Span,
  lateral: boolean,
  name: S.QualifiedName,
  args: Arguments = [],
): Aliasable {
  return { kind: 'TableFunction', lateral, name, ...splitArguments(args), span };
}

export const TablePrimary_bareFunction = (span: Span, name: S.QualifiedName, args?: Arguments): Aliasable =>
  TablePrimary_function(span, false, name, args);

export function TableArgument(
  span: Span,
  query: S.Query,
  partitionBy: readonly S.Expression[] = [],
  orderBy: readonly S.SortItem[] = [],
): S.TableArgument {
  return { kind: 'TableArgument', query, partitionBy, orderBy, span };
}

export function Descriptor(span: Span, columns: readonly S.Identifier[]): S.Descriptor {
  return { kind: 'Descriptor', columns, span };
}

export const ModelArgument = (span: Span): never => unsupported('a MODEL argument', span);
