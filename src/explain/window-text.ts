import type { TimeWindow, Windowing } from '../rel/time.ts';
import type { ExprPrinter } from './expressions.ts';

const UNITS = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
] as const;

/** In the largest unit that divides it. */
function lengthText(millis: number): string {
  const [unit, size] = UNITS.find(([, each]) => millis % each === 0) ?? ['ms', 1];
  return `${millis / size} ${unit}`;
}

function lengthsOf({ kind, size, step, offset }: TimeWindow): string[] {
  const lengths = {
    TUMBLE: { size },
    HOP: { size, slide: step },
    CUMULATE: { max_size: size, step },
    SESSION: { gap: size },
  }[kind];
  return Object.entries(offset === 0 ? lengths : { ...lengths, offset }).map(
    ([name, millis]) => `${name}=[${lengthText(millis)}]`,
  );
}

/** `TUMBLE(time_col=[ts], size=[10 min])`. `source` replaces the term that says where the windows come from. */
export function windowingText(windowing: Windowing, print: ExprPrinter, source?: string): string {
  const [columns, partition] =
    'time' in windowing
      ? [`time_col=[${print.column(windowing.time)}]`, print.list(windowing.partition)]
      : [`win_start=[${print.column(windowing.start)}], win_end=[${print.column(windowing.end)}]`];
  const terms = [
    source ?? columns,
    ...lengthsOf(windowing.window),
    ...(partition ? [`partition keys=[${partition}]`] : []),
  ];
  return `${windowing.window.kind}(${terms.join(', ')})`;
}
