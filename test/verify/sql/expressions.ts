// Random expressions that mean the same to Flink and, set up as in oracle.ts, to DuckDB.
import type { Choices } from '../../../src/verify/choices.ts';

export type Type = 'int' | 'decimal' | 'text' | 'boolean';

/** A column, or any expression that may stand for one, as an aggregate does above a GROUP BY. */
export interface Term {
  readonly name: string;
  readonly type: Type;
}

export interface Place {
  readonly choices: Choices;
  readonly terms: readonly Term[];
  readonly outer: readonly Term[];
  /** Undefined where no more subqueries may stand. */
  readonly subquery?: (types: readonly Type[], isScalar: boolean) => string;
}

const LITERALS: Record<Type, readonly string[]> = {
  int: ['0', '1', '2', '1', '3', '-1', 'CAST(NULL AS INT)'],
  decimal: ['1.00', '1.5', '0.00', '-0.25', 'CAST(NULL AS DECIMAL(5, 2))'],
  text: ["'a'", "'b'", "'ab'", "''", 'CAST(NULL AS STRING)'],
  boolean: ['TRUE', 'FALSE', 'CAST(NULL AS BOOLEAN)'],
};

const COMPARISONS = ['=', '=', '<', '>', '<>', '<=', '>='];

export const anyType = (choices: Choices): Type =>
  choices.of(['int', 'int', 'int', 'int', 'decimal', 'text', 'boolean']);

export const literal = (choices: Choices, type: Type): string => choices.of(LITERALS[type]);

export const maybe = (choices: Choices, percent: number, text: () => string): string =>
  choices.part('maybe', () => (choices.chance(percent) ? text() : ''));

export function expression(place: Place, type: Type, levels = 2): string {
  const { choices, subquery } = place;
  const [own, outer] = [place.terms, place.outer].map((terms) => terms.filter((term) => term.type === type));
  const of = (other: Type) => expression(place, other, levels - 1);
  const nested = levels > 0 ? 1 : 0;
  const only = (...types: Type[]) => (types.includes(type) ? nested : 0);
  return choices.part(type, () =>
    choices.oneOf({
      term: [own.length === 0 ? 0 : type === 'boolean' ? 3 : 20, () => choices.named(own).name],
      literal: [type === 'boolean' ? 1 : 4, () => literal(choices, type)],
      outer: [outer.length > 0 ? 6 : 0, () => choices.named(outer).name],
      predicate: [type === 'boolean' && levels >= 0 ? 40 : 0, () => `(${predicate(place, levels)})`],
      sum: [
        4 * only('int', 'decimal'),
        () => `(${of(type)} ${choices.of(['+', '-', '*'])} ${of(choices.of([type, 'int']))})`,
      ],
      quotient: [only('int'), () => `(${of('int')} / NULLIF(${of('int')}, 0))`],
      remainder: [only('int'), () => `MOD(${of('int')}, 2)`],
      absolute: [only('int', 'decimal'), () => `ABS(${of(type)})`],
      widened: [only('decimal'), () => `CAST(${of('int')} AS DECIMAL(12, 2))`],
      joined: [3 * only('text'), () => `(${of('text')} || ${of('text')})`],
      spelt: [only('text'), () => `CAST(${of('int')} AS STRING)`],
      case: [
        2 * nested,
        () => `CASE WHEN ${of('boolean')} THEN ${of(type)}${maybe(choices, 70, () => ` ELSE ${of(type)}`)} END`,
      ],
      coalesce: [2 * nested, () => `COALESCE(${of(type)}, ${of(type)})`],
      scalar: [subquery ? 3 * nested : 0, () => `(${subquery?.([type], true)})`],
    }),
  );
}

function predicate(place: Place, levels: number): string {
  const { choices, subquery, terms, outer } = place;
  const type = terms.length > 0 ? choices.named(terms).type : 'int';
  const operand = (of = type) => expression(place, of, levels - 1);
  const not = () => maybe(choices, 40, () => 'NOT ');
  const nested = levels > 0 ? 1 : 0;
  const asking = subquery ? nested : 0;
  return choices.oneOf({
    comparison: [
      14,
      () => `${operand()} ${choices.of(COMPARISONS)} ${choices.chance(50) ? literal(choices, type) : operand()}`,
    ],
    correlation: [outer.length > 0 ? 16 : 0, () => comparisonBetween(choices, terms, outer)],
    mixed: [1, () => `${operand('int')} ${choices.of(COMPARISONS)} ${operand('decimal')}`],
    null: [3, () => `${operand()} IS ${not()}NULL`],
    distinct: [2, () => `${operand()} IS ${not()}DISTINCT FROM ${operand()}`],
    between: [2, () => `${operand('int')} ${not()}BETWEEN ${operand('int')} AND ${operand('int')}`],
    list: [3, () => `${operand()} ${not()}IN (${choices.list(1, 3, () => literal(choices, type)).join(', ')})`],
    like: [1, () => `${operand('text')} ${not()}LIKE '${choices.of(['a%', '_', '%b', 'a', '%'])}'`],
    logic: [8 * nested, () => choices.list(2, 3, () => operand('boolean')).join(choices.of([' OR ', ' AND ']))],
    not: [2 * nested, () => `NOT ${operand('boolean')}`],
    truth: [nested, () => `${operand('boolean')} IS ${not()}${choices.of(['TRUE', 'FALSE'])}`],
    exists: [5 * asking, () => `${not()}EXISTS (${subquery?.(['int'], false)})`],
    in: [5 * asking, () => `${operand()} ${not()}IN (${subquery?.([type], false)})`],
    quantified: [
      3 * asking,
      () => `${operand()} ${choices.of(COMPARISONS)} ${choices.of(['ANY', 'ALL'])} (${subquery?.([type], false)})`,
    ],
  });
}

