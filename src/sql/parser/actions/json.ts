import { fail } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';
import { type CallParts, call } from './calls.ts';

type Wrapper = NonNullable<S.JsonClauses['wrapper']>;
type Entry = readonly [key: S.Expression, value: S.Expression];

export function JsonCall_path(
  span: Span,
  name: S.Identifier,
  args: readonly S.Expression[],
  returning: S.TypeSyntax | undefined,
  wrapper: Wrapper | undefined,
  handlers: readonly (readonly [S.JsonBehavior, 'EMPTY' | 'ERROR'])[],
): S.Call {
  const on = (event: 'EMPTY' | 'ERROR'): S.JsonBehavior | undefined => {
    const found = handlers.filter(([, handled]) => handled === event);
    if (found.length > 1) fail('SYNTAX', `ON ${event} is given twice`, span);
    return found[0]?.[0];
  };
  return call(span, name, { args, json: { returning, wrapper, onEmpty: on('EMPTY'), onError: on('ERROR') } });
}

export function JsonCall_object(
  span: Span,
  name: S.Identifier,
  entries: readonly Entry[] | undefined,
  onNull: S.JsonClauses['onNull'],
  suffix: CallParts,
): S.Call {
  return JsonCall_array(span, name, entries?.flat(), undefined, onNull, suffix);
}

export function JsonCall_array(
  span: Span,
  name: S.Identifier,
  args: readonly S.Expression[] | undefined,
  orderBy: readonly S.SortItem[] | undefined,
  onNull: S.JsonClauses['onNull'],
  suffix: CallParts,
): S.Call {
  return call(span, name, { ...suffix, withinGroup: orderBy ?? suffix.withinGroup, args, json: { onNull } });
}

export function JsonEntry(_span: Span, _key: boolean, key: S.Expression, _value: string, value: S.Expression): Entry {
  return [key, value];
}

export const JsonWrapper_without = (_span: Span): Wrapper => 'WITHOUT';

export const JsonWrapper_with = (_span: Span, wrapper: Wrapper = 'UNCONDITIONAL'): Wrapper => wrapper;

export const JsonBehavior_default = (_span: Span, value: S.Expression): S.JsonBehavior => ({
  action: 'DEFAULT',
  value,
});

export const JsonBehavior_empty = (_span: Span, type: 'ARRAY' | 'OBJECT'): S.JsonBehavior => ({
  action: `EMPTY ${type}`,
});

export const JsonBehavior_constant = (_span: Span, action: S.JsonBehavior['action']): S.JsonBehavior => ({ action });
