// The JSON functions, whose clauses the algebra keeps as arguments.

import type { Call } from '../../rel/expr/expr.ts';
import { isJsonAggregate, type JsonForm, jsonAggregate } from '../../rel/functions/aggregate/json-aggregates.ts';
import { makesJson } from '../../rel/functions/scalar/json-builders.ts';
import type { AggregateCall } from '../../rel/logical/index.ts';
import type { PhysicalNode } from '../../rel/physical/index.ts';
import { isCharacter } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import { unsupported } from '../../support/error.ts';
import type { Sql } from '../sql/block.ts';
import { essenceOf } from '../sql/sharing.ts';
import type { Form } from './calls.ts';
import { quoteText } from './literals.ts';

const returning = ({ type }: Call): string => (isCharacter(type) ? '' : ` RETURNING ${typeName(type)}`);

const handling = (event: string, action?: Sql, fallback?: Sql): string =>
  action && action !== 'NULL' ? ` ${action}${action === 'DEFAULT' ? ` ${fallback}` : ''} ON ${event}` : '';

const isConstructor = (sql: Sql): boolean => /^JSON_(OBJECT|ARRAY)\(/.test(sql);

/** A value that must be quoted, though rules have brought the call that made it into Flink's sight. */
const asText = (sql: Sql): Sql => (isConstructor(sql) ? `JSON_STRING(${sql})` : sql);

/** The values after a constructor's first keyword. Flink takes one for JSON only if it is a call that makes JSON. */
function itemsOf({ args }: Call, written: readonly Sql[]): Sql[] {
  return args.flatMap((arg, i) => {
    if (arg.type.kind === 'SYMBOL') return [];
    const sql = arg.kind === 'Literal' && typeof arg.value === 'string' ? quoteText(arg.value) : written[i];
    const isRaw = i > 1 && args[i - 1].type.kind === 'SYMBOL';
    if (!isRaw) return [asText(sql)];
    return [isConstructor(sql) || sql.startsWith('JSON(') ? sql : `JSON(${sql})`];
  });
}

const constructed = (name: string, items: readonly Sql[], onNull: Sql): Sql =>
  `${name}(${items.join(', ')}${items.length > 0 ? ` ${onNull.replaceAll('_', ' ')}` : ''})`;

export const JSON_FORMS: Readonly<Record<string, Form>> = {
  JSON_EXISTS: (_, text, path, onError) => `JSON_EXISTS(${text}, ${path}${handling('ERROR', onError)})`,
  JSON_VALUE: (call, text, path, _, onEmpty, onError, ifEmpty, ifError) =>
    `JSON_VALUE(${text}, ${path}${returning(call)}${handling('EMPTY', onEmpty, ifEmpty)}${handling('ERROR', onError, ifError)})`,
  JSON_QUERY: (call, text, path, _, onEmpty, onError, wrapper = 'WITHOUT') => {
    const wrapping = wrapper === 'WITHOUT' ? '' : ` WITH ${wrapper} ARRAY WRAPPER`;
    return `JSON_QUERY(${text}, ${path}${returning(call)}${wrapping}${handling('EMPTY', onEmpty)}${handling('ERROR', onError)})`;
  },
  JSON_STRING: (_, value, raw) => (raw ? asText(raw) : `JSON_STRING(${asText(value)})`),
  JSON_ARRAY: (call, ...args) => constructed('JSON_ARRAY', itemsOf(call, args), args[0]),
  JSON_OBJECT: (call, ...args) => {
    const members = itemsOf(call, args).flatMap((item, i, items) =>
      i % 2 === 1 ? [`KEY ${items[i - 1]} VALUE ${item}`] : [],
    );
    return constructed('JSON_OBJECT', members, args[0]);
  },
};

/** A JSON aggregate needs no telling that its values are JSON if Flink will see the calls that make them. */
export function asFlinkSeesIt(call: AggregateCall, input: PhysicalNode): AggregateCall {
  const { fn, args } = call;
  const source = essenceOf(input);
  if (!isJsonAggregate(fn) || source.kind !== 'Calc') return call;
  const item = source.items.find(({ column }) => column.id === args[args.length - 1].id);
  const isInSight = item?.expr.kind === 'Call' && makesJson(item.expr) && item.expr.fn.name !== 'JSON';
  return isInSight ? { ...call, fn: jsonAggregate({ ...fn.json, isRaw: false }) } : call;
}

/** Flink's JSON aggregates take no JSON(), FILTER, DISTINCT or OVER, so an array that needs one is made by LISTAGG. */
export function jsonAggregateCall(
  { container, onNull, isRaw }: JsonForm,
  args: readonly Sql[],
  isPlain: boolean,
  apply: (name: string, values: Sql) => Sql,
): Sql {
  const value = args[args.length - 1];
  if (isPlain && !isRaw)
    return apply(
      `JSON_${container}AGG`,
      `${container === 'OBJECT' ? `KEY ${args[0]} VALUE ` : ''}${value} ${onNull} ON NULL`,
    );
  if (container === 'OBJECT')
    unsupported(
      `JSON_OBJECTAGG of ${isPlain ? 'JSON that is computed beforehand' : 'some of the rows'} in SQL for Flink`,
    );
  const json = isRaw ? value : `JSON_STRING(${value})`;
  return `('[' || COALESCE(${apply('LISTAGG', onNull === 'NULL' ? `COALESCE(${json}, 'null')` : json)}, '') || ']')`;
}
