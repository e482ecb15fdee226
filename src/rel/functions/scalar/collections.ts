import { fail } from '../../../support/error.ts';
import { partition } from '../../../support/lists.ts';
import { intLiteral } from '../../expr/build.ts';
import type { Expr } from '../../expr/expr.ts';
import { commonType, commonTyped, sameRepresentation } from '../../types/coercion.ts';
import { isCharacter, partsOf, withoutAttribute } from '../../types/families.ts';
import { arrayOf, BOOLEAN, INT, rowOf, type SqlType, STRING, type Typed } from '../../types/type.ts';
import { compareSorted, compareValues, extremeOf, mapOf, type Row, type Value } from '../../values/value.ts';
import { FIELD } from '../core.ts';
import {
  always,
  anyNullable,
  define,
  firstType,
  form,
  PARTIAL,
  type ResultRule,
  scalar,
  type Traits,
  unified,
} from '../define.ts';
import type { Expansion, Operand, ScalarFunction } from '../function.ts';
import { any, array, boolean, integer, map, named, optional, orNull, param, repeated, text } from '../params.ts';
import { building, lengthOfValue, PAIRING_ITEMS, SLOW } from '../work.ts';

const item = orNull(any);
const stringArray = param<readonly (string | null)[]>(
  'array of strings',
  (type) => type.kind === 'ARRAY' && isCharacter(type.element.type),
);

/** What an ARRAY holds or, in a MAP, its keys and values. */
const contentsOf = ({ type }: Operand): readonly Typed[] =>
  type.kind === 'MAP' ? [type.key, type.value] : 'element' in type ? [type.element] : [];

const elementType = ([operand]: readonly Operand[]): SqlType => partsOf(operand.type)[0];

const same =
  (a: Value) =>
  (b: Value): boolean =>
    compareValues(a, b) === 0;
const distinct = (items: Row): Row => items.filter((value, i) => items.findIndex(same(value)) === i);

/** The type of the elements that the operands become. NULL alone gives none. */
function typeOfElements(operands: readonly Typed[]): Typed | undefined {
  const common = commonTyped(operands);
  return common && common.type.kind !== 'NULL' ? { ...common, type: withoutAttribute(common.type) } : undefined;
}

const CONSTRUCTOR: Traits = { nulls: 'never' };

export const ARRAY = scalar(
  'ARRAY',
  [repeated(item)],
  (operands) => {
    const element = typeOfElements(operands);
    return element && { type: arrayOf(element), coercions: operands.map(() => element.type) };
  },
  (items) => items,
  { ...CONSTRUCTOR, signature: 'ARRAY[value, ...]' },
);

export const MAP = scalar(
  'MAP',
  [repeated(item)],
  (operands) => {
    const [key, value] = [0, 1].map((side) => typeOfElements(operands.filter((_, i) => i % 2 === side)));
    if (!key || !value || operands.length % 2 !== 0) return undefined;
    return { type: { kind: 'MAP', key, value }, coercions: operands.map((_, i) => (i % 2 === 0 ? key : value).type) };
  },
  (items) => mapOf(items.flatMap((key, i) => (i % 2 === 0 ? [[key, items[i + 1]]] : []))),
  { ...CONSTRUCTOR, signature: 'MAP[key, value, ...]' },
);

export const ROW = scalar(
  'ROW',
  [repeated(item)],
  (operands) =>
    rowOf(operands.map(({ type, nullable }, i) => ({ name: `EXPR$${i}`, type: withoutAttribute(type), nullable }))),
  (items) => items,
  CONSTRUCTOR,
);

/** The first operand's elements, or keys, and the second operand are converted to one type. */
function withElement(result: (collection: SqlType, operands: readonly Operand[]) => SqlType): ResultRule {
  return (operands) => {
    const [collection, { type }] = operands;
    const [first, value] = contentsOf(collection);
    const common = commonType([first.type, type]);
    if (!common) return undefined;
    const element = { ...first, type: common };
    const widened: SqlType = value ? { kind: 'MAP', key: element, value } : arrayOf(element);
    const needsWidening = !sameRepresentation(first.type, common);
    return { type: result(widened, operands), coercions: [needsWidening ? widened : undefined, common] };
  };
}

/** `row['name']` is `row.name`. */
function fieldAccess([row, name]: readonly Expr[]): Expansion | undefined {
  if (row?.type.kind !== 'ROW' || name?.kind !== 'Literal') return undefined;
  const index = row.type.fields.findIndex((field) => field.name === name.value);
  return index < 0 ? undefined : { fn: FIELD, args: [row, intLiteral(index)] };
}

/** A literal index must count from 1; any other that is out of range gives NULL. */
export const ITEM = define(
  'ITEM',
  [
    form(
      [array, integer],
      (operands) => (Number(operands[1].value ?? 1) < 1 ? undefined : elementType(operands)),
      (items, index) => items[index - 1] ?? null,
    ),
    form(
      [map, any],
      withElement((type) => partsOf(type)[1]),
      (entries, key) => entries.find(([other]) => same(key)(other))?.[1] ?? null,
    ),
  ],
  { ...PARTIAL, signature: 'array[integer]\nmap[key]\nrow[name]', expand: fieldAccess },
);

const extendedType = withElement((type, [collection, added]) =>
  arrayOf({ type: partsOf(type)[0], nullable: added.nullable || contentsOf(collection)[0].nullable }),
);

