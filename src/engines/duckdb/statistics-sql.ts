import type { Field, SqlType } from '../../rel/types/type.ts';
import { MILLIS_PER_DAY } from '../../rel/values/datetime.ts';
import { type Detail, FULL_SAMPLE } from '../../stats/detail.ts';
import { scaleOf } from '../../stats/point.ts';
import { type AnalysisRequest, isRanged } from '../../stats/survey.ts';

/**
 * The queries behind ANALYZE. They read a copy of the rows whose columns are named by place, `k0`... for the partition
 * key and `c0`... for the analyzed columns, so no name of a user's appears in them. Each row that they return
 * begins with its partition's values.
 */
export class StatisticsSql {
  readonly key: readonly Field[];
  readonly columns: readonly Field[];
  private readonly keyNames: readonly string[];

  constructor(private readonly request: AnalysisRequest) {
    this.key = request.partitionKey.map((field) => request.fields[field]);
    this.columns = request.columns.map((field) => request.fields[field]);
    this.keyNames = this.key.map((_, i) => `k${i}`);
  }

  /** Of a column that gets nothing but a count of NULLs, only that much is read. */
  rowsOf(relation: string): string {
    const { fields, partitionKey, columns } = this.request;
    const read = (field: number): string =>
      scaleOf(fields[field].type) ? `f${field}` : `nullif(f${field} IS NULL, true)`;
    const items = [
      ...partitionKey.map((field, i) => `f${field} AS k${i}`),
      ...columns.map((field, i) => `${read(field)} AS c${i}`),
    ];
    return `SELECT ${items.join(', ') || '1'} FROM (\n${relation}\n) AS t(${fields.map((_, i) => `f${i}`).join(', ')})`;
  }

  /** The row count, and for each column its values that are not NULL, and two figures that depend on its type. */
  figures(source: string): string {
    const figures = this.columns.flatMap(({ type }, i) => {
      if (isRanged(type)) return [`count(c${i})`, exact(`min(c${i})`, type), exact(`max(c${i})`, type)];
      return scaleOf(type) === 'text'
        ? [`count(c${i})`, `avg(length(c${i}))`, `max(length(c${i}))`]
        : [`count(c${i})`, 'NULL', 'NULL'];
    });
    const order = this.key.length > 0 ? `ORDER BY ${this.keyNames.join(', ')}` : '';
    return `SELECT ${this.withKey('count(*)', figures)} FROM ${source} ${this.byPartition} ${order}`;
  }

  /** For each of some columns: its place, distinct count, top numbers, top texts, histogram and smallest hashes. */
  distributions(table: string, places: readonly number[], detail: Detail): string {
    return places.map((place) => this.distributionOf(table, place, detail)).join('\nUNION ALL\n');
  }

  /** Whether a row is an extreme one, and the points of the sampled columns, in the order that samples keep. */
  sample(table: string, plan: SamplePlan): string {
    const { places, longTails, extremeRows, rate, salt } = plan;
    const ranked = longTails.map(
      (i) => `SELECT id, row_number() OVER (ORDER BY v DESC, id) AS rank
        FROM (SELECT rowid AS id, c${i} AS v FROM ${table} WHERE v IS NOT NULL ORDER BY v DESC, id LIMIT ${extremeRows})`,
    );
    const points = this.columns.map(({ type }, i) => (places.has(i) ? point(`c${i}`, type) : 'NULL'));
    const lot = `hash(t.rowid + ${salt})`;
    return `WITH extremes AS (
        SELECT id, min(rank) AS rank FROM (${ranked.join(' UNION ALL ') || 'SELECT -1 AS id, 0 AS rank'}) GROUP BY id),
      drawn AS (
        SELECT t.rowid AS id, rank, ${lot} AS lot FROM ${table} t LEFT JOIN extremes ON t.rowid = extremes.id
        WHERE rank IS NOT NULL OR lot <= ${rate * 2 ** 64}::DOUBLE
        QUALIFY row_number() OVER (PARTITION BY ${['rank IS NULL', ...this.keyNames].join(', ')} ORDER BY lot) <= ${FULL_SAMPLE.uniform})
      SELECT ${this.withKey('rank IS NOT NULL', points)} FROM ${table} t JOIN drawn ON t.rowid = drawn.id ORDER BY rank, lot`;
  }

