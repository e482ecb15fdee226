// The tables that generated plans read, and rows for them: few values, so NULLs, duplicates and matches are common.

import { keyOf } from '../eval/relation.ts';
import type { Rel } from '../rel/logical/index.ts';
import type { SourceAbilities, Table } from '../rel/table.ts';
import { visitPlans } from '../rel/transform.ts';
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  DATE,
  DOUBLE,
  decimal,
  type Field,
  INT,
  type SqlType,
  STRING,
} from '../rel/types/type.ts';
import { fromMillis } from '../rel/values/datetime.ts';
import type { Row, Value } from '../rel/values/value.ts';
import { groupBy } from '../support/lists.ts';
import { VOLATILE } from './arbitrary.ts';
import type { Choices } from './choices.ts';

export const MONEY: SqlType = decimal(5, 2);
export const INT_ARRAY: SqlType = arrayOf({ type: INT, nullable: true });

const CAPABLE: SourceAbilities = {
  bounded: true,
  changelogMode: ['I'],
  projection: true,
  filterableFields: 'all',
  partitionPruning: true,
  limit: true,
  watermarks: false,
  lookup: false,
  readsMetadata: false,
};

const PLAIN: SourceAbilities = { ...CAPABLE, projection: false, filterableFields: undefined, limit: false };

const nullable = (name: string, type: SqlType): Field => ({ name, type, nullable: true });
const notNull = (name: string, type: SqlType): Field => ({ name, type, nullable: false });

export interface SampleTable extends Table {
  readonly name: string;
}

function table(name: string, fields: readonly Field[], rest: Partial<Table> = {}): SampleTable {
  const path = ['default_catalog', 'default_database', name] as const;
  return { name, path, fields, primaryKey: [], partitionKey: [], options: new Map(), source: PLAIN, ...rest };
}

export const TABLES: readonly SampleTable[] = [
  table('t', [nullable('a', INT), nullable('b', INT), nullable('s', STRING), nullable('f', BOOLEAN)]),
  table('keyed', [notNull('k', INT), nullable('c', INT), notNull('n', INT), nullable('d', MONEY)], { primaryKey: [0] }),
  table('parted', [notNull('i', INT), notNull('p', INT), nullable('g', BIGINT), nullable('x', DOUBLE)], {
    primaryKey: [0, 1],
    partitionKey: [1],
    source: CAPABLE,
  }),
  table('nested', [nullable('e', INT), nullable('w', DATE), nullable('items', INT_ARRAY)], { source: CAPABLE }),
];

/** The rows of each table, by its name. */
export type Database = ReadonlyMap<string, readonly Row[]>;

const MOST_ROWS = 5;
/** Tables get fewer rows when the product of a plan's scans would have more than this. */
const MOST_COMBINATIONS = 1000;

/** Rows for the tables that a plan reads. */
export function generateDatabase(choices: Choices, plan: Rel, among: readonly SampleTable[] = TABLES): Database {
  const read: string[] = [];
  visitPlans([plan], (node) => node.kind === 'Scan' && read.push(node.table.path[2]));
  const tables = among.filter(({ name }) => read.includes(name));
  const most = Math.min(MOST_ROWS, Math.floor(MOST_COMBINATIONS ** (1 / read.length)));
  const contentOf = ({ fields, primaryKey }: Table, variety: Variety): Row[] => {
    const rows = choices.list(choices.chance(80) ? Math.min(2, most) : 0, most, () =>
      fields.map((field) => generateValue(choices, field.type, field.nullable, variety)),
    );
    if (primaryKey.length === 0) return choices.chance(25) ? rows.concat(rows.slice(0, 1)) : rows;
    return [...groupBy(rows, (row) => keyOf(primaryKey.map((field) => row[field]))).values()].map(([row]) => row);
  };
  return choices.part(VOLATILE, () => {
    const variety = choices.of(['narrow', 'narrow', 'usual', 'usual', 'extreme'] as const);
    return new Map(tables.map((each) => [each.name, choices.part(each.name, () => contentOf(each, variety))]));
  });
}

/** For each kind of type, everyday values and extreme ones. Decimals are in hundredths. */
const VALUES: Partial<Record<SqlType['kind'], readonly [common: readonly Value[], rare: readonly Value[]]>> = {
  BOOLEAN: [[false, true], [false]],
  TINYINT: [
    [0, 1, 2],
    [127, -128],
  ],
  SMALLINT: [
    [0, 1, 2],
    [32767, -1],
  ],
  INT: [
    [0, 1, 2, 1, 2, 3, -1],
    [2147483647, -2147483648, 257],
  ],
  BIGINT: [
    [0n, 1n, 2n, 3n, -1n],
    [4294967297n, 9007199254740993n],
  ],
  DECIMAL: [
    [0n, 100n, 200n, 150n, -25n],
    [99999n, 101n],
  ],
  DOUBLE: [
    [0, 1, 2, 1.5, -0.25],
    [Number.NaN, Infinity],
  ],
  VARCHAR: [
    ['', 'a', 'b', 'ab', '1'],
    ['A', 'a ', '01', '%'],
  ],
  DATE: [
    [0, 1, 31],
    [-1, 19782],
  ],
  TIMESTAMP: [[0, 1000, 2000, 1999, 4000].map(fromMillis), [-1, 1, 3000].map(fromMillis)],
};

/** Narrow values nearly always match each other. */
type Variety = 'narrow' | 'usual' | 'extreme';

export function generateValue(choices: Choices, type: SqlType, isNullable: boolean, variety: Variety = 'usual'): Value {
  return choices.part('value', () => {
    if (choices.chance(isNullable ? 22 : 0)) return null;
    if (type.kind === 'ARRAY')
      return choices.list(0, 3, () => generateValue(choices, type.element.type, type.element.nullable));
    const [common, rare] = VALUES[type.kind] ?? [[null], [null]];
    const value = choices.of(
      choices.chance(variety === 'extreme' ? 35 : 3) ? rare : common.slice(0, variety === 'narrow' ? 2 : undefined),
    );
    if (type.kind !== 'DECIMAL' || typeof value !== 'bigint') return value;
    return ((value * 10n ** BigInt(type.scale)) / 100n) % 10n ** BigInt(type.precision);
  });
}
