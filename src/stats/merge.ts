import { Map as ImmutableMap } from 'immutable';
import { compareValues, type Value } from '../rel/values/value.ts';
import { sameItems, sum } from '../support/lists.ts';
import { commonValuesOf, mergeCounts } from './common-values.ts';
import { FULL_DETAIL, FULL_SAMPLE } from './detail.ts';
import { coarsen, mergeHistograms } from './histogram.ts';
import { combineSamples, type Draw, evenTakes, type SampledColumn } from './sample.ts';
import { distinctIn, mergeSketches } from './sketch.ts';
import type { ColumnStatistics, Statistics, TableStatistics } from './statistics.ts';

type Parts = readonly ColumnStatistics[];

/** The statistics of several partitions together. Each column is merged when it is first asked for. */
export class MergedStatistics {
  /** A partition that was never counted is taken to be as large as the others are on average. */
  readonly rowCount: number | undefined;
  private readonly columns = new Map<string, ColumnStatistics | undefined>();
  private readonly draws: { readonly from: readonly Draw[]; readonly takes: readonly Draw[]; readonly draw: Draw }[] =
    [];

  constructor(private readonly partitions: readonly Statistics[]) {
    const counts = partitions.map(({ rowCount }) => rowCount).filter((count) => count !== undefined);
    this.rowCount =
      counts.length === 0 ? undefined : Math.round((sum(counts, Number) * partitions.length) / counts.length);
  }

  column(name: string): ColumnStatistics | undefined {
    if (!this.columns.has(name)) this.columns.set(name, this.merge(name));
    return this.columns.get(name);
  }

  private merge(name: string): ColumnStatistics | undefined {
    const parts = this.partitions.flatMap(({ columns, rowCount }) => {
      const part = columns?.get(name);
      return part ? [part.rowCount === undefined ? { ...part, rowCount } : part] : [];
    });
    if (parts.length <= 1) return parts[0];
    const filled = parts.filter((part) => !hasNoValues(part));
    const sketches = ofAll(filled, 'sketch');
    const sketch = sketches && mergeSketches(sketches, FULL_DETAIL.hashes);
    const histograms = ofAll(filled, 'histogram');
    const figures = mergeFigures(parts, filled);
    return {
      ...figures,
      ...mergeValues(filled, sketch && distinctIn(sketch)),
      histogram: histograms && coarsen(mergeHistograms(histograms), FULL_DETAIL.buckets),
      sample: this.mergeSamples(parts.filter(({ rowCount }) => rowCount !== 0)),
    };
  }

  /** Columns that were drawn together in every partition share a draw here too. */
  private mergeSamples(parts: Parts): SampledColumn | undefined {
    const [samples, rows] = [ofAll(parts, 'sample'), ofAll(parts, 'rowCount')];
    if (!samples || !rows) return undefined;
    const from = samples.map(({ draw }) => draw);
    let merged = this.draws.find((known) => sameItems(known.from, from));
    if (!merged) {
      const takes = evenTakes(from, rows, FULL_SAMPLE);
      const draw = { extreme: sum(takes, (take) => take.extreme), uniform: sum(takes, (take) => take.uniform) };
      merged = { from, takes, draw };
      this.draws.push(merged);
    }
    return combineSamples(merged.draw, samples, merged.takes);
  }
}

const hasNoValues = (part: ColumnStatistics): boolean => part.ndv === 0 || part.rowCount === (part.nullCount ?? 0);

const valueRows = ({ rowCount = 1, nullCount = 0 }: ColumnStatistics): number => rowCount - nullCount;

/** One figure of every part, unless some part lacks it. */
function ofAll<K extends keyof ColumnStatistics>(parts: Parts, key: K): NonNullable<ColumnStatistics[K]>[] | undefined {
  const figures = parts.map((part) => part[key]).filter((figure) => figure !== undefined && figure !== null);
  return figures.length === parts.length && parts.length > 0 ? figures : undefined;
}

const add = (a: number, b: number): number => a + b;
const least = <T extends Value>(a: T, b: T): T => (compareValues(a, b) <= 0 ? a : b);
const greatest = <T extends Value>(a: T, b: T): T => (compareValues(a, b) >= 0 ? a : b);

function mergeFigures(parts: Parts, filled: Parts): ColumnStatistics {
  const totalLength = ofAll(filled, 'avgLen')?.reduce((total, length, i) => total + length * valueRows(filled[i]), 0);
  return {
    rowCount: ofAll(parts, 'rowCount')?.reduce(add),
    nullCount: ofAll(parts, 'nullCount')?.reduce(add),
    trueCount: ofAll(parts, 'trueCount')?.reduce(add),
    falseCount: ofAll(parts, 'falseCount')?.reduce(add),
    avgLen: totalLength && totalLength / sum(filled, valueRows),
    maxLen: ofAll(filled, 'maxLen')?.reduce(greatest),
    min: ofAll(filled, 'min')?.reduce(least),
    max: ofAll(filled, 'max')?.reduce(greatest),
  };
}

/** The distinct count lies between the largest part's and the sum. Without sketches it is taken to be the former. */
function mergeValues(filled: Parts, sketched: number | undefined): Pick<ColumnStatistics, 'ndv' | 'common'> {
  if (filled.length === 0) return { ndv: 0 };
  const counts = ofAll(filled, 'ndv');
  if (!counts) return {};
  const listed = mergeCounts(filled.flatMap(({ common }) => common ?? []));
  const isAllListed = filled.every(({ common, ndv }) => common?.points.length === ndv);
  const atLeast = Math.max(counts.reduce(greatest), listed.length);
  const ndv = isAllListed ? listed.length : Math.round(Math.min(counts.reduce(add), Math.max(atLeast, sketched ?? 0)));
  const top = isAllListed || listed.length < ndv ? listed : [];
  return { ndv, common: commonValuesOf(top, ndv, sum(filled, valueRows), FULL_DETAIL.commonValues) };
}

/** A table's own figures, with those it lacks merged from its partitions'. */
export function summaryOf(statistics: TableStatistics): Statistics {
  const { rowCount, columns = ImmutableMap<string, ColumnStatistics>(), partitions } = statistics;
  if (!partitions) return statistics;
  const merged = new MergedStatistics(partitions);
  const names = new Set(partitions.flatMap((partition) => [...(partition.columns?.keys() ?? [])]));
  const mergedColumns = ImmutableMap(
    [...names].map((name): [string, ColumnStatistics] => [name, merged.column(name) ?? {}]),
  );
  return {
    rowCount: rowCount ?? (partitions.length === 0 ? 0 : merged.rowCount),
    columns: mergedColumns.merge(columns),
  };
}
