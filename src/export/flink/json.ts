// The JSON functions, whose clauses the algebra keeps as arguments.
import type { Call } from '../../rel/expr/expr.ts';
import { isCharacter } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import type { Sql } from '../sql/block.ts';
import type { Form } from './calls.ts';
import { quoteText } from './literals.ts';

const returning = ({ type }: Call): string => (isCharacter(type) ? '' : ` RETURNING ${typeName(type)}`);

const handling = (event: string, action?: Sql, fallback?: Sql): string =>
  action && action !== 'NULL' ? ` ${action}${action === 'DEFAULT' ? ` ${fallback}` : ''} ON ${event}` : '';

/** The values after a constructor's first keyword. Flink takes one for JSON only if it is a call that makes JSON. */
function itemsOf({ args }: Call, written: readonly Sql[]): Sql[] {
  return args.flatMap((arg, i) => {
    if (arg.type.kind === 'SYMBOL') return [];
    const sql = arg.kind === 'Literal' && typeof arg.value === 'string' ? quoteText(arg.value) : written[i];
    const isRaw = i > 1 && args[i - 1].type.kind === 'SYMBOL';
    return [isRaw && !/^JSON(_OBJECT|_ARRAY)?\(/.test(sql) ? `JSON(${sql})` : sql];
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
  JSON_ARRAY: (call, ...args) => constructed('JSON_ARRAY', itemsOf(call, args), args[0]),
  JSON_OBJECT: (call, ...args) => {
    const members = itemsOf(call, args).flatMap((item, i, items) =>
      i % 2 === 1 ? [`KEY ${items[i - 1]} VALUE ${item}`] : [],
    );
    return constructed('JSON_OBJECT', members, args[0]);
  },
};
