import { Column, type Expr } from './expr/expr.ts';
import { withoutAttribute } from './types/families.ts';
import type { SqlType, TimeType } from './types/type.ts';

export type TimeAttribute = NonNullable<TimeType['attribute']>;

/**
 * As bound, this is what Flink declares, which also holds for `ts + INTERVAL '1' HOUR` or after a join.
 * Once the pass ResolveTime has run, it holds only for columns by which the stream really advances.
 */
export const timeAttributeOf = ({ type }: Expr): TimeAttribute | undefined =>
  'attribute' in type ? type.attribute : undefined;

export const isTimeAttribute = (type: SqlType): boolean => 'attribute' in type && type.attribute !== undefined;

/** The same column, as a plain timestamp. */
export const asPlainTime = ({ id, name, type }: Column): Column => new Column(id, name, withoutAttribute(type));

/** How time is cut into windows. Lengths are in milliseconds. */
export interface TimeWindow {
  readonly kind: 'TUMBLE' | 'HOP' | 'CUMULATE' | 'SESSION';
  /** For CUMULATE, the largest size; for SESSION, the gap. */
  readonly size: number;
  /** The time between the ends of two windows: the slide of HOP, the step of CUMULATE, and otherwise the size. */
  readonly step: number;
  readonly offset: number;
  readonly isProctime: boolean;
}

/** Windows that rows are yet to be put in, by their time. Each partition has its own sessions. */
export interface WindowsByTime {
  readonly window: TimeWindow;
  readonly time: Column;
  readonly partition: readonly Column[];
}

/** Windows whose bounds the rows already carry. */
export interface AttachedWindows {
  readonly window: TimeWindow;
  readonly start: Column;
  readonly end: Column;
}

export type Windowing = WindowsByTime | AttachedWindows;

/** A column that describes a row's window. A rowtime is the window's last millisecond. */
export interface WindowProperty {
  readonly role: 'start' | 'end' | 'rowtime' | 'proctime';
  readonly column: Column;
}

export function mapWindowing<W extends Windowing>(windowing: W, read: (column: Column) => Column): W {
  return 'time' in windowing
    ? { ...windowing, time: read(windowing.time), partition: windowing.partition.map(read) }
    : { ...windowing, start: read(windowing.start), end: read(windowing.end) };
}
