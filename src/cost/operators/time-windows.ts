// A window's bounds are its rows' time, truncated. HOP and CUMULATE are several such truncations at once.
import { type Call, type Column, call } from '../../rel/expr/expr.ts';
import { firstType, scalar } from '../../rel/functions/define.ts';
import { anyTimestamp } from '../../rel/functions/params.ts';
import type { WindowAggregate, WindowTableFunction } from '../../rel/logical/index.ts';
import type { TimeWindow, WindowsByTime } from '../../rel/time.ts';
import { pointOf, valueAt } from '../../stats/point.ts';
import { distinctResults } from '../conditions/expressions.ts';
import type { Profile } from '../profile.ts';
import { shapeOf } from '../tables/shapes.ts';
import { DerivedProfile } from './derived-profile.ts';
import { withComputed } from './projections.ts';

/** A bound of the tumbling window of the same size that a row is in. */
function boundOf({ window: { size, offset }, time }: WindowsByTime, isStart: boolean): Call {
  const { type } = time;
  const truncate = scalar('WINDOW', [anyTimestamp], firstType, (value) =>
    valueAt(size * (Math.floor((Number(pointOf(value, type)) - offset) / size) + +!isStart) + offset, type),
  );
  return call(truncate, [time], type);
}

/** How many windows there are for each tumbling one. */
const phasesOf = ({ size, step }: TimeWindow): number => size / step;

/** A row starts a session if the one before it in its partition is more than the gap away. Rows come at random. */
function sessionsIn({ window, time }: WindowsByTime, keys: readonly Column[], input: Profile): number | undefined {
  const [ends, groups] = [shapeOf(input.column(time))?.ends, keys.length > 0 ? input.distinct(keys) : 1];
  if (!ends || groups === undefined) return undefined;
  const meanGap = ((Number(ends[1]) - Number(ends[0])) * groups) / input.rows;
  return groups + (input.rows - groups) * (Math.exp(-window.size / meanGap) || 0);
}

export function windowedGroups({ spec: { windowing, keys } }: WindowAggregate, input: Profile): number | undefined {
  if (!('time' in windowing)) return input.distinct([...keys, windowing.start, windowing.end]);
  if (windowing.window.kind === 'SESSION') return sessionsIn(windowing, keys, input);
  const tumbling = distinctResults([...keys, boundOf(windowing, true)], input);
  return tumbling && tumbling * phasesOf(windowing.window);
}

export function ofWindowTable({ windowing, properties, columnSet }: WindowTableFunction, input: Profile): Profile {
  const { window, partition } = windowing;
  const items = properties.map(({ role, column }) => ({ column, expr: boundOf(windowing, role === 'start') }));
  const tumbling = withComputed(input, items);
  if (window.kind === 'TUMBLE') return tumbling;
  const isCumulative = window.kind === 'CUMULATE';
  const phases = phasesOf(window);
  const factorOf = ({ id }: Column): number =>
    properties.some(({ role, column }) => column.id === id && !(isCumulative && role === 'start')) ? phases : 1;
  const isSession = (columns: readonly Column[]): boolean =>
    window.kind === 'SESSION' && columns.some((column) => !input.columns.has(column));
  return new DerivedProfile({
    rows: input.rows * (isCumulative ? (phases + 1) / 2 : phases),
    columns: columnSet,
    column: (column) => {
      const estimate = tumbling.column(column);
      const factor = isSession([column]) ? input.rows : factorOf(column);
      return factor === 1
        ? estimate
        : { ...estimate, distinct: estimate.distinct * factor, domain: estimate.domain * factor };
    },
    distinct: (columns) => {
      if (isSession(columns)) return sessionsIn(windowing, partition, input);
      const count = tumbling.distinct(columns);
      return count && count * Math.max(...columns.map(factorOf));
    },
  });
}
