import { MAX_PRECISION } from '../../../rel/types/decimal.ts';
import {
  BIGINT,
  BOOLEAN,
  BYTES,
  DATE,
  DOUBLE,
  decimal,
  FLOAT,
  INT,
  MAX_LENGTH,
  rowOf,
  SMALLINT,
  type SqlType,
  STRING,
  TINYINT,
  type Typed,
} from '../../../rel/types/type.ts';
import { fail, unsupported } from '../../../support/error.ts';
import { didYouMean } from '../../../support/suggest.ts';
import type { SimpleTypeSyntax, TypeSyntax } from '../../syntax/index.ts';
import { checkDistinct } from '../queries/common-tables.ts';
import { intervalType } from './intervals.ts';

const PLAIN_TYPES = { BOOLEAN, TINYINT, SMALLINT, INTEGER: INT, BIGINT, FLOAT, DOUBLE, STRING, BYTES, DATE };
const TYPE_NAMES = [
  ...Object.keys(PLAIN_TYPES),
  'INT',
  'DECIMAL',
  'CHAR',
  'VARCHAR',
  'BINARY',
  'VARBINARY',
  'TIME',
  'TIMESTAMP',
  'TIMESTAMP_LTZ',
];

/** What other dialects call Flink's types. */
const FOREIGN_NAMES: ReadonlyMap<string, string> = new Map([
  ['TEXT', 'STRING'],
  ['DATETIME', 'TIMESTAMP'],
  ['TIMESTAMPTZ', 'TIMESTAMP_LTZ'],
  ['BOOL', 'BOOLEAN'],
  ['LONG', 'BIGINT'],
  ['NUMBER', 'DECIMAL'],
  ['BLOB', 'BYTES'],
]);

export const resolveType = (syntax: TypeSyntax): Typed => ({ type: typeOf(syntax), nullable: syntax.nullable ?? true });

function typeOf(syntax: TypeSyntax): SqlType {
  switch (syntax.kind) {
    case 'SimpleType':
      return simpleType(syntax);
    case 'IntervalType':
      return intervalType(syntax.qualifier);
    case 'ArrayType':
    case 'MultisetType':
      return { kind: syntax.kind === 'ArrayType' ? 'ARRAY' : 'MULTISET', element: resolveType(syntax.element) };
    case 'MapType':
      return { kind: 'MAP', key: resolveType(syntax.key), value: resolveType(syntax.value) };
    case 'RowType':
      checkDistinct(syntax.fields.map(({ name }) => name));
      return rowOf(syntax.fields.map(({ name, type }) => ({ name: name.name, ...resolveType(type) })));
    case 'OpaqueType': {
      const { name, builtIn, span } = syntax;
      if (builtIn) unsupported(`the type ${name}`, span);
      const ours = FOREIGN_NAMES.get(name.toUpperCase());
      return fail('NOT_FOUND', `there is no type '${name}'`, span, ours ? `use ${ours}` : didYouMean(name, TYPE_NAMES));
    }
  }
}

/** As in Flink, a precision that is too high means the highest there is. */
function simpleType({ name, precision, scale, span }: SimpleTypeSyntax): SqlType {
  const within = (what: string, value: number, least: number, most: number): number =>
    value >= least && value <= most
      ? value
      : fail('INVALID', `the ${what} of ${name} must be from ${least} to ${most}`, span);
  switch (name) {
    case 'DECIMAL': {
      const digits = within('precision', Math.min(precision ?? 10, MAX_PRECISION), 1, MAX_PRECISION);
      return decimal(digits, within('scale', scale ?? 0, 0, digits));
    }
    case 'CHAR':
    case 'BINARY':
      return { kind: name, length: within('length', precision ?? 1, 0, MAX_LENGTH) };
    case 'VARCHAR':
    case 'VARBINARY':
      return { kind: name, length: within('length', precision ?? MAX_LENGTH, 0, MAX_LENGTH) };
    case 'TIME':
      // Flink takes a precision for TIME, and then keeps whole seconds whatever it is.
      return { kind: name, precision: 0 };
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
      return { kind: name, precision: Math.min(precision ?? 6, 9) };
    default:
      return PLAIN_TYPES[name];
  }
}
