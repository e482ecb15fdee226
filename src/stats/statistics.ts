import type { Map as ImmutableMap } from 'immutable';
import type { Row, Value } from '../rel/values/value.ts';
import type { CommonValues } from './common-values.ts';
import type { Histogram } from './histogram.ts';
import type { SampledColumn } from './sample.ts';
import type { DistinctSketch } from './sketch.ts';

/** What is known of a column. Any part may be missing. The first eight are Flink's figures. */
export interface ColumnStatistics {
  /** The number of distinct values, NULL aside. */
  readonly ndv?: number;
  readonly nullCount?: number;
  readonly avgLen?: number;
  readonly maxLen?: number;
  readonly min?: Value;
  readonly max?: Value;
  readonly trueCount?: number;
  readonly falseCount?: number;
  /** The rows that these counts were taken from. The table's own count may have been changed since. */
  readonly rowCount?: number;
  readonly common?: CommonValues;
  readonly histogram?: Histogram;
  readonly sketch?: DistinctSketch;
  readonly sample?: SampledColumn;
}

/** What is known of some rows: a table's or a partition's. */
export interface Statistics {
  readonly rowCount?: number;
  /** By column name. */
  readonly columns?: ImmutableMap<string, ColumnStatistics>;
}

export interface PartitionStatistics extends Statistics {
  /** A value for each column of the table's partition key. */
  readonly values: Row;
}

/** A partitioned table needs no figures of its own: those it lacks are merged from its partitions'. */
export interface TableStatistics extends Statistics {
  readonly partitions?: readonly PartitionStatistics[];
}