/** For a function whose second argument may be NULL like any other element. */
const NULL_WITH_FIRST: Traits = { nulls: ([first]) => first };
const EXTENDING: Traits = { ...NULL_WITH_FIRST, declared: anyNullable };

/** Both ends are included, and a negative one counts from the array's end. */
function slice(items: Row, start: number, end: number = items.length): Row {
  const place = (index: number): number => (index < 0 ? items.length + index + 1 : Math.max(index, 1));
  return items.slice(Math.max(place(start) - 1, 0), Math.max(place(end), 0));
}

function sort(items: Row, ascending: boolean = true, nullsFirst: boolean = ascending): Row {
  const [nulls, others] = partition(items, (value) => value === null);
  others.sort((a, b) => (ascending ? compareSorted(a, b) : compareSorted(b, a)));
  return nullsFirst ? nulls.concat(others) : others.concat(nulls);
}

function onlyElement(items: Row): Value {
  return items.length > 1
    ? fail('RUNTIME', `ELEMENT needs an array of one element, not ${items.length}`)
    : (items[0] ?? null);
}

function fromArrays(keys: Row, values: Row): Value {
  if (keys.length !== values.length)
    fail('RUNTIME', `${keys.length} keys cannot be paired with ${values.length} values`);
  return mapOf(keys.map((key, i) => [key, values[i]]));
}

function entriesType([operand]: readonly Operand[]): SqlType {
  const [key, value] = contentsOf(operand);
  return arrayOf({
    type: rowOf([
      { ...key, name: 'key' },
      { ...value, name: 'value' },
    ]),
    nullable: true,
  });
}

const mapSide = (name: string, side: 0 | 1): ScalarFunction =>
  scalar(
    name,
    [map],
    ([operand]) => arrayOf(contentsOf(operand)[side]),
    (entries) => entries.map((entry) => entry[side]),
  );

export const COLLECTION_FUNCTIONS: readonly ScalarFunction[] = [
  ARRAY,
  MAP,
  ROW,
  ITEM,
  define(
    'CARDINALITY',
    [array, map].map((collection) => form([collection], INT, (items) => items.length)),
  ),
  scalar(
    'ELEMENT',
    [array],
    (operands) => ({ type: elementType(operands), nullable: anyNullable([...operands, ...contentsOf(operands[0])]) }),
    onlyElement,
    { ...PARTIAL, canFail: always },
  ),
  scalar(
    'ARRAY_CONTAINS',
    [array, item],
    withElement(() => BOOLEAN),
    (items, value) => items.some(same(value)),
    NULL_WITH_FIRST,
  ),
  scalar(
    'ARRAY_POSITION',
    [array, any],
    withElement(() => INT),
    (items, value) => items.findIndex(same(value)) + 1,
  ),
  scalar('ARRAY_APPEND', [array, item], extendedType, (items, value) => [...items, value], EXTENDING),
  scalar('ARRAY_PREPEND', [array, item], extendedType, (items, value) => [value, ...items], EXTENDING),
  scalar(
    'ARRAY_REMOVE',
    [array, item],
    withElement((type) => type),
    (items, value) => items.filter((other) => !same(value)(other)),
    NULL_WITH_FIRST,
  ),
  scalar('ARRAY_DISTINCT', [array], firstType, distinct, PAIRING_ITEMS),
  scalar('ARRAY_REVERSE', [array], firstType, (items) => items.toReversed(), { isInjective: always }),
  scalar('ARRAY_SLICE', [array, named('start', integer), optional(named('end', integer))], firstType, slice),
  scalar(
    'ARRAY_SORT',
    [array, optional(named('ascending', boolean)), optional(named('nulls first', boolean))],
    firstType,
    sort,
    SLOW,
  ),
  scalar('ARRAY_CONCAT', [repeated(array)], unified, (arrays) => arrays.flat()),
  scalar('ARRAY_UNION', [array, array], unified, (a, b) => distinct(a.concat(b)), PAIRING_ITEMS),
  scalar(
    'ARRAY_EXCEPT',
    [array, array],
    unified,
    (a, b) => distinct(a.filter((value) => !b.some(same(value)))),
    PAIRING_ITEMS,
  ),
  scalar(
    'ARRAY_INTERSECT',
    [array, array],
    unified,
    (a, b) => distinct(a.filter((value) => b.some(same(value)))),
    PAIRING_ITEMS,
  ),
  scalar('ARRAY_MAX', [array], elementType, (items) => extremeOf(items, 1), PARTIAL),
  scalar('ARRAY_MIN', [array], elementType, (items) => extremeOf(items, -1), PARTIAL),
  scalar(
    'ARRAY_JOIN',
    [stringArray, named('separator', text), optional(named('for NULL', text))],
    STRING,
    (items, separator, forNull) => items.flatMap((value) => value ?? forNull ?? []).join(separator),
    building(([items, ...texts]) => (items as Row).length * lengthOfValue(texts)),
  ),
  mapSide('MAP_KEYS', 0),
  mapSide('MAP_VALUES', 1),
  scalar('MAP_ENTRIES', [map], entriesType, (entries) => entries),
  scalar('MAP_UNION', [repeated(map)], unified, (maps) => mapOf(maps.flat())),
  scalar(
    'MAP_FROM_ARRAYS',
    [array, array],
    ([keys, values]) => ({ kind: 'MAP', key: contentsOf(keys)[0], value: contentsOf(values)[0] }),
    fromArrays,
    { canFail: always },
  ),
];
