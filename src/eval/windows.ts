import { DENSE_RANK, RANK } from '../rel/functions/aggregate/windows.ts';
import { type AggregateFunction, isWindowFunction, type WindowPartition } from '../rel/functions/function.ts';
import type { Window, WindowCall } from '../rel/logical/index.ts';
import type { Row, Value } from '../rel/values/value.ts';
import { type Extent, framesOf } from './frames.ts';
import { byAdjacency, comparatorOf, distinctRows, type Relation, runsOf } from './relation.ts';
import type { Scope } from './scope.ts';

/** Takes rows sorted by the partition and then the order, and adds the results of the calls to each. */
export function windowRows(
  input: Relation,
  { partition, order, calls }: Pick<Window, 'partition' | 'order' | 'calls'>,
  scope: Scope,
): Row[] {
  const { columns } = input;
  const compare = comparatorOf(order, columns);
  const argumentsOf = calls.map((call) => scope.projection(call.args, columns));
  const tiesMatter = calls.some(tellsPeersApart);
  return byAdjacency(input, partition).flatMap((group) => {
    const runs = runsOf(group, compare).map((tied) => (tiesMatter ? scope.breakTie(tied) : tied));
    const rows = runs.flat();
    const peers = extentsOf(runs);
    const results = calls.map((call, i) => {
      const args = rows.map(argumentsOf[i]);
      if (isWindowFunction(call.fn)) return call.fn.evaluatePartition({ rows: args, peers });
      return aggregateFrames(call, call.fn, args, framesOf(call.frame, { columns, rows }, order, peers));
    });
    return rows.map((row, i) => row.concat(results.map((values) => values[i])));
  });
}

function tellsPeersApart({ fn, frame: { unit, start, end } }: WindowCall): boolean {
  if (isWindowFunction(fn)) return fn !== RANK && fn !== DENSE_RANK;
  return fn.orderSensitive || (unit === 'ROWS' && (start.kind !== 'unbounded' || end.kind !== 'unbounded'));
}

function extentsOf(runs: readonly (readonly Row[])[]): WindowPartition['peers'] {
  let end = 0;
  return runs.flatMap((run) => {
    const extent: Extent = [end, end + run.length];
    end += run.length;
    return run.map(() => extent);
  });
}

/** A frame that only extends the one before is rolled up from it, so that running totals are not quadratic. */
function aggregateFrames(
  { args, column: { type }, distinct }: WindowCall,
  fn: AggregateFunction,
  rows: readonly Row[],
  frames: readonly Extent[],
): Value[] {
  const types = args.map((arg) => arg.type);
  const over = (start: number, end: number): Value => {
    const frame = rows.slice(start, end);
    return fn.evaluate(distinct ? distinctRows(frame) : frame, types, type);
  };
  const rollup = distinct ? undefined : fn.rollup?.();
  let value: Value = null;
  return frames.map(([start, end], i) => {
    const grown = i > 0 && frames[i - 1][0] === start ? frames[i - 1][1] : undefined;
    if (grown === end) return value;
    const canRollUp = rollup && grown !== undefined && start < grown && grown < end;
    value = canRollUp ? rollup.evaluate([[value], [over(grown, end)]], [type], type) : over(start, end);
    return value;
  });
}
