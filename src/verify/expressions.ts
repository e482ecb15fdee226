import { ColumnSet } from '../rel/column-set.ts';
import { and, cast, equals, intLiteral, not, notDistinct, or, predicate } from '../rel/expr/build.ts';
import {
  type Column,
  call,
  type Expr,
  hasSubquery,
  isDeterministic,
  type Literal,
  literal,
  Subquery,
} from '../rel/expr/expr.ts';
import { TOPICS } from '../rel/functions/built-in.ts';
import * as core from '../rel/functions/core.ts';
import { operandOf } from '../rel/functions/define.ts';
import { isScalarFunction, type ScalarFunction } from '../rel/functions/function.ts';
import { resolveCall } from '../rel/functions/resolve.ts';
import { DIVIDE, MINUS, MOD, NEGATE, PLUS, TIMES } from '../rel/functions/scalar/arithmetic.ts';
import { LIKE } from '../rel/functions/text/like.ts';
import { aggregate, limit } from '../rel/logical/index.ts';
import { sortKey } from '../rel/order.ts';
import { canCast } from '../rel/types/coercion.ts';
import { isNumeric } from '../rel/types/families.ts';
import { BIGINT, BOOLEAN, DOUBLE, INT, type SqlType, STRING, sameType, TINYINT } from '../rel/types/type.ts';
import { castCanFail } from '../rel/values/cast.ts';
import { generateAggregateCall } from './calls.ts';
import type { Draft, Site } from './draft.ts';
import { generateValue, MONEY } from './tables.ts';

const TYPES: readonly SqlType[] = [INT, INT, INT, INT, BOOLEAN, BOOLEAN, BIGINT, MONEY, STRING, DOUBLE, TINYINT];

const COMPARISONS = [
  core.EQUALS,
  core.EQUALS,
  core.LESS,
  core.GREATER,
  core.NOT_EQUALS,
  core.LESS_OR_EQUAL,
  core.GREATER_OR_EQUAL,
];
const DISTINCTIONS = [core.IS_NOT_DISTINCT_FROM, core.IS_DISTINCT_FROM];
const TRUTH_TESTS = [core.NOT, core.NOT, core.NOT, core.IS_TRUE, core.IS_NOT_TRUE, core.IS_FALSE, core.IS_NOT_FALSE];
const NULL_TESTS = [core.IS_NULL, core.IS_NOT_NULL];
const CONVERSIONS = [core.CAST, core.COERCE, core.TRY_CAST];
const ARITHMETIC = [PLUS, MINUS, TIMES];
const DIVISIONS = [DIVIDE, MOD];

/** TRUE or FALSE, by chance. It has two values, so that every way that a plan can go can be tried. */
const COIN: ScalarFunction = {
  name: 'COIN',
  signature: 'COIN()',
  nulls: 'never',
  determinism: 'per-row',
  resolve: (operands) => (operands.length === 0 ? { type: BOOLEAN, nullable: false } : undefined),
  canFail: () => false,
  compile: (_call, _args, runtime) => () => runtime.random() < 0.5,
};

const BUILT_IN = [...Object.values(TOPICS).flat().filter(isScalarFunction), ...CONVERSIONS, core.TRY];

export const functionsOf = ({ extensions }: Draft): ScalarFunction[] => BUILT_IN.concat(extensions.functions ?? []);

export const generateType = ({ choices }: Draft): SqlType => choices.of(TYPES);

export const generateLiteral = ({ choices }: Draft, type: SqlType): Literal =>
  literal(generateValue(choices, type, choices.chance(25)), type);

export const generateCondition = (draft: Draft, site: Site): Expr => generateExpr(draft, BOOLEAN, site, 2);

