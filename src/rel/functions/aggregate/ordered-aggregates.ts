import { compareIn, type Direction } from '../../order.ts';
import type { Row } from '../../values/value.ts';
import type { AggregateFunction } from '../function.ts';
import { ARRAY_AGG } from './aggregates.ts';

/** Its arguments are the value and then the sort keys. */
export interface OrderedAggregate extends AggregateFunction {
  readonly directions: readonly Direction[];
}

const known = new Map<string, OrderedAggregate>();

const describe = ({ descending, nullsFirst }: Direction): string =>
  `${descending ? 'DESC' : 'ASC'}${nullsFirst === descending ? `_NULLS_${nullsFirst ? 'FIRST' : 'LAST'}` : ''}`;

/** `ARRAY_AGG(value ORDER BY keys)`. Calls with the same directions share a function, so that they can be equal. */
export function orderedArrayAgg(directions: readonly Direction[]): OrderedAggregate {
  const name = `ARRAY_AGG_BY_${directions.map(describe).join('_')}`;
  const compare = (a: Row, b: Row): number =>
    directions.reduce((sign, direction, i) => sign || compareIn(direction, a[i + 1], b[i + 1]), 0);
  const fn = known.get(name) ?? {
    ...ARRAY_AGG,
    name,
    directions,
    accumulators: undefined,
    resolve: (operands) => ARRAY_AGG.resolve(operands.slice(0, 1)),
    evaluate: (rows, types, type) => ARRAY_AGG.evaluate(rows.toSorted(compare), types, type),
  };
  known.set(name, fn);
  return fn;
}
