import { fail, unsupported } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';
import { literal } from './literals.ts';

/** What follows a function's name. */
export type CallParts = Partial<Omit<S.Call, 'kind' | 'name' | 'span'>>;
export type NamedArgument<T> = readonly [name: S.Identifier | undefined, value: T];
type Optional = S.Expression | undefined;

/** Every call has the same fields, which keeps the code that reads them fast. */
export function call(span: Span, name: S.QualifiedName | S.Identifier, parts: CallParts): S.Call {
  return {
    kind: 'Call',
    name: { parts: 'parts' in name ? name.parts : [name], span: name.span },
    args: parts.args ?? [],
    argNames: parts.argNames,
    star: parts.star,
    quantifier: parts.quantifier,
    nullTreatment: parts.nullTreatment,
    withinGroup: parts.withinGroup,
    filter: parts.filter,
    over: parts.over,
    json: parts.json,
    semantics: parts.semantics,
    span,
  };
}

export function splitArguments<T extends S.Located>(
  list: readonly NamedArgument<T>[],
): { args: readonly T[]; argNames?: readonly S.Identifier[] } {
  const args = list.map(([, value]) => value);
  if (list.every(([name]) => !name)) return { args };
  const argNames = list.map(
    ([name, { span }]) => name ?? fail('INVALID', 'either all arguments are named or none', span),
  );
  return { args, argNames };
}

export const Reference = (span: Span, name: S.Name, tail?: CallParts): S.Expression =>
  tail ? call(span, name, tail) : name;

export const ReservedCall = call;

export const Niladic = (span: Span, name: S.Identifier, tail: CallParts = {}): S.Call => call(span, name, tail);

export function CallTail(
  _span: Span,
  args: CallParts | undefined,
  nullTreatment: S.Call['nullTreatment'],
  orderBy: readonly S.SortItem[] | undefined,
  suffix: CallParts,
): CallParts {
  return {
    args: args?.args,
    argNames: args?.argNames,
    star: args?.star,
    quantifier: args?.quantifier,
    nullTreatment: nullTreatment ?? suffix.nullTreatment,
    withinGroup: orderBy ?? suffix.withinGroup,
    filter: suffix.filter,
    over: suffix.over,
  };
}

export const Arguments_star = (_span: Span): CallParts => ({ star: true });

export function Arguments_listed(
  _span: Span,
  quantifier: S.Call['quantifier'],
  list: readonly NamedArgument<S.Expression>[],
): CallParts {
  const { args, argNames } = splitArguments(list);
  return { args, argNames, quantifier };
}

export const WithinGroup_distinct = (span: Span): never =>
  unsupported('WITHIN DISTINCT', span, 'aggregate over a SELECT DISTINCT');

export function CallSuffix(
  _span: Span,
  nullTreatment?: S.Call['nullTreatment'],
  withinGroup?: readonly S.SortItem[],
  filter?: S.Expression,
  over?: S.WindowSpec,
): CallParts {
  return { nullTreatment, withinGroup, filter, over };
}

const keyword = (span: Span, word: string): S.Keyword => ({ kind: 'Keyword', word, span });

const plainCall = (span: Span, name: S.Identifier, ...args: Optional[]): S.Call =>
  call(span, name, { args: args.filter((arg) => arg !== undefined) });

export const TimeUnit = (span: Span, word: string): S.Keyword =>
  keyword(span, word.toUpperCase().replace(/^SQL_TSI_/, ''));

export const TrimSide = keyword;
export const SpecialCall_extract = plainCall;
export const SpecialCall_round = plainCall;
export const SpecialCall_timestamp = plainCall;
export const SpecialCall_position = plainCall;
export const SpecialCall_overlay = plainCall;

export function SpecialCall_substring(
  span: Span,
  name: S.Identifier,
  text: S.Expression,
  _from: string,
  start: S.Expression,
  length?: readonly [string, S.Expression],
): S.Call {
  return plainCall(span, name, text, start, length?.[1]);
}

export function SpecialCall_trim(
  span: Span,
  name: S.Identifier,
  side: Optional,
  first: Optional,
  from: Optional,
): S.Call {
  const text = from ?? first ?? fail('SYNTAX', 'TRIM needs a string to trim', span);
  const characters = (from && first) ?? literal('string', ' ', span);
  return plainCall(span, name, side ?? keyword(span, 'BOTH'), characters, text);
}

export function SpecialCall_semantics(
  span: Span,
  semantics: 'RUNNING' | 'FINAL',
  name: S.Identifier,
  tail: CallParts,
): S.Call {
  return call(span, name, { ...tail, semantics });
}
