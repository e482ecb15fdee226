import type { Field, SqlType } from '../rel/types/type.ts';

/** A type as plans spell it, which is not as result columns do: INTEGER, VARCHAR(2147483647), `INTEGER ARRAY`. */
export function typeText(type: SqlType): string {
  switch (type.kind) {
    case 'INT':
      return 'INTEGER';
    case 'DECIMAL':
      return `DECIMAL(${type.precision}, ${type.scale})`;
    case 'CHAR':
    case 'VARCHAR':
    case 'BINARY':
    case 'VARBINARY':
      return `${type.kind}(${type.length})`;
    case 'TIME':
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ': {
      if (type.attribute) return `${type.kind}(${type.precision}) *${type.attribute}*`;
      return `${type.kind === 'TIMESTAMP_LTZ' ? 'TIMESTAMP_WITH_LOCAL_TIME_ZONE' : type.kind}(${type.precision})`;
    }
    case 'INTERVAL_YEAR_MONTH':
    case 'INTERVAL_DAY_TIME':
      return type.from === type.to ? `INTERVAL ${type.from}` : `INTERVAL ${type.from} TO ${type.to}`;
    case 'ARRAY':
    case 'MULTISET':
      return `${typeText(type.element.type)} ${type.kind}`;
    case 'MAP':
      return `(${typeText(type.key.type)}, ${typeText(type.value.type)}) MAP`;
    case 'ROW':
      return recordText(type.fields);
    default:
      return type.kind;
  }
}

/** The longer spelling, which the execution plan does without. */
export function fullTypeText(type: SqlType): string {
  return type.kind === 'CHAR' || type.kind === 'VARCHAR'
    ? `${typeText(type)} CHARACTER SET "UTF-16LE"`
    : typeText(type);
}

export function recordText(fields: readonly Pick<Field, 'name' | 'type'>[]): string {
  return `RecordType(${fields.map(({ name, type }) => `${typeText(type)} ${name}`).join(', ')})`;
}