  /** Everything follows from one count of each value: the most frequent, their running total, and their hashes. */
  private distributionOf(table: string, place: number, { commonValues, buckets, hashes }: Detail): string {
    const { type } = this.columns[place];
    const counts = `SELECT ${[...this.keyNames, `c${place} AS v`].join(', ')}, count(*) AS n FROM ${table} WHERE v IS NOT NULL GROUP BY ALL`;
    const within = this.key.length > 0 ? `PARTITION BY ${this.keyNames.join(', ')}` : '';
    const ranked = `SELECT *, sum(n) OVER (${within} ORDER BY v ROWS UNBOUNDED PRECEDING)::DOUBLE AS upto,
      sum(n) OVER (${within})::DOUBLE AS total FROM (${counts})`;
    const bucket = (rows: string): string => `floor(${buckets} * acos(1 - 2 * (${rows}) / total) / pi())`;
    const isBound = `upto = n OR upto = total OR ${bucket('upto')} > ${bucket('upto - n')}`;
    // The count and the hash make one number to rank by, so that ties fall the same way in every run.
    const top = `max_by({p: ${point('v', type)}, n: n::DOUBLE}, (n << 24) + (hash(v) >> 40)::BIGINT, ${commonValues})`;
    const items = [
      'count(*)',
      ...(scaleOf(type) === 'text' ? ['NULL', top] : [top, 'NULL']),
      isRanged(type) ? `list([${point('v', type)}, n, upto]) FILTER (${isBound})` : 'NULL',
      this.key.length > 0 ? `min((hash(v) >> 32)::UINTEGER, ${hashes + 1})` : 'NULL',
    ];
    return `SELECT ${this.withKey(String(place), items)} FROM (${isRanged(type) ? ranked : counts}) ${this.byPartition}`;
  }

  private withKey(first: string, rest: readonly string[]): string {
    return [...this.key.map(({ type }, i) => exact(`k${i}`, type)), first, ...rest].join(', ');
  }

  private get byPartition(): string {
    return this.key.length > 0 ? `GROUP BY ${this.keyNames.join(', ')}` : '';
  }
}

interface SamplePlan {
  /** The columns to sample, by place. */
  readonly places: ReadonlySet<number>;
  readonly longTails: readonly number[];
  readonly extremeRows: number;
  readonly rate: number;
  readonly salt: number;
}

const nanos = (sql: string, precision: number): string =>
  precision > 6 ? `epoch_ns(${sql})::HUGEINT` : `epoch_us(${sql})::HUGEINT * 1000`;

/** SQL for a value in a form that loses nothing: as Scoria holds it, or for a decimal, as text. */
function exact(sql: string, type: SqlType): string {
  switch (type.kind) {
    case 'DATE':
      return `(${sql} - DATE '1970-01-01')::INTEGER`;
    case 'TIME':
      return `epoch_ms(${sql})::INTEGER`;
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
      return nanos(sql, type.precision);
    case 'DECIMAL':
      return `${sql}::VARCHAR`;
    default:
      return sql;
  }
}

/** SQL for a value's `Point`. */
function point(sql: string, type: SqlType): string {
  if (scaleOf(type) === 'text') return `${sql}::VARCHAR`;
  if (type.kind === 'DATE') return `${exact(sql, type)}::DOUBLE * ${MILLIS_PER_DAY}`;
  if (scaleOf(type) === 'instant') return `epoch_us(${sql}) / 1000`;
  if (type.kind === 'TIME') return `${exact(sql, type)}::DOUBLE`;
  if (type.kind !== 'FLOAT' && type.kind !== 'DOUBLE') return `${sql}::DOUBLE`;
  return `CASE WHEN isfinite(${sql}) THEN ${sql}::DOUBLE + 0 WHEN ${sql} < 0 THEN -${Number.MAX_VALUE} WHEN ${sql} > 0 THEN ${Number.MAX_VALUE} END`;
}
