import { type Column, ColumnFactory, type Expr } from '../../rel/expr/expr.ts';
import { COUNT } from '../../rel/functions/aggregate/aggregates.ts';
import { isJsonAggregate } from '../../rel/functions/aggregate/json-aggregates.ts';
import { hasFractions } from '../../rel/functions/aggregate/statistical.ts';
import { type AggregateFunction, isAggregateFunction } from '../../rel/functions/function.ts';
import type { Direction } from '../../rel/order.ts';
import { MAX_PRECISION, scaleOf } from '../../rel/types/decimal.ts';
import { isApproximate, isExact, isInteger } from '../../rel/types/families.ts';
import { BIGINT, DOUBLE, decimal, type SqlType } from '../../rel/types/type.ts';
import { caseOf, list, type Sql } from '../sql/block.ts';
import { isBuiltIn } from '../sql/built-in.ts';
import type { GroupCall, GroupClauses } from '../sql/dialect.ts';
import { quotient } from './arithmetic.ts';
import { callWriter } from './calls.ts';
import { converted } from './casts.ts';
import { jsonAggregateOf } from './json-builders.ts';
import { duckdbLiteral } from './literals.ts';
import { NAN } from './math.ts';
import { sortKey } from './ordering.ts';
import { quoteText } from './text.ts';
import { type Clock, once, Site, typed, wrapped } from './translation.ts';

/** Calls one of DuckDB's aggregates on the rows that the call is for. */
type Apply = (name: string, ...args: Sql[]) => Sql;

type GroupTranslation = (apply: Apply, site: Site, ...args: Sql[]) => Sql;

const as =
  (name: string): GroupTranslation =>
  (apply, _, ...args) =>
    apply(name, ...args);

const sum: GroupTranslation = (apply, { type }, value) =>
  isInteger(type) ? wrapped(apply('sum', value), type) : typed(apply('sum', value), type);

const average: GroupTranslation = (apply, site, value) => {
  const { type } = site;
  if (isApproximate(type)) return apply('avg', value);
  const [total, count] = [apply('sum', value), `nullif(${apply('count', value)}, 0)`];
  if (type.kind !== 'DECIMAL') return `(${wrapped(total, BIGINT)} // ${count})`;
  return quotient(site, total, decimal(MAX_PRECISION, scaleOf(site.typeAt(0))), count, BIGINT, type);
};

/** DuckDB fails on a number that is not finite. */
const spread =
  (name: string): GroupTranslation =>
  (apply, site, value) => {
    const x = typed(value, DOUBLE);
    const isNan = `isnan(${apply('sum', `${x} * 0`)}) AND ${apply('count', x)} > ${name.endsWith('samp') ? 1 : 0}`;
    const result = caseOf(isNan, NAN, apply(name, caseOf(`isfinite(${x})`, x)));
    return converted(site, result, DOUBLE, site.type);
  };

/** DuckDB's histogram loses count at a NaN, unless that is in a list. */
const collect: GroupTranslation = (apply, site, value) => {
  if (!isApproximate(site.typeAt(0))) return `coalesce(${apply('histogram', value)}, map())`;
  const entries = `map_entries(${apply('histogram', caseOf(`${value} IS NOT NULL`, `[${value}]`))})`;
  return `coalesce(map_from_entries(list_transform(${entries}, lambda entry: row(entry.key[1], entry.value))), map())`;
};

/** Flink's FIRST_VALUE and LAST_VALUE skip NULLs. */
const picking =
  (index: number): GroupTranslation =>
  (apply, _, value) =>
    `list_filter(${apply('list', value)}, lambda item: item IS NOT NULL)[${index}]`;

const neighbour =
  (name: string, treatment = ''): GroupTranslation =>
  (apply, site, ...args) => {
    const found = apply(name, list(args) + treatment);
    return args.length > 1 && (site.valueAt(1) ?? null) === null ? caseOf(`${args[1]} IS NOT NULL`, found) : found;
  };

const orderedList =
  (directions: readonly Direction[]): GroupTranslation =>
  (apply, site, value, ...keys) =>
    apply(
      'list',
      `${value} ORDER BY ${keys.map((key, i) => sortKey(key, site.typeAt(i + 1), directions[i])).join(', ')}`,
    );

