// The rows of a bounded `datagen` table, by Flink's options for it.
import { randomFillSync } from 'node:crypto';
import { type Option, parseOption } from '../../options/option.ts';
import { duration, flag, integer, oneOf } from '../../options/types.ts';
import type { Table } from '../../rel/table.ts';
import { typeName } from '../../rel/types/format.ts';
import { BIGINT, type Field, MAX_LENGTH, type SqlType, type StringType, timestampLtz } from '../../rel/types/type.ts';
import { castValue } from '../../rel/values/cast.ts';
import { fromMillis } from '../../rel/values/datetime.ts';
import { powerOfTen, toApproximate } from '../../rel/values/numbers.ts';
import { parseValue } from '../../rel/values/text.ts';
import { countValues, mapOf, type Row, type Value } from '../../rel/values/value.ts';
import type { Zoned } from '../../rel/values/zones.ts';
import { fail, unsupported } from '../../support/error.ts';

type Generator = (row: number) => Value;

const BATCH_ROWS = 2048;
const DEFAULT_TEXT_LENGTH = 100;
const DEFAULT_COLLECTION_LENGTH = 3;
const INTEGER_BITS = { TINYINT: 8n, SMALLINT: 16n, INT: 32n, BIGINT: 64n };
const FLOAT_MAX = { FLOAT: 3.4028234663852886e38, DOUBLE: Number.MAX_VALUE };

const share: Option<number>['type'] = {
  expected: 'a number from 0 to 1',
  parse: (text) => (Number(text) >= 0 && Number(text) <= 1 ? Number(text) : undefined),
};

const below = (count: number): number => Math.floor(Math.random() * count);

function between(least: bigint, most: bigint): bigint {
  const count = most - least + 1n;
  let drawn = 0n;
  // Sixteen spare bits keep the remainder even.
  for (let rest = count << 16n; rest > 0n; rest >>= 32n) drawn = (drawn << 32n) | BigInt(below(2 ** 32));
  return least + (drawn % count);
}

/** In batches. As in Flink, the table ends early if a sequence does. */
export function* generateRows(table: Table, zone: Zoned): Iterable<Row[]> {
  const maker = new Maker(table.options, zone);
  const generators = table.fields.map((field) => maker.generator(field.name, field));
  for (let start = 0; start < maker.rowCount; start += BATCH_ROWS) {
    const length = Math.min(BATCH_ROWS, maker.rowCount - start);
    yield Array.from({ length }, (_, i) => generators.map((generate) => generate(start + i)));
  }
}

/** A part of a column is named by its path: `tags.element`, `address.city`. */
class Maker {
  rowCount: number;
  private readonly now = Date.now();

  constructor(
    private readonly options: Table['options'],
    private readonly zone: Zoned,
  ) {
    this.rowCount = Number(options.get('number-of-rows'));
  }

  generator(path: string, { type, nullable }: Omit<Field, 'name'>): Generator {
    if (this.option(path, 'kind', oneOf('random', 'sequence')) === 'sequence') return this.sequence(path, type);
    const nullRate = this.option(path, 'null-rate', share) ?? 0;
    if (nullRate > 0 && !nullable) fail('INVALID_OPTION', `'${path}' is NOT NULL, and cannot have a null-rate`);
    const random = this.random(path, type);
    return nullRate > 0 ? (row) => (Math.random() < nullRate ? null : random(row)) : random;
  }

  private option<T>(path: string, name: string, type: Option<T>['type']): T | undefined {
    const key = `fields.${path}.${name}`;
    const text = this.options.get(key);
    return text === undefined ? undefined : parseOption({ key, type }, text);
  }

  /** Two options that are values of a numeric type, the first no greater than the second. */
  private range(path: string, names: readonly string[], type: SqlType, defaults: Row = []): (number | bigint)[] {
    const parse = (text: string): Value | undefined => parseValue(text, type, this.zone) ?? undefined;
    const [least, most] = names.map(
      (name, i) => this.option(path, name, { expected: `a value of type ${typeName(type)}`, parse }) ?? defaults[i],
    ) as (number | bigint)[];
    if (least > most) fail('INVALID_OPTION', `the ${names[0]} of '${path}' is greater than its ${names[1]}`);
    return [least, most];
  }

