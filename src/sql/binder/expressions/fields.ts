import { intLiteral } from '../../../rel/expr/build.ts';
import { requiredConstant } from '../../../rel/expr/compile.ts';
import { FIELD } from '../../../rel/functions/core.ts';
import { resolveCall } from '../../../rel/functions/resolve.ts';
import { isInteger } from '../../../rel/types/families.ts';
import { typeName } from '../../../rel/types/format.ts';
import type { Field, SqlType } from '../../../rel/types/type.ts';
import { fail } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import { didYouMean } from '../../../support/suggest.ts';
import type { Identifier } from '../../syntax/index.ts';
import type { Bound } from '../bound.ts';

export type FieldName = Pick<Identifier, 'name' | 'span'>;

export function fieldsOf({ expr: { type } }: Bound, span: Span): readonly Field[] {
  return type.kind === 'ROW' ? type.fields : fail('TYPE_MISMATCH', `a value of ${typeName(type)} has no fields`, span);
}

const fieldAt = (row: Bound, index: number, span: Span): Bound =>
  resolveCall(FIELD, [row.expr, intLiteral(index)], [row.nullable, false], span);

export function accessField(row: Bound, { name, span }: FieldName): Bound {
  const names = fieldsOf(row, span).map((field) => field.name);
  const index = names.indexOf(name);
  if (index < 0) fail('NOT_FOUND', `this row has no field '${name}'`, span, didYouMean(name, names));
  return fieldAt(row, index, span);
}

/** `row[1]`. */
export function accessPosition(row: Bound, { expr }: Bound, span: Span): Bound {
  const fields = fieldsOf(row, span);
  const key = requiredConstant(expr, span) ?? null;
  if (key === null || !isInteger(expr.type))
    fail('TYPE_MISMATCH', 'a field of a row is chosen by a constant position or name', span);
  if (Number(key) < 1 || Number(key) > fields.length)
    fail('INVALID', `this row has no field ${key}`, span, `its fields count from 1 to ${fields.length}`);
  return fieldAt(row, Number(key) - 1, span);
}

/** The ways to a field of that name, at any depth. */
export function pathsTo(name: string, type: SqlType): string[][] {
  if (type.kind !== 'ROW') return [];
  return type.fields.flatMap((field) =>
    field.name === name ? [[name]] : pathsTo(name, field.type).map((path) => [field.name, ...path]),
  );
}
