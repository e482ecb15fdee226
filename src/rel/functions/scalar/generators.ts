// The functions of Generate nodes. Each gives an ARRAY of ROWs, which is empty for a NULL argument.
import { arrayOf, type Field, INT, rowOf, type SqlType, type Typed } from '../../types/type.ts';
import type { Row, Value } from '../../values/value.ts';
import { define, formWith, scalar } from '../define.ts';
import type { ScalarFunction } from '../function.ts';
import { any, integer, orNull, param, repeated } from '../params.ts';

const tableOf = (fields: readonly Field[]): SqlType => arrayOf({ type: rowOf(fields), nullable: false });

const numbered = (parts: readonly Typed[]): Field[] =>
  parts.map(({ type, nullable }, i) => ({ name: `f${i}`, type, nullable }));

/** An element that is a ROW gives a column for each of its fields. */
function unnestedFields(type: SqlType): readonly Field[] {
  if (type.kind === 'MAP')
    return [
      { ...type.key, name: 'KEY' },
      { ...type.value, name: 'VALUE' },
    ];
  if (!('element' in type)) return [];
  const { element } = type;
  if (element.type.kind !== 'ROW') return numbered([element]);
  return element.type.fields.map((field) => ({ ...field, nullable: field.nullable || element.nullable }));
}

function unnest(items: Row, type: SqlType): readonly Row[] {
  if (!('element' in type)) return items as readonly Row[];
  const copies = ([item, count]: Row): Value[] => Array(Number(count)).fill(item);
  const elements = type.kind === 'MULTISET' ? (items as readonly Row[]).flatMap(copies) : items;
  const element = type.element.type;
  return elements.map((item) =>
    element.kind === 'ROW' ? ((item as Row | null) ?? element.fields.map(() => null)) : [item],
  );
}

const collection = orNull(param<Row>('array, multiset or map', (type) => 'element' in type || type.kind === 'MAP'));

const ORDINALITY: Field = { name: 'ORDINALITY', type: INT, nullable: false };

const unnesting = (name: string, withOrdinality: boolean): ScalarFunction =>
  define(
    name,
    formWith(
      [collection],
      ([{ type }]) => tableOf([...unnestedFields(type), ...(withOrdinality ? [ORDINALITY] : [])]),
      ({ args: [{ type }] }) =>
        (items) =>
          unnest(items ?? [], type).map((row, i) => (withOrdinality ? [...row, i + 1] : row)),
    ),
    { nulls: 'never' },
  );

export const UNNEST = unnesting('$UNNEST_ROWS$1', false);
export const UNNEST_WITH_ORDINALITY = unnesting('$UNNEST_ROWS_WITH_ORDINALITY$1', true);

/** As many copies of its other arguments as its first says. INTERSECT ALL and EXCEPT ALL are planned with it. */
export const REPLICATE_ROWS = scalar(
  '$REPLICATE_ROWS$1',
  [orNull(integer), repeated(orNull(any))],
  ([, ...values]) => tableOf(numbered(values)),
  (count, values) => Array(Math.max(0, count ?? 0)).fill(values),
  { nulls: 'never' },
);
