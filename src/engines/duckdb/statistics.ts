import type { DuckDBConnection } from '@duckdb/node-api';
import type { SqlType } from '../../rel/types/type.ts';
import { parseValue } from '../../rel/values/text.ts';
import type { Value } from '../../rel/values/value.ts';
import type { Counted } from '../../stats/common-values.ts';
import { detailFor, samplingRate } from '../../stats/detail.ts';
import { histogramOf } from '../../stats/histogram.ts';
import { type Point, scaleOf } from '../../stats/point.ts';
import { sketchOf } from '../../stats/sketch.ts';
import type { TableStatistics } from '../../stats/statistics.ts';
import {
  type AnalysisRequest,
  type ColumnSurvey,
  isRanged,
  isSampled,
  longTailsOf,
  type SampledRow,
  type Survey,
  statisticsOf,
} from '../../stats/survey.ts';
import { partitionName } from '../../stats/update.ts';

import { mix } from '../../support/hash.ts';
import { sum } from '../../support/lists.ts';
import { StatisticsSql } from './statistics-sql.ts';

interface CollectionControl {
  /** Hears of each step as it begins, counted from 0. Throwing stops the work. */
  readonly onStep?: (step: number, steps: number) => void;
}

/**
 * The statistics of a query's rows, for each partition, in four queries however many partitions there are.
 * `relation` is a SELECT of the request's fields, in order and in the DuckDB types that match theirs.
 * It is read once, into a temporary table. Only statistics leave DuckDB; DuckDB's errors are passed on as they are.
 */
export async function collectInDuckDB(
  connection: DuckDBConnection,
  relation: string,
  request: AnalysisRequest,
  control: CollectionControl = {},
): Promise<TableStatistics> {
  return statisticsOf(await new Collection(connection, request, control).survey(relation), request);
}

const STEPS = ['copy', 'figures', 'distributions', 'sample'] as const;

/** DuckDB holds the counts of all a query's columns at once, so a wider table takes another query for each so many. */
const COLUMNS_PER_QUERY = 64;

type Top = readonly { readonly p: Point; readonly n: number }[] | null;
type DistributionRow = [
  place: number,
  ndv: bigint,
  numbers: Top,
  texts: Top,
  steps: [number, number, number][] | null,
  hashes: number[] | null,
];

class Collection {
  static #started = 0;
  private readonly table = `scoria_analyze_${Collection.#started++}`;

  private readonly sql: StatisticsSql;
  private readonly surveys = new Map<string, Survey>();

  constructor(
    private readonly connection: DuckDBConnection,
    private readonly request: AnalysisRequest,
    private readonly control: CollectionControl,
  ) {
    this.sql = new StatisticsSql(request);
  }

  async survey(relation: string): Promise<Survey[]> {
    const rows = this.sql.rowsOf(relation);
    if (this.sql.columns.length === 0) return this.readFigures(`(${rows})`);
    this.begin('copy');
    try {
      await this.connection.run(`CREATE TEMPORARY TABLE ${this.table} AS ${rows}`);
      const surveys = await this.readFigures(this.table);
      await this.readDistributions();
      if (this.request.samples) await this.readSamples(surveys);
      return surveys;
    } finally {
      await this.connection.run(`DROP TABLE IF EXISTS ${this.table}`);
    }
  }

  private async readFigures(source: string): Promise<Survey[]> {
    await this.read<Value[]>('figures', this.sql.figures(source), (values, [count, ...figures]) => {
      const rowCount = Number(count);
      const columns = this.sql.columns.map(({ type }, i) => surveyOf(figures.slice(3 * i, 3 * i + 3), type, rowCount));
      this.surveys.set(partitionName(values), { values, rowCount, columns, extremeRows: [], uniformRows: [] });
    });
    return [...this.surveys.values()];
  }

  private async readDistributions(): Promise<void> {
    const detail = detailFor(this.surveys.size);
    const places = [...this.sql.columns.keys()].filter((place) => scaleOf(this.sql.columns[place].type));
    for (let start = 0; start < places.length; start += COLUMNS_PER_QUERY) {
      const sql = this.sql.distributions(this.table, places.slice(start, start + COLUMNS_PER_QUERY), detail);
      await this.read<DistributionRow>('distributions', sql, (values, [place, ndv, numbers, texts, steps, hashes]) => {
        const column = this.surveyAt(values).columns[place];
        column.ndv = Number(ndv);
        column.top = (numbers ?? texts)?.map(({ p, n }): Counted => [p, n]);
        column.histogram = histogramOf(steps?.sort((a, b) => a[2] - b[2]) ?? []);
        column.sketch = hashes ? sketchOf('duckdb', hashes, detail.hashes) : undefined;
      });
    }
  }

  private async readSamples(surveys: readonly Survey[]): Promise<void> {
    const rows = sum(surveys, ({ rowCount }) => rowCount);
    const places = new Set(
      [...this.sql.columns.keys()].filter((place) => isSampled(this.sql.columns[place].type, place, surveys)),
    );
    const tails = longTailsOf(surveys);
    // The row count goes into the seed, or tables would be sampled at the same places.
    const salt = mix(mix(this.request.seed ?? 0, 1), rows);
    const plan = { places, longTails: tails.places, extremeRows: tails.rows, rate: samplingRate(rows), salt };
    await this.read<[boolean, ...SampledRow]>(
      'sample',
      this.sql.sample(this.table, plan),
      (values, [isExtreme, ...row]) => {
        this.surveyAt(values)[isExtreme ? 'extremeRows' : 'uniformRows'].push(row);
      },
    );
  }

  /** Reads a query's rows a chunk at a time, each split into its partition's values and the rest. */
  private async read<Rest>(
    step: (typeof STEPS)[number],
    sql: string,
    take: (values: Value[], rest: Rest) => void,
  ): Promise<void> {
    this.begin(step);
    const result = await this.connection.run(sql);
    for await (const rows of result.yieldRowsJs()) {
      for (const row of rows)
        take(
          this.sql.key.map(({ type }, i) => readExact(row[i] as Value, type)),
          row.slice(this.sql.key.length) as Rest,
        );
    }
  }

  private begin(step: (typeof STEPS)[number]): void {
    this.control.onStep?.(STEPS.indexOf(step), STEPS.length);
  }

  private surveyAt(values: readonly Value[]): Survey {
    const survey = this.surveys.get(partitionName(values));
    if (!survey) throw new Error(`Partition ${partitionName(values)} was not counted`);
    return survey;
  }
}

function surveyOf([count, first, second]: readonly Value[], type: SqlType, rowCount: number): ColumnSurvey {
  const nullCount = rowCount - Number(count);
  if (first === null) return { nullCount };
  return isRanged(type)
    ? { nullCount, min: readExact(first, type), max: readExact(second, type) }
    : { nullCount, avgLen: Number(first), maxLen: Number(second) };
}

/** Reads a value in the exact form that the queries give it. */
const readExact = (exact: Value, type: SqlType): Value =>
  type.kind === 'DECIMAL' && typeof exact === 'string' ? (parseValue(exact, type) ?? null) : exact;
