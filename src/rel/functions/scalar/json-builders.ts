// The functions that write JSON.
import { fail } from '../../../support/error.ts';
import { symbol } from '../../expr/build.ts';
import { type Call, type Expr, isCallOf } from '../../expr/expr.ts';
import { entryTypesOf, isCharacter, isNumeric, isTimestamp } from '../../types/families.ts';
import { type SqlType, STRING } from '../../types/type.ts';
import { formatJson, type Json, JsonNumber, parseJson } from '../../values/json.ts';
import { formatValue } from '../../values/text.ts';
import type { Row, Value } from '../../values/value.ts';
import { always, define, form, formWith, PARTIAL, scalar } from '../define.ts';
import type { Operand, ScalarFunction, SqlFunction } from '../function.ts';
import { any, keyword, orNull, param, reading, repeated, text } from '../params.ts';
import { toBase64 } from '../text/encodings.ts';
import { SLOW } from '../work.ts';

export function toJson(value: Value, type: SqlType): Json {
  if (value === null || typeof value === 'boolean' || typeof value === 'string') return value;
  if (value instanceof Uint8Array) return toBase64(value);
  if (typeof value !== 'object') {
    const written = formatValue(value, type);
    if (isTimestamp(type))
      return written.replace(' ', 'T').replace(/\.0+$|(\.\d*[1-9])0+$/, '$1') + (type.kind === 'TIMESTAMP' ? '' : 'Z');
    return isNumeric(type) && Number.isFinite(Number(value)) ? new JsonNumber(written) : written;
  }
  if (type.kind === 'ROW') return new Map(type.fields.map((field, i) => [field.name, toJson(value[i], field.type)]));
  const [first, second] = entryTypesOf(type);
  if (type.kind === 'ARRAY') return value.map((item) => toJson(item, first));
  return new Map((value as readonly Row[]).map(([key, item]) => [formatValue(key, first), toJson(item, second)]));
}

/** The keyword before a value that is JSON already. It stays when rules fold or move the call that made the value. */
const RAW = 'FORMAT_JSON';

const isMarker = ({ type }: Operand | Expr): boolean => type.kind === 'SYMBOL';

/** The values after a constructor's first keyword, each as JSON. */
function itemsOf({ args }: Call, values: Row): Json[] {
  return values.flatMap((value, i) => {
    if (isMarker(args[i])) return [];
    const isRaw = values[i - 1] === RAW && isMarker(args[i - 1]) && typeof value === 'string';
    return [isRaw ? (parseJson(value) ?? null) : toJson(value, args[i].type)];
  });
}

const argument = repeated(orNull(param('value', always)));

const JSON_ARRAY = define(
  'JSON_ARRAY',
  formWith(
    [argument],
    STRING,
    (call) => (values) =>
      formatJson(itemsOf(call, values).filter((item) => item !== null || values[0] === 'NULL_ON_NULL')),
  ),
  { nulls: 'never', signature: 'JSON_ARRAY(value... [{NULL | ABSENT} ON NULL])' },
);

function objectType(operands: readonly Operand[]): SqlType | undefined {
  const items = operands.filter((operand) => !isMarker(operand));
  const isKey = ({ type, value, nullable }: Operand): boolean =>
    isCharacter(type) && (typeof value === 'string' || !nullable);
  return items.length % 2 === 0 && items.every((item, i) => i % 2 === 1 || isKey(item)) ? STRING : undefined;
}

const JSON_OBJECT = define(
  'JSON_OBJECT',
  formWith([argument], objectType, (call) => (values) => {
    const members = itemsOf(call, values).flatMap((item, i, items): [string, Json][] =>
      i % 2 === 1 ? [[String(items[i - 1]), item]] : [],
    );
    return formatJson(new Map(members.filter(([, item]) => item !== null || values[0] === 'NULL_ON_NULL')));
  }),
  { nulls: 'never', signature: 'JSON_OBJECT([KEY] NOT NULL string VALUE value... [{NULL | ABSENT} ON NULL])' },
);

/** In JSON_OBJECT and JSON_ARRAY, it makes a string stand for the JSON that it holds. */
const JSON_TEXT = scalar(
  'JSON',
  [text],
  STRING,
  (string) => {
    const json = string.trim() === '' ? null : parseJson(string);
    return json === undefined
      ? fail('RUNTIME', 'the argument of JSON is not valid JSON')
      : json === null
        ? null
        : formatJson(json);
  },
  { ...PARTIAL, ...SLOW, canFail: always },
);

const JSON_STRING = define(
  'JSON_STRING',
  [form([reading(any, toJson)], STRING, formatJson), form([keyword('', [RAW]), text], STRING, (_, json) => json)],
  { signature: 'JSON_STRING(value)' },
);

export type OnNull = 'NULL' | 'ABSENT';

/** Whether its strings are JSON to the functions that write JSON. */
export const makesJson = (expr: Expr): boolean => [JSON_ARRAY, JSON_OBJECT, JSON_TEXT].some((fn) => isCallOf(expr, fn));

/** Puts the keywords among the arguments of a function that builds JSON. */
export function constructorArguments(
  fn: SqlFunction,
  args: readonly Expr[],
  isJson: (arg: Expr) => boolean,
  onNull?: OnNull,
): readonly Expr[] {
  if (fn !== JSON_ARRAY && fn !== JSON_OBJECT && fn !== JSON_STRING) return args;
  const isKey = (place: number): boolean => fn === JSON_OBJECT && place % 2 === 0;
  const marked = args.flatMap((arg, i) => (!isKey(i) && isJson(arg) ? [symbol(RAW), arg] : [arg]));
  return fn === JSON_STRING
    ? marked
    : [symbol(`${onNull ?? (fn === JSON_ARRAY ? 'ABSENT' : 'NULL')}_ON_NULL`), ...marked];
}

const escapeCharacter = (character: string): string =>
  character === '/' ? '\\/' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

export const JSON_BUILDERS: readonly ScalarFunction[] = [
  JSON_ARRAY,
  JSON_OBJECT,
  JSON_TEXT,
  JSON_STRING,
  scalar('JSON_QUOTE', [text], STRING, (string) => JSON.stringify(string).replace(/[/\x80-\uffff]/g, escapeCharacter)),
];