/** An expression of exactly this type, with up to `levels` levels of calls above its last comparison or column. */
export function generateExpr(draft: Draft, type: SqlType, site: Site, levels: number): Expr {
  const { choices, features } = draft;
  const isBoolean = type.kind === 'BOOLEAN';
  const isNumber = isNumeric(type);
  const [own, outer] = [site.columns, site.outer].map((columns) =>
    columns.filter((column) => sameType(column.type, type)),
  );
  const visible = ColumnSet.of(site.columns.concat(site.outer));
  const earlier = draft.exprs.filter((expr) => sameType(expr.type, type) && expr.columns.isSubsetOf(visible));
  const nested = levels > 0 ? 1 : 0;
  const calling = (functions: readonly ScalarFunction[]) => (): Expr => {
    const made = generateCallOf(draft, choices.named(functions), site, levels - 1, type);
    return made && canCast(made.type, type) ? cast(made, type) : generateLiteral(draft, type);
  };
  const expr = choices.part('expr', () =>
    choices.oneOf<Expr>({
      column: [own.length === 0 ? 0 : isBoolean ? 4 : 16, () => choices.named(own)],
      literal: [isBoolean ? 1 : 3, () => generateLiteral(draft, type)],
      outer: [outer.length > 0 ? 10 : 0, () => choices.named(outer)],
      earlier: [earlier.length > 0 ? 4 : 0, () => choices.of(earlier)],
      comparison: [isBoolean && levels >= 0 ? 20 : 0, calling(COMPARISONS)],
      test: [isBoolean && levels >= 0 ? 8 : 0, calling([...NULL_TESTS, core.IN, core.IN, ...DISTINCTIONS])],
      correlation: [
        isBoolean && site.outer.length > 0 ? 16 : 0,
        () => and(generateEquality(draft, site.columns, site.outer)),
      ],
      logic: [isBoolean ? 8 * nested : 0, calling([core.OR, core.OR, core.AND])],
      truth: [isBoolean ? 4 * nested : 0, calling([...TRUTH_TESTS, LIKE])],
      arithmetic: [isNumber ? 5 * nested : 0, calling([...ARITHMETIC, NEGATE])],
      division: [isNumber && levels >= 0 ? 2 * features.failing : 0, calling(DIVISIONS)],
      fragile: [isBoolean ? 3 * features.failing : 0, () => generateFragileTest(draft, site)],
      branch: [3 * nested, calling([core.COALESCE, core.CASE])],
      conversion: [2 * nested, calling(CONVERSIONS)],
      added: [draft.extensions.functions?.length ? 4 * nested : 0, calling(draft.extensions.functions ?? [])],
      coin: [
        isBoolean ? 5 * features.random : isNumber ? features.random : 0,
        () => cast(call(COIN, [], BOOLEAN), type),
      ],
      subquery: [
        draft.subqueriesLeft > 0 ? 3 * nested * features.subqueries : 0,
        () => generateSubquery(draft, type, site),
      ],
    }),
  );
  if (expr.kind === 'Call' && !hasSubquery(expr)) draft.exprs.push(expr);
  return expr;
}

/** A call with arguments that suit it, of type `wanted` where the function leaves that open. */
export function generateCallOf(
  draft: Draft,
  fn: ScalarFunction,
  site: Site,
  levels: number,
  wanted?: SqlType,
): Expr | undefined {
  const type = wanted ?? generateType(draft);
  const args = generateArguments(draft, fn, site, levels, type);
  if (fn === core.AND || fn === core.OR) return (fn === core.AND ? and : or)(args);
  if (fn === core.TRY) return call(fn, args, type);
  if (CONVERSIONS.includes(fn)) {
    const isAllowed = fn === core.TRY_CAST || draft.features.failing > 0 || !castCanFail(args[0].type, type);
    return canCast(args[0].type, type) && isAllowed ? call(fn, args, type) : undefined;
  }
  if (!fn.resolve(args.map((arg) => operandOf(arg, true)))) return;
  return resolveCall(fn, args, args.map(Boolean)).expr;
}

function generateArguments(draft: Draft, fn: ScalarFunction, site: Site, levels: number, type: SqlType): Expr[] {
  const { choices } = draft;
  // Many rules are about a call inside a call of the same function.
  const any = (of: SqlType): Expr => {
    const nested = choices.part(
      'nested',
      () => choices.chance(levels > 0 ? 15 : 0) && generateCallOf(draft, fn, site, levels - 1, of),
    );
    return nested && sameType(nested.type, of) ? nested : generateExpr(draft, of, site, levels);
  };
  const mostlyLiteral = (of: SqlType): Expr => (choices.chance(40) ? any(of) : generateLiteral(draft, of));
  const operand = (): Expr => {
    const columns = site.columns.filter((column) => column.type.kind !== 'ARRAY');
    if (columns.length === 0 || choices.chance(35)) return any(generateType(draft));
    return choices.named(columns);
  };
  if (fn === core.AND || fn === core.OR) return choices.list(2, 3, () => any(BOOLEAN));
  if (fn === core.COALESCE) return choices.list(2, 3, () => any(type));
  if (fn === core.CASE) return [...choices.list(1, 2, () => [any(BOOLEAN), any(type)]).flat(), any(type)];
  if (fn === core.TRY || fn === NEGATE) return [any(type)];
  if (fn === LIKE) return [any(STRING), literal(choices.of(['a', '%', 'a%', '_', '%b']), STRING)];
  if (TRUTH_TESTS.includes(fn)) return [any(BOOLEAN)];
  if (NULL_TESTS.includes(fn)) return [operand()];
  if (CONVERSIONS.includes(fn)) return [choices.chance(60) ? any(choices.of([...new Set(TYPES)])) : operand()];
  if (ARITHMETIC.includes(fn)) return [any(type), mostlyLiteral(type)];
  if (DIVISIONS.includes(fn)) return [mostlyLiteral(type), generateExpr(draft, INT, site, -1)];
  if (fn !== core.IN && !core.comparisonOf(fn) && !DISTINCTIONS.includes(fn)) return choices.list(0, 3, operand);
  const first = operand();
  const others = choices.list(1, fn === core.IN ? 3 : 1, () =>
    mostlyLiteral(choices.chance(10) ? generateType(draft) : first.type),
  );
  return fn !== core.IN && choices.chance(15) ? [...others, first] : [first, ...others];
}

