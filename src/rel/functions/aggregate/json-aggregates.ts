// JSON_ARRAYAGG and JSON_OBJECTAGG. As in Flink, each ON NULL clause makes a function of its own.
import { fail } from '../../../support/error.ts';
import { type SqlType, varchar } from '../../types/type.ts';
import { formatJson, type Json, parseJson } from '../../values/json.ts';
import type { Value } from '../../values/value.ts';
import { never } from '../define.ts';
import type { AggregateFunction, SqlFunction } from '../function.ts';
import { any, text } from '../params.ts';
import { type OnNull, toJson } from '../scalar/json-builders.ts';
import { defineAggregate } from './aggregates.ts';

export interface JsonForm {
  readonly container: 'ARRAY' | 'OBJECT';
  readonly onNull: OnNull;
  /** Whether the values are JSON already, and so are nested and not quoted. */
  readonly isRaw: boolean;
}

export interface JsonAggregate extends AggregateFunction {
  readonly json: JsonForm;
}

export const isJsonAggregate = (fn: SqlFunction): fn is JsonAggregate => 'json' in fn;

export const BAD_JSON_KEYS = 'the keys of JSON_OBJECTAGG must be distinct and not NULL';

/** Flink declares this type, and lets the text be longer. */
export const AGGREGATED = varchar(2000);

function defineJson(json: JsonForm, name = `JSON_${json.container}AGG_${json.onNull}_ON_NULL`): JsonAggregate {
  const { container, onNull, isRaw } = json;
  const read = (value: Value, type: SqlType): Json =>
    isRaw && typeof value === 'string' ? (parseJson(value) ?? null) : toJson(value, type);
  const array = (): AggregateFunction =>
    defineAggregate(
      name,
      [any],
      AGGREGATED,
      (values, { argumentTypes: [type] }) => formatJson(values.map((value) => read(value, type))),
      {
        signature: 'JSON_ARRAYAGG(value [{NULL | ABSENT} ON NULL])',
        declared: never,
        onEmpty: () => '[]',
        nullResult: 'never',
        ignoresNulls: onNull === 'ABSENT',
        orderSensitive: true,
      },
    );
  const object = (): AggregateFunction =>
    defineAggregate(
      name,
      [text, any],
      AGGREGATED,
      (_, { rows, argumentTypes: [, type] }) => {
        const members = new Map<string, Json>();
        for (const [key, value] of rows) {
          if (value === null && onNull === 'ABSENT') continue;
          if (typeof key !== 'string' || members.has(key)) fail('RUNTIME', BAD_JSON_KEYS);
          members.set(key, read(value, type));
        }
        return formatJson(members);
      },
      {
        signature: 'JSON_OBJECTAGG([KEY] string VALUE value [{NULL | ABSENT} ON NULL])',
        declared: never,
        onEmpty: () => '{}',
        nullResult: 'never',
        ignoresNulls: false,
        canFail: true,
      },
    );
  return { ...(container === 'ARRAY' ? array() : object()), json };
}

/** What SQL calls by name. */
export const JSON_AGGREGATES: readonly JsonAggregate[] = [
  defineJson({ container: 'ARRAY', onNull: 'ABSENT', isRaw: false }, 'JSON_ARRAYAGG'),
  defineJson({ container: 'OBJECT', onNull: 'NULL', isRaw: false }, 'JSON_OBJECTAGG'),
];

const keyOf = ({ container, onNull, isRaw }: JsonForm): string =>
  `JSON_${container}AGG_${onNull}${isRaw ? '_RAW' : ''}`;

/** What their calls become. Plans are saved with these keys. */
export const JSON_AGGREGATE_FORMS: Readonly<Record<string, JsonAggregate>> = Object.fromEntries(
  JSON_AGGREGATES.flatMap(({ json: { container } }) =>
    (['NULL', 'ABSENT'] as const).flatMap((onNull) => [false, true].map((isRaw) => ({ container, onNull, isRaw }))),
  ).map((form) => [keyOf(form), defineJson(form)]),
);

export const jsonAggregate = (form: JsonForm): JsonAggregate => JSON_AGGREGATE_FORMS[keyOf(form)];