  private sequence(path: string, type: SqlType): Generator {
    if (!(type.kind in INTEGER_BITS || type.kind in FLOAT_MAX || /DECIMAL|CHAR/.test(type.kind)))
      unsupported(`a sequence of type ${typeName(type)}`);
    const [start, end] = this.range(path, ['start', 'end'], BIGINT).map(BigInt);
    this.rowCount = Math.min(this.rowCount, Number(end - start) + 1);
    return (row) => castValue(start + BigInt(row), BIGINT, type, this.zone);
  }

  private random(path: string, type: SqlType): Generator {
    const several = (one: Generator): ((row: number) => Value[]) => {
      const length = this.option(path, 'length', integer(0)) ?? DEFAULT_COLLECTION_LENGTH;
      return (row) => Array.from({ length }, () => one(row));
    };
    switch (type.kind) {
      case 'BOOLEAN':
        return () => Math.random() < 0.5;
      case 'TINYINT':
      case 'SMALLINT':
      case 'INT':
      case 'BIGINT':
      case 'DECIMAL': {
        const limit = type.kind === 'DECIMAL' ? powerOfTen(type.precision) : 1n << (INTEGER_BITS[type.kind] - 1n);
        const [least, most] = this.range(path, ['min', 'max'], type, [1n - limit, limit - 1n]).map(BigInt);
        const isBig = type.kind === 'BIGINT' || type.kind === 'DECIMAL';
        return () => (isBig ? between(least, most) : Number(between(least, most)));
      }
      case 'FLOAT':
      case 'DOUBLE': {
        const [least, most] = this.range(path, ['min', 'max'], type, [0, FLOAT_MAX[type.kind]]).map(Number);
        return () => toApproximate(least + Math.random() * (most - least), type);
      }
      case 'CHAR':
      case 'VARCHAR':
      case 'BINARY':
      case 'VARBINARY':
        return this.text(path, type);
      case 'DATE':
      case 'TIME':
      case 'TIMESTAMP':
      case 'TIMESTAMP_LTZ': {
        const past = this.option(path, 'max-past', duration) ?? 0;
        return () => castValue(fromMillis(this.now - below(past)), timestampLtz(3), type, this.zone);
      }
      case 'ARRAY':
        return several(this.generator(`${path}.element`, type.element));
      case 'MULTISET': {
        const elements = several(this.generator(`${path}.element`, type.element));
        return (row) => countValues(elements(row));
      }
      case 'MAP': {
        const [key, value] = [this.generator(`${path}.key`, type.key), this.generator(`${path}.value`, type.value)];
        const entries = several((row) => [key(row), value(row)]);
        return (row) => mapOf(entries(row) as Row[]);
      }
      case 'ROW': {
        const parts = type.fields.map((field) => this.generator(`${path}.${field.name}`, field));
        return (row) => parts.map((part) => part(row));
      }
      default:
        return unsupported(`generating values of type ${typeName(type)}`);
    }
  }

  private text(path: string, { kind, length: room }: StringType): Generator {
    const most = this.option(path, 'length', integer(1)) ?? (room === MAX_LENGTH ? DEFAULT_TEXT_LENGTH : room);
    const varies = this.option(path, 'var-len', flag);
    const isFixed = !kind.startsWith('VAR');
    if (most > room || (isFixed && (varies || most < room)))
      fail('INVALID_OPTION', `the length of '${path}' does not fit its type, ${kind}(${room})`);
    return () => {
      const length = varies ? 1 + below(most) : most;
      const bytes = randomFillSync(new Uint8Array(length));
      return kind.endsWith('BINARY') ? bytes : Buffer.from(bytes).toString('hex').slice(0, length);
    };
  }
}