const GROUP_FUNCTIONS: Readonly<Record<string, GroupTranslation>> = {
  COUNT: (apply, _, value = '*') => apply('count', value),
  SUM: sum,
  $SUM0: (apply, site, value) => `coalesce(${sum(apply, site, value)}, 0)`,
  AVG: average,
  MIN: as('min'),
  MAX: as('max'),
  ANY_VALUE: as('any_value'),
  FIRST_VALUE: as('any_value'),
  LAST_VALUE: picking(-1),
  SINGLE_VALUE: (apply, site, value) =>
    caseOf(
      `${apply('count', `[${value}]`)} > 1`,
      site.raise('a scalar subquery gave more than one row'),
      apply('any_value', value),
    ),
  LISTAGG: (apply, site, value, separator) =>
    apply(
      'string_agg',
      value,
      separator ? quoteText(site.valueAt(1) === null ? '' : site.textAt(1, 'a separator')) : "','",
    ),
  PERCENTILE: (apply, site, value, fraction) =>
    hasFractions(site.valueAt(1) ?? null, site.typeAt(1))
      ? caseOf(`${apply('count', value)} > 0`, apply('quantile_cont', typed(value, DOUBLE), fraction))
      : site.refuse('of other than constant fractions from 0 to 1'),
  ARRAY_AGG: as('list'),
  ARRAY_AGG_IGNORE_NULLS: (apply, _, value) =>
    `nullif(list_filter(${apply('list', value)}, lambda item: item IS NOT NULL), [])`,
  COLLECT: collect,
  VAR_POP: spread('var_pop'),
  VAR_SAMP: spread('var_samp'),
  VARIANCE: spread('var_samp'),
  STDDEV_POP: spread('stddev_pop'),
  STDDEV_SAMP: spread('stddev_samp'),
  STDDEV: spread('stddev_samp'),
  APPROX_COUNT_DISTINCT: (apply, _, value) =>
    apply('count', `DISTINCT ${value}`).replace('DISTINCT DISTINCT', 'DISTINCT'),
  ROW_NUMBER: as('row_number'),
  RANK: as('rank'),
  DENSE_RANK: as('dense_rank'),
  PERCENT_RANK: as('percent_rank'),
  CUME_DIST: as('cume_dist'),
  NTILE: as('ntile'),
  LAG: neighbour('lag'),
  LEAD: neighbour('lead'),
  LAG_IGNORE_NULLS: neighbour('lag', ' IGNORE NULLS'),
  LEAD_IGNORE_NULLS: neighbour('lead', ' IGNORE NULLS'),
};

/** Works on a list of the values, since with DISTINCT it is they that are distinct, and not their squares. */
const reduced =
  (reduce: NonNullable<AggregateFunction['reduce']>): GroupTranslation =>
  (apply, site, value) =>
    once([apply('list', value)], (items) => {
      const [columns, writeCall] = [new ColumnFactory(), callWriter(site.clock)];
      const item = columns.create('item', site.typeAt(0));
      const write = (expr: Expr): Sql =>
        expr.kind === 'Call'
          ? writeCall(expr, write)
          : expr.kind === 'Literal'
            ? duckdbLiteral(expr)
            : (expr as Column).name;
      const overItems: Apply = (name, arg) =>
        `list_aggregate(list_transform(${items}, lambda item: ${arg}), '${name}')`;
      const aggregate = ({ name }: AggregateFunction, arg: Expr, type: SqlType): Expr => {
        const inner = new Site(name, [arg], type, site.clock, true, false);
        return columns.create(typed(GROUP_FUNCTIONS[name](overItems, inner, write(arg)), type), type);
      };
      return write(reduce(item, site.type, aggregate, false) ?? site.refuse());
    });

function translationOf({ fn, column }: GroupCall): GroupTranslation | undefined {
  if ('directions' in fn) return orderedList(fn.directions);
  if (!isBuiltIn(fn)) return undefined;
  if (isJsonAggregate(fn))
    return (apply, site, ...args) => jsonAggregateOf(fn.json, site, args, (value) => apply('list', value));
  return isAggregateFunction(fn) && fn.reduce && isExact(column.type) ? reduced(fn.reduce) : GROUP_FUNCTIONS[fn.name];
}

/** DuckDB gives these the type that Flink does. */
const WELL_TYPED = /^(COUNT|MIN|MAX|ANY_VALUE|ROW_NUMBER|RANK|DENSE_RANK)$/;

export function groupCall(call: GroupCall, args: readonly Sql[], { filter, over }: GroupClauses, clock: Clock): Sql {
  const { fn, column, distinct } = call;
  const site: Site = new Site(fn.name, call.args, column.type, clock, true, false);
  const translate = translationOf(call);
  if (!translate) site.refuse();
  const clauses = (filter ? ` FILTER (WHERE ${filter})` : '') + (over === undefined ? '' : ` OVER (${over})`);
  const apply: Apply = (name, ...values) => `${name}(${distinct ? 'DISTINCT ' : ''}${list(values)})${clauses}`;
  const sql = translate(apply, site, ...args);
  // DuckDB counts the rows of a range that ends before it starts as fewer than none.
  if (fn === COUNT && over?.includes('RANGE')) return `greatest(${sql}, 0)`;
  return WELL_TYPED.test(fn.name) ? sql : typed(sql, column.type);
}
