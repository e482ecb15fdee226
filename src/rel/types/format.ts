import { quoteName } from '../../support/text.ts';
import { type Field, MAX_LENGTH, type SqlType, type Typed } from './type.ts';

/** As Flink spells it: 'DECIMAL(10, 2) NOT NULL'. */
export function formatType({ type, nullable }: Typed): string {
  const attribute = 'attribute' in type && type.attribute ? ` *${type.attribute}*` : '';
  return `${typeName(type)}${nullable ? '' : ' NOT NULL'}${attribute}`;
}

const formatField = (field: Field): string => `${quoteName(field.name)} ${formatType(field)}`;

/** A type without a word on NULL, for messages. */
export function typeName(type: SqlType): string {
  switch (type.kind) {
    case 'DECIMAL':
      return `DECIMAL(${type.precision}, ${type.scale})`;
    case 'VARCHAR':
      return type.length === MAX_LENGTH ? 'STRING' : `VARCHAR(${type.length})`;
    case 'VARBINARY':
      return type.length === MAX_LENGTH ? 'BYTES' : `VARBINARY(${type.length})`;
    case 'CHAR':
    case 'BINARY':
      return `${type.kind}(${type.length})`;
    case 'TIME':
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
      return `${type.kind}(${type.precision})`;
    // Flink reports every interval as months or as milliseconds, whatever its qualifier.
    case 'INTERVAL_YEAR_MONTH':
      return 'INTERVAL MONTH';
    case 'INTERVAL_DAY_TIME':
      return 'INTERVAL SECOND(3)';
    case 'ARRAY':
    case 'MULTISET':
      return `${type.kind}<${formatType(type.element)}>`;
    case 'MAP':
      return `MAP<${formatType(type.key)}, ${formatType(type.value)}>`;
    case 'ROW':
      return `ROW<${type.fields.map(formatField).join(', ')}>`;
    default:
      return type.kind;
  }
}
