import type { Literal } from '../../rel/expr/expr.ts';
import { entryTypesOf, isCharacter, partsOf } from '../../rel/types/families.ts';
import { type SqlType, time, timestamp } from '../../rel/types/type.ts';
import { toHex } from '../../rel/values/bytes.ts';
import { formatValue } from '../../rel/values/text.ts';
import type { Row, Value } from '../../rel/values/value.ts';
import { unsupported } from '../../support/error.ts';
import { invoke, list, type Sql } from '../sql/block.ts';
import { quoteText } from './text.ts';
import { typed } from './translation.ts';

export const duckdbLiteral = ({ value, type }: Literal): Sql => constant(value, type);

function constant(value: Value, type: SqlType): Sql {
  if (value === null) return typed('NULL', type);
  if (value instanceof Uint8Array) return `unhex('${toHex(value)}')`;
  if (typeof value === 'object') return typed(constructed(value, type), type);
  if (isCharacter(type) || type.kind === 'SYMBOL') return quoteText(String(value));
  switch (type.kind) {
    case 'BOOLEAN':
      return formatValue(value, type);
    case 'INT':
      return Number(value) >= 0 ? String(value) : typed(String(value), type);
    case 'TINYINT':
    case 'SMALLINT':
    case 'BIGINT':
      return typed(String(value), type);
    case 'INTERVAL_YEAR_MONTH':
      return `to_months(${value})`;
    case 'INTERVAL_DAY_TIME':
      return `to_milliseconds(${value})`;
    case 'TIME':
      return typed(`'${formatValue(value, time(3))}'`, type);
    case 'TIMESTAMP_LTZ':
      if (BigInt(value) % 1000n !== 0n) unsupported('a TIMESTAMP_LTZ finer than a microsecond in SQL for DuckDB');
      return typed(`'${formatValue(value, timestamp(6))}+00'`, type);
    default:
      return typed(`'${formatValue(value, type)}'`, type);
  }
}

function constructed(items: Row, type: SqlType): Sql {
  if (type.kind === 'ROW') return invoke('row', ...partsOf(type).map((part, i) => constant(items[i], part)));
  if (type.kind === 'ARRAY') return `[${list(items.map((item) => constant(item, type.element.type)))}]`;
  const side = (part: SqlType, i: number): Sql => `[${list(items.map((entry) => constant((entry as Row)[i], part)))}]`;
  return invoke('map', ...entryTypesOf(type).map(side));
}
