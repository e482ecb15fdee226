import type { WindowTableFunction } from '../rel/logical/index.ts';
import type { TimeWindow, WindowProperty } from '../rel/time.ts';
import { floorMod, fromMillis, NANOS_PER_MILLI, truncateTimestamp } from '../rel/values/datetime.ts';
import type { Row, Value } from '../rel/values/value.ts';
import { toInstant, toLocal, type Zoned } from '../rel/values/zones.ts';
import { fail } from '../support/error.ts';
import { byHash, positionsOf, type Relation } from './relation.ts';
import type { Scope } from './scope.ts';

/** In milliseconds on the session's clock. The end is not in the window. */
type Bounds = readonly [start: number, end: number];

const MOST_WINDOWS_A_ROW = 1_000_000;

/** Each row that has a time, once for each of its windows, with the window's properties. */
export function timeWindowRows(
  input: Relation,
  { windowing, properties }: Pick<WindowTableFunction, 'windowing' | 'properties'>,
  { world: { runtime } }: Scope,
): Row[] {
  const { window, time, partition } = windowing;
  const [position] = positionsOf([time], input.columns);
  const timeOf = (row: Row): number => {
    const value = row[position] as bigint;
    const local = time.type.kind === 'TIMESTAMP_LTZ' ? toLocal(value, runtime) : value;
    return Number(truncateTimestamp(local, 3) / NANOS_PER_MILLI);
  };
  const within = (row: Row, bounds: Bounds): Row =>
    row.concat(properties.map((property) => propertyOf(bounds, property, runtime)));
  const rows = input.rows.filter((row) => row[position] !== null);
  if (window.kind !== 'SESSION') {
    return rows.flatMap((row) => windowsAt(timeOf(row), window).map((bounds) => within(row, bounds)));
  }
  return byHash({ columns: input.columns, rows }, partition).flatMap((group) => {
    const sessions = sessionsOf(group.map(timeOf), window.size);
    return group.map((row, i) => within(row, sessions[i]));
  });
}

function windowsAt(time: number, { kind, size, step, offset }: TimeWindow): Bounds[] {
  if (size / step > MOST_WINDOWS_A_ROW)
    fail('LIMIT_EXCEEDED', `${kind} would put a row in more than ${MOST_WINDOWS_A_ROW} windows`);
  const floor = (length: number): number => time - floorMod(time - offset, length);
  const windows: Bounds[] = [];
  if (kind === 'CUMULATE') {
    for (let end = floor(step) + step; end <= floor(size) + size; end += step) windows.push([floor(size), end]);
    return windows;
  }
  for (let start = floor(step); start + size > time; start -= step) windows.push([start, start + size]);
  return windows.reverse();
}

/** The session of each time. As in Flink, two that only touch are one. */
function sessionsOf(times: readonly number[], gap: number): Bounds[] {
  const sessions: Bounds[] = new Array(times.length);
  let open: [number, number] | undefined;
  for (const i of [...times.keys()].sort((a, b) => times[a] - times[b])) {
    if (!open || times[i] > open[1]) open = [times[i], times[i]];
    open[1] = times[i] + gap;
    sessions[i] = open;
  }
  return sessions;
}

function propertyOf([start, end]: Bounds, { role, column }: WindowProperty, zone: Zoned): Value {
  const bound = fromMillis(role === 'start' ? start : end);
  const value = column.type.kind === 'TIMESTAMP_LTZ' ? toInstant(bound, zone) : bound;
  return role === 'start' || role === 'end' ? value : value - NANOS_PER_MILLI;
}
