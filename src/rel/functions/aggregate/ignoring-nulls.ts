// What functions become with IGNORE NULLS and OVER.

import type { AggregateFunction, WindowFunction } from '../function.ts';
import { ARRAY_AGG } from './aggregates.ts';
import { LAG, LEAD } from './windows.ts';

const nameOf = ({ name }: AggregateFunction | WindowFunction): string => `${name}_IGNORE_NULLS`;

/** The offset counts only the rows that have a value. */
const skipping = (fn: WindowFunction, direction: 1 | -1): WindowFunction => ({
  ...fn,
  name: nameOf(fn),
  evaluatePartition({ rows }) {
    const values = rows.map(([value]) => value).filter((value) => value !== null);
    let seen = 0;
    return rows.map(([value, offset = 1, fallback = null]) => {
      const before = seen;
      if (value !== null) seen++;
      if (offset === null) return null;
      const steps = direction * Number(offset);
      return steps === 0 ? value : (values[steps < 0 ? before + steps : seen + steps - 1] ?? fallback);
    });
  },
});

export const LAG_IGNORE_NULLS = skipping(LAG, -1);
export const LEAD_IGNORE_NULLS = skipping(LEAD, 1);

export const ARRAY_AGG_IGNORE_NULLS: AggregateFunction = {
  ...ARRAY_AGG,
  name: nameOf(ARRAY_AGG),
  ignoresNulls: true,
  evaluate: (rows, ...types) =>
    ARRAY_AGG.evaluate(
      rows.filter(([value]) => value !== null),
      ...types,
    ),
};

/** For LAG, LEAD or ARRAY_AGG. */
export const ignoringNulls = (fn: AggregateFunction | WindowFunction): AggregateFunction | WindowFunction =>
  fn === LAG ? LAG_IGNORE_NULLS : fn === LEAD ? LEAD_IGNORE_NULLS : ARRAY_AGG_IGNORE_NULLS;
