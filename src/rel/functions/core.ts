// The functions that rules know by name.
import { ScoriaError } from '../../support/error.ts';
import type { Call, Expr } from '../expr/expr.ts';
import { commonType, comparisonType, sameRepresentation } from '../types/coercion.ts';
import { isCharacter, isNumeric, withoutAttribute } from '../types/families.ts';
import { BOOLEAN, type SqlType } from '../types/type.ts';
import { castCanFail, castCanGiveNull, castValue, isInjectiveCast } from '../values/cast.ts';
import { compareValues, type Row, type Value } from '../values/value.ts';
import { always, anyNullable, define, formWith, literalAt, scalar, special, type Traits, unified } from './define.ts';
import type { Evaluator, Operand, Resolution, ScalarFunction } from './function.ts';
import { any, boolean, orNull, type Param } from './params.ts';
import { castingWork } from './work.ts';

const anyOf = (nullables: readonly boolean[]): boolean => nullables.includes(true);

/** AND or OR. The first argument that is `decisive` ends the evaluation. */
const connective = (name: string, decisive: boolean): ScalarFunction =>
  special({
    name,
    syntax: 'infix',
    signature: `boolean ${name} boolean`,
    nulls: anyOf,
    resolve: (operands) =>
      operands.every(boolean.accepts)
        ? { type: BOOLEAN, nullable: anyNullable(operands), coercions: operands.map(() => BOOLEAN) }
        : undefined,
    compile: (_, args) => (row) => {
      let result: Value = !decisive;
      for (const arg of args) {
        const value = arg(row);
        if (value === decisive) return decisive;
        if (value === null) result = null;
      }
      return result;
    },
  });

export const AND = connective('AND', false);
export const OR = connective('OR', true);
export const NOT = scalar(
  'NOT',
  [boolean],
  () => ({ type: BOOLEAN, coercions: [BOOLEAN] }),
  (value) => !value,
  { syntax: 'prefix', isInjective: always },
);

/** A test of operands that are compared with each other, and converted only where their representations differ. */
function compared(operands: readonly Operand[]): Omit<Resolution, 'nullable'> | undefined {
  const common = comparisonType(operands.map((operand) => operand.type));
  return (
    common && {
      type: BOOLEAN,
      coercions: operands.map(({ type }) => (sameRepresentation(type, common) ? undefined : common)),
    }
  );
}

interface Comparison {
  /** `NOT (a < b)` is `a >= b`. */
  readonly negation: ScalarFunction;
  /** `a < b` is `b > a`. */
  readonly mirror: ScalarFunction;
  /** Whether it holds for operands of which `compareValues` gives `order`. */
  holds(order: number): boolean;
}

/** Flink orders a string and a number, but will not test them for equality. */
export function equated(operands: readonly Operand[]): ReturnType<typeof compared> {
  const types = operands.map((operand) => operand.type);
  return types.some(isCharacter) && types.some(isNumeric) ? undefined : compared(operands);
}

function comparison(name: string, result = compared, operand: Param<Value> = any, traits?: Traits): ScalarFunction {
  const compare = formWith([operand, operand], result, ({ fn }) => {
    const holds = COMPARISONS.get(fn)?.holds ?? ((order: number) => (order === 0) === (fn === IS_NOT_DISTINCT_FROM));
    return (a, b) => holds(compareValues(a, b));
  });
  return define(name, compare, { syntax: 'infix', ...traits });
}

export const EQUALS = comparison('=', equated);
export const NOT_EQUALS = comparison('<>', equated);
export const LESS = comparison('<');
export const LESS_OR_EQUAL = comparison('<=');
export const GREATER = comparison('>');
export const GREATER_OR_EQUAL = comparison('>=');
export const IS_NOT_DISTINCT_FROM = comparison('IS NOT DISTINCT FROM', equated, orNull(any), { nulls: 'never' });
export const IS_DISTINCT_FROM = comparison('IS DISTINCT FROM', equated, orNull(any), { nulls: 'never' });

const COMPARISONS = new Map<ScalarFunction, Comparison>([
  [EQUALS, { negation: NOT_EQUALS, mirror: EQUALS, holds: (order) => order === 0 }],
  [NOT_EQUALS, { negation: EQUALS, mirror: NOT_EQUALS, holds: (order) => order !== 0 }],
  [LESS, { negation: GREATER_OR_EQUAL, mirror: GREATER, holds: (order) => order < 0 }],
  [LESS_OR_EQUAL, { negation: GREATER, mirror: GREATER_OR_EQUAL, holds: (order) => order <= 0 }],
  [GREATER, { negation: LESS_OR_EQUAL, mirror: LESS, holds: (order) => order > 0 }],
  [GREATER_OR_EQUAL, { negation: LESS, mirror: LESS_OR_EQUAL, holds: (order) => order >= 0 }],
]);

/** For the six strict comparisons. IS [NOT] DISTINCT FROM is not among them. */
export const comparisonOf = (fn: ScalarFunction): Comparison | undefined => COMPARISONS.get(fn);

const test = (name: string, operand: Param<Value>, holds: (value: Value) => boolean): ScalarFunction =>
  scalar(name, [orNull(operand)], BOOLEAN, holds, { syntax: 'postfix', nulls: 'never' });

export const IS_NULL = test('IS NULL', any, (value) => value === null);
export const IS_NOT_NULL = test('IS NOT NULL', any, (value) => value !== null);
export const IS_TRUE = test('IS TRUE', boolean, (value) => value === true);
export const IS_NOT_TRUE = test('IS NOT TRUE', boolean, (value) => value !== true);
export const IS_FALSE = test('IS FALSE', boolean, (value) => value === false);
export const IS_NOT_FALSE = test('IS NOT FALSE', boolean, (value) => value !== false);

