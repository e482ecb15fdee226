import type { SqlType } from '../rel/types/type.ts';
import { sum } from '../support/lists.ts';

const ITEMS_IN_COLLECTION = 16;

/** The average bytes of a value, as Flink assumes them. */
export function widthOf(type: SqlType): number {
  switch (type.kind) {
    case 'BOOLEAN':
    case 'TINYINT':
    case 'CHAR':
    case 'SYMBOL':
    case 'NULL':
      return 1;
    case 'SMALLINT':
      return 2;
    case 'INT':
    case 'FLOAT':
    case 'INTERVAL_DAY_TIME':
      return 4;
    case 'BIGINT':
    case 'DOUBLE':
    case 'INTERVAL_YEAR_MONTH':
      return 8;
    case 'BINARY':
    case 'VARBINARY':
      return 16;
    case 'ROW':
      return sum(type.fields, (field) => widthOf(field.type));
    case 'ARRAY':
      return ITEMS_IN_COLLECTION * widthOf(type.element.type);
    case 'MULTISET':
      return ITEMS_IN_COLLECTION * (widthOf(type.element.type) + 4);
    case 'MAP':
      return ITEMS_IN_COLLECTION * (widthOf(type.key.type) + widthOf(type.value.type));
    default:
      return 12;
  }
}
