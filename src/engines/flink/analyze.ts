import { Map as ImmutableMap } from 'immutable';
import type { Analysis, EngineContext } from '../../environment/engine.ts';
import { withPartitions } from '../../environment/statements/analyze.ts';
import { constant } from '../../export/flink/literals.ts';
import { LOCAL_TIME_ZONE } from '../../options/session.ts';
import { BIGINT, DOUBLE, type Field, type SqlType } from '../../rel/types/type.ts';
import type { Row, Value } from '../../rel/values/value.ts';
import { scaleOf } from '../../stats/point.ts';
import type { ColumnStatistics, PartitionStatistics, TableStatistics } from '../../stats/statistics.ts';
import { isRanged } from '../../stats/survey.ts';
import { fail } from '../../support/error.ts';
import { quoteName } from '../../support/text.ts';
import { batchProperties, type Cluster } from './cluster.ts';
import { declaration, fullName, isOnCluster } from './tables.ts';
import { checkSendable, losesFraction, readRow } from './values.ts';

type Figure = 'nullCount' | 'ndv' | 'min' | 'max' | 'avgLen' | 'maxLen' | 'trueCount' | 'falseCount';

type Aggregate = readonly [figure: Figure, sql: string, type: SqlType];

const countOf = (condition: string): string => `COUNT(*) FILTER (WHERE ${condition})`;

/** Each type gets the figures that Flink's own ANALYZE collects for it. */
function aggregatesOf({ name, type }: Field): Aggregate[] {
  const [column, scale] = [quoteName(name), scaleOf(type)];
  const nulls: Aggregate = ['nullCount', `COUNT(*) - COUNT(${column})`, BIGINT];
  if (!scale) return [nulls];
  if (scale === 'truth')
    return [
      nulls,
      ['trueCount', countOf(`${column} IS TRUE`), BIGINT],
      ['falseCount', countOf(`${column} IS FALSE`), BIGINT],
    ];
  // Flink's sketch takes no CHAR, and cannot tell apart timestamps within one millisecond.
  const asText = scale === 'text' || (scale === 'instant' && 'precision' in type && type.precision > 3);
  const ndv: Aggregate = ['ndv', `APPROX_COUNT_DISTINCT(${asText ? `CAST(${column} AS STRING)` : column})`, BIGINT];
  if (losesFraction(type)) return [nulls, ndv];
  if (isRanged(type)) return [nulls, ndv, ['min', `MIN(${column})`, type], ['max', `MAX(${column})`, type]];
  const length = `CHAR_LENGTH(${column})`;
  return [nulls, ndv, ['avgLen', `AVG(CAST(${length} AS DOUBLE))`, DOUBLE], ['maxLen', `MAX(${length})`, BIGINT]];
}

/** One aggregate query gives a row of figures for each partition. No row of the table leaves the cluster. */
export async function analyzeOn(
  cluster: Cluster,
  analysis: Analysis,
  context: EngineContext,
): Promise<TableStatistics> {
  const { table, fields, partitionKey, partition, columns } = analysis;
  const key = partitionKey.map((field) => fields[field]);
  const [keyNames, keyTypes] = [key.map(({ name }) => quoteName(name)), key.map(({ type }) => type)];
  keyTypes.forEach(checkSendable);
  const aggregates = columns.map((field) => aggregatesOf(fields[field]));
  const tests = partition.flatMap((value, i) =>
    value === undefined ? [] : `${keyNames[i]} ${value === null ? 'IS NULL' : `= ${constant(value, keyTypes[i])}`}`,
  );
  const from = `FROM ${fullName(table.path)}`;
  const survey = [
    `SELECT ${[...keyNames, 'COUNT(*)', ...aggregates.flat().map(([, sql]) => sql)].join(', ')} ${from}`,
    tests.length > 0 ? ` WHERE ${tests.join(' AND ')}` : '',
    key.length > 0 ? ` GROUP BY ${keyNames.join(', ')}` : '',
  ].join('');

  const zone = { timeZone: context.options.get(LOCAL_TIME_ZONE) };
  const work = {
    ...context,
    task: `analyzing ${table.path[2]} on Flink`,
    properties: batchProperties(context.options),
  };
  return cluster.inSession(work, async (execute) => {
    const query = async (sql: string, types: readonly SqlType[]): Promise<Row[]> =>
      (await execute(sql)).map((row) => readRow(row, types, zone));
    if (!isOnCluster(table)) await execute(declaration(table));
    const rows = await query(survey, [...keyTypes, BIGINT, ...aggregates.flat().map(([, , type]) => type)]);
    const partitions = rows.map((row) => statisticsOf(row, aggregates, analysis));
    if (key.length > 0) {
      const existing = tests.length > 0 ? await query(`SELECT DISTINCT ${keyNames.join(', ')} ${from}`, keyTypes) : [];
      return withPartitions({ partitions }, existing, analysis);
    }
    if (rows.length !== 1) fail('ENGINE', `Flink gives ${rows.length} rows of statistics, not one`);
    return { rowCount: partitions[0].rowCount, columns: partitions[0].columns };
  });
}

function statisticsOf(
  row: Row,
  aggregates: readonly (readonly Aggregate[])[],
  analysis: Analysis,
): PartitionStatistics {
  const { table, fields, partitionKey, columns } = analysis;
  const rest = [...row];
  const [values, rowCount] = [rest.splice(0, partitionKey.length), Number(rest.shift())];
  const entries = columns.map((field, i): [string, ColumnStatistics] => {
    const found = rest.splice(0, aggregates[i].length);
    const figures = aggregates[i].flatMap(([figure], j): [Figure, Value][] =>
      found[j] === null ? [] : [[figure, figure === 'min' || figure === 'max' ? found[j] : Number(found[j])]],
    );
    const isKey = table.primaryKey.length === 1 && table.primaryKey[0] === field;
    return [fields[field].name, withSoundNdv({ ...Object.fromEntries(figures), rowCount }, isKey)];
  });
  return { values, rowCount, columns: ImmutableMap(entries) };
}

/** The distinct count is approximate, but the number of values bounds it, and a key settles it. */
function withSoundNdv(column: ColumnStatistics, isKey: boolean): ColumnStatistics {
  const { ndv, rowCount = 0, nullCount = 0 } = column;
  const values = rowCount - nullCount;
  return ndv === undefined ? column : { ...column, ndv: isKey ? values : Math.min(Math.max(ndv, 1), values) };
}
