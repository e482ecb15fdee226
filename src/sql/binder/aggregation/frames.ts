import { requiredConstant } from '../../../rel/expr/compile.ts';
import { type Expr, type Literal, literal } from '../../../rel/expr/expr.ts';
import type { Frame, FrameBound } from '../../../rel/logical/index.ts';
import { CURRENT_ROW, UNBOUNDED } from '../../../rel/logical/index.ts';
import { isDatetime, isInteger, isInterval, isNumeric } from '../../../rel/types/families.ts';
import { typeName } from '../../../rel/types/format.ts';
import { fail } from '../../../support/error.ts';
import type { FrameBound as BoundSyntax, Expression, Frame as FrameSyntax } from '../../syntax/index.ts';
import type { Scope } from '../scope.ts';

const IN_ORDER: readonly BoundSyntax['kind'][] = [
  'UNBOUNDED PRECEDING',
  'PRECEDING',
  'CURRENT ROW',
  'FOLLOWING',
  'UNBOUNDED FOLLOWING',
];

/** Without a frame, a row sees its peers and those before them; without an order either, the whole partition. */
export function bindFrame(syntax: FrameSyntax | undefined, order: readonly Expr[], scope: Scope): Frame {
  if (!syntax) return { unit: 'RANGE', start: UNBOUNDED, end: order.length > 0 ? CURRENT_ROW : UNBOUNDED };
  const { unit, start, end, span } = syntax;
  const isBackwards = IN_ORDER.indexOf(start.kind) > IN_ORDER.indexOf(end.kind);
  if (isBackwards || start.kind === 'UNBOUNDED FOLLOWING' || end.kind === 'UNBOUNDED PRECEDING') {
    fail('INVALID', `a frame cannot run from ${start.kind} to ${end.kind}`, span);
  }
  if (unit === 'RANGE' && order.length === 0) fail('INVALID', 'a RANGE frame needs an ORDER BY', span, 'use ROWS');
  const boundOf = (bound: BoundSyntax): FrameBound => {
    if (!('offset' in bound)) return bound.kind === 'CURRENT ROW' ? CURRENT_ROW : UNBOUNDED;
    const distance = distanceOf(bound.offset, scope);
    if (unit === 'RANGE') checkRange(distance, order, bound.offset);
    else if (!isInteger(distance.type)) fail('TYPE_MISMATCH', 'ROWS takes a whole number of rows', bound.offset.span);
    return { kind: bound.kind === 'PRECEDING' ? 'preceding' : 'following', distance };
  };
  return { unit, start: boundOf(start), end: boundOf(end) };
}

function distanceOf(syntax: Expression, scope: Scope): Literal {
  const { expr } = scope.in('the bound of a frame').bind(syntax);
  const value = requiredConstant(expr, syntax.span) ?? null;
  if (value !== null && !(Number(value) < 0)) return literal(value, expr.type);
  fail('INVALID', 'the bound of a frame must be a constant, and not a negative one', syntax.span);
}

function checkRange({ type: distance }: Literal, order: readonly Expr[], { span }: Expression): void {
  if (order.length !== 1)
    fail('INVALID', 'a RANGE with a distance needs exactly one ORDER BY expression', span, 'use ROWS');
  const [{ type }] = order;
  if (isNumeric(type) ? isNumeric(distance) : isDatetime(type) && isInterval(distance)) return;
  const reason = `${typeName(distance)} is no distance between values of ${typeName(type)}`;
  fail('TYPE_MISMATCH', reason, span, 'RANGE takes a number for numbers, and an interval for dates and times');
}
