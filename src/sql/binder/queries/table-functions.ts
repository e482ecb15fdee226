import type { Expr } from '../../../rel/expr/expr.ts';
import { isScalarFunction } from '../../../rel/functions/function.ts';
import { UNNEST, UNNEST_WITH_ORDINALITY } from '../../../rel/functions/scalar/generators.ts';
import { generate, oneRow } from '../../../rel/logical/index.ts';
import { isConstructed, partsOf } from '../../../rel/types/families.ts';
import { typeName } from '../../../rel/types/format.ts';
import type { Field } from '../../../rel/types/type.ts';
import { fail, unsupported } from '../../../support/error.ts';
import { UniqueNames } from '../../../support/unique-names.ts';
import { bindWindowTableFunction, isWindowTableFunction } from '../../streaming/window-table-functions.ts';
import type { Expression, TableFunction, TableFunctionArgument, Unnest } from '../../syntax/index.ts';
import { anonymous, type BoundQuery, exprOf, outputOf } from '../bound.ts';
import { findFunction } from '../expressions/calls.ts';
import { namesOf } from '../names.ts';
import type { Scope } from '../scope.ts';
import { apply } from '../typing.ts';
import { columnList } from './common-tables.ts';

export function bindUnnest(syntax: Unnest, outer: Scope): BoundQuery {
  const { args, ordinality, alias, span } = syntax;
  if (args.length !== 1) fail('INVALID', 'UNNEST takes one collection', span);
  const scope = outer.enter().in('UNNEST');
  const collection = scope.bind(args[0]);
  const { type } = collection.expr;
  if (!isConstructed(type) || type.kind === 'ROW') {
    fail('TYPE_MISMATCH', `UNNEST takes an ARRAY, MAP or MULTISET, and this is ${typeName(type)}`, args[0].span);
  }
  const { expr } = apply(ordinality ? UNNEST_WITH_ORDINALITY : UNNEST, [collection], span, scope);
  const fields = generatedFields(expr);
  if (type.kind === 'MAP') return generated(expr, fields, syntax, scope);
  const [element] = partsOf(type);
  // Flink declares the fields as they are in the row, even if the row itself can be NULL.
  if (element.kind === 'ROW')
    return generated(expr, element.fields.concat(fields.slice(element.fields.length)), syntax, scope);
  // The column of a plain element goes by the table's alias.
  const name = alias?.name.name ?? anonymous(0);
  return generated(expr, fields.with(0, { ...fields[0], name }), syntax, scope);
}

/** A table function is one whose result is an ARRAY of ROWs. */
export function bindTableFunction(syntax: TableFunction, outer: Scope): BoundQuery {
  const { name, args, argNames, span } = syntax;
  const written = namesOf(name.parts).join('.');
  const upper = written.toUpperCase();
  if (isWindowTableFunction(upper)) return bindWindowTableFunction(upper, syntax, outer);
  const scope = outer.enter().in('the argument of a table function');
  const fn = findFunction(name, scope);
  if (argNames) unsupported('an argument passed by name', argNames[0].span);
  const result = isScalarFunction(fn) ? apply(fn, scope.bindAll(args.map(scalarArgument)), span, scope) : undefined;
  const fields = result ? generatedFields(result.expr) : [];
  if (!result || fields.length === 0) fail('INVALID', `'${written}' is not a table function`, name.span);
  return generated(result.expr, fields, syntax, scope);
}

function scalarArgument(argument: TableFunctionArgument): Expression {
  const isScalar = argument.kind !== 'TableArgument' && argument.kind !== 'Descriptor';
  return isScalar ? argument : unsupported('a table or descriptor as the argument of this function', argument.span);
}

const generatedFields = ({ type }: Expr): readonly Field[] =>
  type.kind === 'ARRAY' && type.element.type.kind === 'ROW' ? type.element.type.fields : [];

/** It stands on one empty row; a join puts its left side there instead. */
function generated(
  generator: Expr,
  fields: readonly Field[],
  { alias, span }: Unnest | TableFunction,
  scope: Scope,
): BoundQuery {
  const names = alias?.columns ? columnList(alias, fields.length) : fields.map(({ name }) => name);
  const unique = new UniqueNames();
  const outputs = fields.map(({ type, nullable }, i) =>
    outputOf(scope.newColumn(unique.take(names[i]), type), nullable),
  );
  return { plan: generate(oneRow(), generator, outputs.map(exprOf), false, { span }), outputs, order: [] };
}
