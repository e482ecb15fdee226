import { randomUUID } from 'node:crypto';
import type { FileOptions } from '../../catalog/connectors/file-options.ts';
import { entryTypesOf, isCharacter, isConstructed, isNumeric } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import type { Field, SqlType } from '../../rel/types/type.ts';
import { mapOf, type Value } from '../../rel/values/value.ts';
import { Misfit, shownText } from './faults.ts';
import type { FileRecord, ReadText, RecordSource } from './records.ts';
import type { Line, TextFile } from './text-file.ts';

type JsonObject = Readonly<Record<string, unknown>>;

const isObject = (json: unknown): json is JsonObject =>
  typeof json === 'object' && json !== null && !Array.isArray(json);

/** A double would round a long number, so it goes through JSON.parse as a string that begins with this, as no other does. */
const LONG_NUMBER = randomUUID();
const LONG_NUMBERS = new RegExp(`"${LONG_NUMBER}([^"]*)"`, 'g');

const BARE_FRACTION = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<=[:,[])(-?)\./g;

function parseJson(text: string): unknown {
  const kept = /[\d.]{16}/.test(text)
    ? text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|(-?[\d.]{16,}(?:e[+-]?\d+)?)/gi, (token, number) =>
        number ? `"${LONG_NUMBER}${number}"` : token,
      )
    : text;
  // Scoria 0.1.0 wrote a DECIMAL(2, 2) as .25.
  return (
    parsedOrNot(kept) ??
    parsedOrNot(kept.replace(BARE_FRACTION, (token, sign) => (sign === undefined ? token : `${sign}0.`)))
  );
}

function parsedOrNot(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

const jsonText = (json: unknown): string =>
  Object.is(json, -0) ? '-0.0' : JSON.stringify(json).replace(LONG_NUMBERS, '$1');

/** A line holds an object or, as in Flink, an array of them. */
export function jsonSource(
  file: TextFile,
  fields: readonly Field[],
  { json: options, decimalMark = '.' }: FileOptions,
): RecordSource {
  function member(object: JsonObject, { name, type }: Field, read: ReadText): Value {
    if (Object.hasOwn(object, name)) return convert(object[name], type, read);
    if (!options.failOnMissingField) return null;
    throw new Misfit(`the field '${name}' is missing`, "add it, or turn 'json.fail-on-missing-field' off");
  }

  function convert(json: unknown, type: SqlType, read: ReadText): Value {
    if (json === null) return null;
    const isText = typeof json === 'string' && !json.startsWith(LONG_NUMBER);
    if (isCharacter(type)) return isText ? json : jsonText(json);
    if (!isConstructed(type)) {
      const text = isText ? json : jsonText(json);
      // The point of a JSON number is never in doubt, and a fourth decimal place says so.
      return read(!isText && isNumeric(type) ? text.replace(/\.\d{3}$/, '$&0').replace('.', decimalMark) : text, type);
    }
    if (type.kind === 'ARRAY' && Array.isArray(json)) return json.map((item) => convert(item, type.element.type, read));
    if (type.kind === 'ARRAY' || !isObject(json))
      throw new Misfit(`${shownText(jsonText(json))} is not a value of type ${typeName(type)}`);
    if (type.kind === 'ROW') return type.fields.map((field) => member(json, field, read));
    const [keyType, valueType] = entryTypesOf(type);
    return mapOf(Object.entries(json).map(([key, item]) => [read(key, keyType), convert(item, valueType, read)]));
  }

  function recordsOf({ number, text }: Line): FileRecord[] {
    if (text.trim() === '') return [];
    const parsed = parseJson(text);
    return (Array.isArray(parsed) ? parsed : [parsed]).map((json) => ({
      line: number,
      check() {
        if (!isObject(json))
          throw new Misfit(`${shownText(text)} is not a JSON object`, 'each line must hold one whole object');
      },
      value: (field, read) => member(json, fields[field], read),
    }));
  }

  return {
    async *records() {
      for await (const lines of file.lines()) yield lines.flatMap(recordsOf);
    },
    columnOf: (field) => `'${fields[field].name}'`,
    hintAt: () => "correct the file, or set 'json.ignore-parse-errors' to pass over faults",
  };
}
