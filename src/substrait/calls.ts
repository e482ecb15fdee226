// Substrait's scalar functions, as Flink's.
import { ALIKE, COMPARISONS, DATE_FIELDS, OF_DOUBLES, OPERATORS } from '../export/substrait/names.ts';
import { bigintLiteral, intLiteral, stringLiteral, symbol } from '../rel/expr/build.ts';
import { call, type Expr, FALSE, TRUE } from '../rel/expr/expr.ts';
import type { ScalarFunction } from '../rel/functions/function.ts';
import { resolveCall, resolveCast } from '../rel/functions/resolve.ts';
import { NEGATE } from '../rel/functions/scalar/arithmetic.ts';
import { BUILT_IN_FUNCTIONS } from '../rel/functions/table.ts';
import { MAX_PRECISION, scaleOf } from '../rel/types/decimal.ts';
import { isCharacter, isInteger } from '../rel/types/families.ts';
import { decimal, MAX_LENGTH, type SqlType, sameType } from '../rel/types/type.ts';
import { type Bound, exprOf, isDeclaredNullable } from '../sql/binder/bound.ts';
import { unsupported } from '../support/error.ts';
import type { Invocation } from './invocation.ts';

export const apply = (fn: string | ScalarFunction, ...args: readonly Bound[]): Bound =>
  resolveCall(
    typeof fn === 'string' ? (BUILT_IN_FUNCTIONS.require(fn) as ScalarFunction) : fn,
    args.map(exprOf),
    args.map(isDeclaredNullable),
  );

export const known = (expr: Expr): Bound => ({ expr, nullable: expr.kind === 'Literal' && expr.value === null });

export const castTo = (value: Bound, type: SqlType): Bound =>
  sameType(value.expr.type, type) ? value : resolveCast(value, type, false);

/** A function's result in the type that the plan declares. A declared length is no reason to cut or pad text. */
export function asDeclared(value: Bound, declared: SqlType | undefined): Bound {
  const { type } = value.expr;
  const isKept =
    !declared ||
    (isCharacter(declared) && isCharacter(type) && declared.length < MAX_LENGTH) ||
    (declared.kind === type.kind && /ROW|ARRAY|MAP|INTERVAL/.test(type.kind));
  return isKept ? value : castTo(value, declared);
}

/** Flink's name for each function that needs no more than that. */
const RENAMED = new Map([
  ...[...COMPARISONS, ...OF_DOUBLES, ...ALIKE, ...OPERATORS].map(([ours, id]) => [id.split(/[/:]/)[1], ours] as const),
  ...'abs sign floor ceil round nullif greatest least lpad rpad ltrim rtrim repeat concat_ws char_length'
    .split(' ')
    .map((name) => [name, name] as const),
  ...Object.entries({ trim: 'BTRIM', btrim: 'BTRIM', str_concat: '||', character_length: 'CHAR_LENGTH', mod: 'MOD' }),
]);

const constantOf = (arg: Bound | undefined): unknown => (arg?.expr.kind === 'Literal' ? arg.expr.value : undefined);

export function scalarCall(invocation: Invocation, isFromDataFusion: boolean): Bound {
  const { name, args, keywords, options, declared } = invocation;
  const [first, second, third] = args;
  const takes = (count: number): void => {
    if (args.length !== count) unsupported(`${name} of ${args.length} values`);
  };
  if (keywords.length > 0 && name !== 'extract') unsupported(`${name} with ${keywords.join(' and ')}`);
  switch (name) {
    case 'and':
    case 'or':
      return args.length > 0 ? apply(name, ...args) : known(name === 'and' ? TRUE : FALSE);
    case 'xor':
      return apply('<>', ...args);
    case 'between':
      takes(3);
      return apply('AND', apply('>=', first, second), apply('<=', first, third));
    case 'negate':
    case 'negative':
      return apply(NEGATE, ...args);
    case 'add':
    case 'subtract':
    case 'multiply':
    case 'divide':
      takes(2);
      return arithmetic(String(RENAMED.get(name)), first, second, declared);
    case 'bitwise_and':
    case 'shift_right':
    case 'bitwise_shift_right':
      takes(2);
      return bitwise(name, first, constantOf(second));
    case 'strpos':
    case 'contains': {
      takes(2);
      const position = apply('POSITION', second, first);
      return name === 'strpos' ? position : apply('>', position, known(intLiteral(0)));
    }
    case 'concat': {
      const skipsNulls = (options.get('null_handling') ?? (isFromDataFusion && 'IGNORE_NULLS')) === 'IGNORE_NULLS';
      return skipsNulls ? apply('CONCAT_WS', known(stringLiteral('')), ...args) : apply('CONCAT', ...args);
    }
    case 'like': {
      if (third && constantOf(third) !== null) return apply('LIKE', ...args);
      const mayEscape = isFromDataFusion && String(constantOf(second) ?? '\\').includes('\\');
      return apply('LIKE', ...args.slice(0, 2), ...(mayEscape ? [known(stringLiteral('\\'))] : []));
    }
    case 'substring':
    case 'substr':
      if (isFromDataFusion && !(Number(constantOf(second)) >= 1))
        unsupported("DataFusion's substring from a start that may be below 1");
      return apply('SUBSTRING', ...args);
    case 'extract':
    case 'date_part':
      takes(name === 'extract' ? 1 : 2);
      return name === 'extract' ? extract(keywords, first) : extract([String(constantOf(first)).toUpperCase()], second);
    default:
      if (isFromDataFusion && /^(greatest|least)$/.test(name)) unsupported(`DataFusion's ${name}`);
      return apply(RENAMED.get(name) ?? unsupported(`the function ${name}`), ...args);
  }
}

/** The plan may declare more places, or a finer time, than Flink's result would keep. */
function arithmetic(operator: string, a: Bound, b: Bound, declared: SqlType | undefined): Bound {
  const result = apply(
    operator,
    a.expr.type.kind === 'DATE' && declared?.kind === 'TIMESTAMP' ? castTo(a, declared) : a,
    b,
  );
  const { expr } = result;
  if (expr.kind !== 'Call' || expr.type.kind !== 'DECIMAL' || !declared || scaleOf(declared) <= expr.type.scale)
    return result;
  return { ...result, expr: call(expr.fn, expr.args, decimal(MAX_PRECISION, scaleOf(declared))) };
}

/** Flink has no such functions, but arithmetic gives one bit, or a constant shift. GROUPING() comes as these. */
function bitwise(name: string, value: Bound, operand: unknown): Bound {
  const bit = name === 'bitwise_and' ? Math.log2(Number(operand)) : Number(operand ?? Number.NaN);
  if (!isInteger(value.expr.type) || !Number.isInteger(bit) || bit < 0 || bit > 52) unsupported(`this call of ${name}`);
  const below = (bits: number): Bound => {
    const size = known(bigintLiteral(2 ** bits));
    return apply('MOD', apply('+', apply('MOD', value, size), size), size);
  };
  const result =
    name === 'bitwise_and'
      ? apply('-', below(bit + 1), below(bit))
      : apply('/', apply('-', value, below(bit)), known(bigintLiteral(2 ** bit)));
  return castTo(result, value.expr.type);
}

function extract([keyword, indexing = 'ONE']: readonly string[], moment: Bound): Bound {
  const [field] = [...DATE_FIELDS].find(([, theirs]) => theirs === keyword) ?? [];
  if (!field || indexing !== 'ONE') unsupported(`extracting ${keyword}${field ? ` counted from ${indexing}` : ''}`);
  return apply('EXTRACT', known(symbol(field)), moment);
}