/** The items' values, if all are literals that a set can tell apart. */
function literalSetOf(items: readonly Expr[]): ReadonlySet<Value> | undefined {
  const values = items.flatMap((item) =>
    item.kind === 'Literal' && !(item.value instanceof Object) ? [item.value] : [],
  );
  return values.length === items.length ? new Set(values) : undefined;
}

/** Its arguments are the value and then the items. */
export const IN = special({
  name: 'IN',
  signature: 'value IN (value...)',
  nulls: anyOf,
  resolve: (operands) => {
    const resolution = operands.length > 1 ? compared(operands) : undefined;
    return resolution && { ...resolution, nullable: anyNullable(operands) };
  },
  compile: (call, [operand, ...items]) => {
    const listed = literalSetOf(call.args.slice(1));
    return (row) => {
      const value = operand(row);
      if (value === null) return null;
      if (listed) return listed.has(value) || (listed.has(null) ? null : false);
      let result: Value = false;
      for (const item of items) {
        const candidate = item(row);
        if (candidate === null) result = null;
        else if (compareValues(value, candidate) === 0) return true;
      }
      return result;
    };
  },
});

/** Whether the argument at an index of a CASE is a THEN or the ELSE. */
const isBranch = (_: unknown, index: number, all: readonly unknown[]): boolean =>
  index % 2 === 1 || index === all.length - 1;

/** Its arguments are: when, then, ..., else. */
export const CASE = special({
  name: 'CASE',
  signature: 'CASE WHEN boolean THEN value ... [ELSE value] END',
  nulls: (nullables) => anyOf(nullables.filter(isBranch)),
  resolve: (operands) => {
    const branches = operands.filter(isBranch);
    const common = commonType(branches.map((branch) => branch.type));
    const type = common && withoutAttribute(common);
    if (!type || operands.length % 2 === 0) return undefined;
    if (!operands.every((operand, i) => isBranch(operand, i, operands) || boolean.accepts(operand))) return undefined;
    const coercions = operands.map((operand, i) => (isBranch(operand, i, operands) ? type : BOOLEAN));
    return { type, nullable: anyNullable(branches), coercions };
  },
  compile: (_, args) => (row) => {
    for (let i = 0; i < args.length - 1; i += 2) if (args[i](row) === true) return args[i + 1](row);
    return args[args.length - 1](row);
  },
});

export const COALESCE = special({
  name: 'COALESCE',
  signature: 'COALESCE(value...)',
  nulls: (nullables) => !nullables.includes(false),
  resolve: (operands) => {
    const resolution = operands.length > 0 ? unified(operands) : undefined;
    return resolution && { ...resolution, nullable: operands.every((operand) => operand.nullable) };
  },
  compile: (_, args) => (row) => {
    for (const arg of args) {
      const value = arg(row);
      if (value !== null) return value;
    }
    return null;
  },
});

function nullOnFault<R>(evaluate: Evaluator<R>, input: R): Value {
  try {
    return evaluate(input);
  } catch (error) {
    if (error instanceof ScoriaError && error.code === 'RUNTIME') return null;
    throw error;
  }
}

const ofCast =
  (property: (from: SqlType, to: SqlType) => boolean) =>
  ({ args, type }: Call): boolean =>
    property(args[0].type, type);

/** The target is the call's type, so a cast is made with `resolveCast` or `cast`, and is never resolved by name. */
function conversion(name: string, traits: Traits, wrap = (convert: Evaluator<Value>) => convert): ScalarFunction {
  const convert = formWith(
    [any],
    () => undefined,
    ({ args, type }, runtime) => wrap((value) => castValue(value, args[0].type, type, runtime)),
  );
  return define(name, convert, {
    syntax: 'cast',
    signature: `${name}(value AS type)`,
    nulls: 'propagating',
    isStrict: ofCast((from, to) => !castCanGiveNull(from, to)),
    canFail: ofCast(castCanFail),
    isInjective: ofCast(isInjectiveCast),
    work: ([value], { args, type }) => castingWork(value, args[0].type, type),
    ...traits,
  });
}

export const CAST = conversion('CAST', {});

/** A cast that nobody wrote. */
export const COERCE = conversion('COERCE', { syntax: 'implicit' });

export const TRY_CAST = conversion(
  'TRY_CAST',
  { canFail: () => false, isStrict: ofCast((from, to) => !castCanGiveNull(from, to) && !castCanFail(from, to)) },
  (convert) => (value) => nullOnFault(convert, value),
);

/** Its argument, or NULL where that fails. Rules use it to evaluate early what may never be asked for. */
export const TRY = special({
  name: 'TRY',
  syntax: 'implicit',
  signature: 'TRY(value)',
  nulls: 'propagating',
  catchesErrors: true,
  compile:
    (_, [arg]) =>
    (row) =>
      nullOnFault(arg, row),
});

/**
 * An equality of a join, beside the key that TRY made of it. The key settles which rows match. All that is left to
 * this is to raise the error of a row whose key failed, once that row has a partner.
 */
export const RECHECK = special({
  name: 'RECHECK',
  signature: 'RECHECK(equality)',
  nulls: 'strict',
  compile: (_, [equality]) => equality,
});

/** Its arguments are a row and the index of a field, as a literal. */
export const FIELD = special({
  name: 'FIELD',
  syntax: 'field',
  signature: 'row.field',
  nulls: 'propagating',
  resolve: ([{ type, nullable }, { value }]) => {
    const field = type.kind === 'ROW' ? type.fields[Number(value)] : undefined;
    return field && { type: field.type, nullable: nullable || field.nullable };
  },
  compile: (call, [operand]) => {
    const index = Number(literalAt(call, 1));
    return (row) => (operand(row) as Row | null)?.[index] ?? null;
  },
});