/** An equality between a column of each list, if they have a type in common. */
export function generateEquality({ choices }: Draft, left: readonly Column[], right: readonly Column[]): Expr[] {
  const partnersOf = ({ type }: Column): Column[] =>
    right.filter((other) => type.kind !== 'ARRAY' && sameType(other.type, type));
  const candidates = left.filter((column) => partnersOf(column).length > 0);
  if (candidates.length === 0) return [];
  const a = choices.named(candidates);
  const namesakes = partnersOf(a).filter(({ name }) => name === a.name);
  const b = choices.named(choices.chance(namesakes.length > 0 ? 65 : 0) ? namesakes : partnersOf(a));
  const compare = choices.chance(12) ? notDistinct : equals;
  const equality = choices.chance(25) ? compare(b, a) : compare(a, b);
  // NOT IN becomes a join on `(a = b) IS NOT FALSE`.
  return [choices.chance(6) ? predicate(core.IS_NOT_FALSE, equality) : equality];
}

/** An equality of integers, one of them a quotient. */
export function generateFragileEquality(draft: Draft, left: readonly Column[], right: readonly Column[]): Expr[] {
  const integers = (columns: readonly Column[]): Column[] => columns.filter(({ type }) => type.kind === 'INT');
  return generateEquality(draft, integers(left), integers(right)).map((equality) => {
    const [a, b] = equality.args;
    return b ? equals(call(DIVIDE, [intLiteral(2), a], INT), b) : equality;
  });
}

/** A test that divides by a column, perhaps behind a guard that the column is not zero. */
function generateFragileTest(draft: Draft, site: Site): Expr {
  const divisor = generateExpr(draft, INT, site, -1);
  const test = predicate(core.GREATER, call(DIVIDE, [intLiteral(1), divisor], INT), intLiteral(0));
  return draft.choices.chance(40) ? and([predicate(core.NOT_EQUALS, divisor, intLiteral(0)), test]) : test;
}

function generateSubquery(draft: Draft, type: SqlType, site: Site): Expr {
  const { choices } = draft;
  draft.subqueriesLeft--;
  draft.operatorsLeft = Math.max(draft.operatorsLeft, 0) + 1;
  const outer = choices.chance(75) ? site.columns.concat(site.outer) : [];
  const plan = draft.plan(outer, choices.between(1, 2));
  const test = (): Expr => {
    const inner = choices.named(plan.columns);
    const operand = generateExpr(draft, inner.type, site, 0);
    // The binder allows no random operand, since it would be drawn again for each row of the plan.
    const compared = [isDeterministic(operand) ? operand : generateLiteral(draft, inner.type), inner];
    return new Subquery(plan, { kind: 'any', condition: call(choices.named(COMPARISONS), compared, BOOLEAN) });
  };
  const value = (): Expr => {
    const total = generateAggregateCall(draft, plan.columns);
    const column = choices.named(plan.columns);
    const subquery = choices.oneOf({
      aggregate: [4, () => new Subquery(aggregate(plan, [], [total]), { kind: 'scalar', value: total.column })],
      first: [1, () => new Subquery(limit(plan, [sortKey(column)], 0, 1), { kind: 'scalar', value: column })],
      only: [draft.features.failing + 1, () => new Subquery(plan, { kind: 'scalar', value: column })],
    });
    if (sameType(subquery.type, type)) return subquery;
    return canCast(subquery.type, type) ? call(core.TRY_CAST, [subquery], type) : generateLiteral(draft, type);
  };
  const weight = type.kind === 'BOOLEAN' ? 4 : 0;
  const subquery = choices.oneOf({
    exists: [weight, () => new Subquery(plan, { kind: 'exists' })],
    any: [weight, test],
    scalar: [1, value],
  });
  return choices.chance(10 * weight) ? not(subquery) : subquery;
}