/** Mostly an equality, between a term of each list. */
export function comparisonBetween(choices: Choices, left: readonly Term[], right: readonly Term[]): string {
  const partnersOf = ({ type }: Term) => right.filter((term) => term.type === type);
  const candidates = left.filter((term) => partnersOf(term).length > 0);
  if (candidates.length === 0) return 'TRUE';
  const term = choices.named(candidates);
  return `${term.name} ${choices.chance(25) ? choices.of(COMPARISONS) : '='} ${choices.named(partnersOf(term)).name}`;
}

/** An aggregate call of the given type. It reads no outer column, which would make it the outer query's. */
export function aggregateCall({ choices, terms }: Place, type: Type, isPlain = false): string {
  const place = { choices, terms, outer: [] };
  const argument = (of: Type) => expression(place, of, 1);
  const distinct = () => maybe(choices, isPlain ? 0 : 20, () => 'DISTINCT ');
  const filter = () => maybe(choices, isPlain ? 0 : 12, () => ` FILTER (WHERE ${expression(place, 'boolean', 0)})`);
  return choices.part('aggregate', () =>
    choices.oneOf({
      rows: [type === 'int' ? 3 : 0, () => `COUNT(*)${filter()}`],
      count: [type === 'int' ? 3 : 0, () => `COUNT(${distinct()}${argument(anyType(choices))})${filter()}`],
      extreme: [3, () => `${choices.of(['MIN', 'MAX'])}(${argument(type)})${filter()}`],
      sum: [type === 'int' || type === 'decimal' ? 4 : 0, () => `SUM(${distinct()}${argument(type)})${filter()}`],
      average: [type === 'int' && !isPlain ? 1 : 0, () => `AVG(${argument(type)})`],
    }),
  );
}

export const sortKeys = (choices: Choices, names: readonly string[]): string =>
  names.map((name) => name + choices.of(['', '', ' DESC', ' NULLS LAST', ' DESC NULLS FIRST'])).join(', ');

/** An integer. Where the order of tied rows would show, it sorts by every column. */
export function windowCall(place: Place): string {
  const { choices, terms } = place;
  const names = (list: readonly Term[]) => list.map((term) => term.name);
  const partition = maybe(choices, 60, () => `PARTITION BY ${names(choices.several(terms, 1, 2)).join(', ')} `);
  const some = () => `ORDER BY ${sortKeys(choices, names(choices.several(terms, 1, 2)))}`;
  const total = () => `ORDER BY ${sortKeys(choices, names(terms))}`;
  const integers = terms.filter((term) => term.type === 'int');
  const call = () => aggregateCall(place, 'int', true);
  const frame = () =>
    `BETWEEN ${choices.of(['UNBOUNDED PRECEDING', '1 PRECEDING', 'CURRENT ROW'])} AND ${choices.of(['CURRENT ROW', '1 FOLLOWING', 'UNBOUNDED FOLLOWING'])}`;
  const onInteger = integers.length > 0 ? 1 : 0;
  return choices.oneOf({
    number: [3, () => `ROW_NUMBER() OVER (${partition}${total()})`],
    rank: [3, () => `${choices.of(['RANK', 'DENSE_RANK'])}() OVER (${partition}${some()})`],
    whole: [2, () => `${call()} OVER (${partition})`],
    running: [2, () => `${call()} OVER (${partition}${some()})`],
    rows: [2, () => `${call()} OVER (${partition}${total()} ROWS ${frame()})`],
    range: [
      2 * onInteger,
      () =>
        `${call()} OVER (${partition}ORDER BY ${sortKeys(choices, [choices.named(integers).name])} RANGE ${frame()})`,
    ],
    neighbour: [
      onInteger,
      () => `${choices.of(['LAG', 'LEAD'])}(${choices.named(integers).name}) OVER (${partition}${total()})`,
    ],
  });
}
