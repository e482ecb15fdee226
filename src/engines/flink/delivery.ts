// The gateway sends a map as a JSON object. That takes only strings for keys, and spells a NULL key as it does 'null'.

import { invoke, type Sql } from '../../export/sql/block.ts';
import { containsType, partsOf } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import { BOOLEAN, type SqlType, type Typed } from '../../rel/types/type.ts';
import type { Row } from '../../rel/values/value.ts';
import type { Zoned } from '../../rel/values/zones.ts';
import { unsupported } from '../../support/error.ts';
import type { Fields } from './operation.ts';
import { checkSendable, readRow } from './values.ts';

/** How a result is asked for, and read. */
export interface Delivery {
  /** The select list for some values. It may be longer than they are. */
  select(values: readonly Sql[]): Sql[];
  read(fields: Fields): Row;
}

/** What of a column travels as it is. A column that is a map goes as its entries. */
const sentParts = (type: SqlType): readonly SqlType[] => (type.kind === 'MAP' ? partsOf(type) : [type]);

const keyOf = (type: SqlType): Typed | undefined =>
  type.kind === 'MAP' ? type.key : type.kind === 'MULTISET' ? type.element : undefined;

const mayHaveNullKey = (type: SqlType): boolean => containsType(type, (part) => keyOf(part)?.nullable === true);

/** Flink has no way to reach the maps within a value, but its text tells the two keys apart: `{NULL=1, null=2}`. */
const hasKey = (value: Sql, key: string): Sql => `REGEXP(CAST(${value} AS STRING), '([{]|, )${key}=')`;

export function deliveryOf(types: readonly SqlType[], zone: Zoned): Delivery {
  types.flatMap(sentParts).forEach(checkSendable);
  const doubtful = types.flatMap((type, i) => (sentParts(type).some(mayHaveNullKey) ? [i] : []));
  const sentTypes = [...types, ...doubtful.flatMap(() => [BOOLEAN, BOOLEAN])];
  return {
    select(values) {
      const sent = values.map((value, i) => (types[i].kind === 'MAP' ? invoke('MAP_ENTRIES', value) : value));
      return [...sent, ...doubtful.flatMap((i) => [hasKey(sent[i], 'NULL'), hasKey(sent[i], 'null')])];
    },
    read(fields) {
      const isNullKey = (column: number): boolean => {
        const place = doubtful.indexOf(column);
        const [hasNull, hasWord] = place < 0 ? [] : fields.slice(types.length + 2 * place);
        if (hasNull === true && hasWord === true) {
          const construct = `a ${typeName(types[column])} with both NULL and 'null' for keys in a result from Flink`;
          unsupported(construct, undefined, 'the gateway sends them alike: UNNEST the value');
        }
        return hasNull === true;
      };
      return readRow(fields, sentTypes, zone, isNullKey).slice(0, types.length);
    },
  };
}
