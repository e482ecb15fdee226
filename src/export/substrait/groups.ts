// The operators that call aggregate and window functions.

import { isWindowFunction } from '../../rel/functions/function.ts';
import type { FrameBound, WindowCall } from '../../rel/logical/index.ts';
import { WHOLE_PARTITION } from '../../rel/logical/ordered.ts';
import type { AggregateSpec, PhysicalNodeOf } from '../../rel/physical/index.ts';
import { isInteger } from '../../rel/types/families.ts';
import { BIGINT, type Typed } from '../../rel/types/type.ts';
import { getOrAdd } from '../../support/cache.ts';
import { unsupported } from '../../support/error.ts';
import { type Apply, groupCall } from './aggregates.ts';
import { over, projected, type Relation, read, relation, type Slot, slotOf, sortFields } from './relation.ts';
import { type Functions, fieldTerm, literalTerm, type Term } from './terms.ts';
import { type Message, refuse } from './types.ts';

/** The calls that one relation makes, each once. Their results follow the fields that it has anyway. */
class Measures {
  readonly messages: Message[] = [];
  private readonly known = new Map<string, Term>();

  constructor(
    private readonly functions: Functions,
    readonly slots: Slot[],
  ) {}

  applier(distinct: boolean, wrap: (call: Message) => Message): Apply {
    const invocation = `AGGREGATION_INVOCATION_${distinct ? 'DISTINCT' : 'ALL'}`;
    return (id, args, result: Typed, options) => {
      const call = this.functions.invocation(id, args, result, options);
      const message = wrap({ ...call, phase: 'AGGREGATION_PHASE_INITIAL_TO_RESULT', invocation });
      return getOrAdd(this.known, JSON.stringify(message), () => {
        this.messages.push(message);
        return fieldTerm(this.slots.push(slotOf(-1, result)) - 1, result);
      });
    };
  }
}

export function aggregated(input: Relation, { keys, calls }: AggregateSpec, functions: Functions): Relation {
  const grouped = keys.map((key) => read(input, key));
  const measures = new Measures(
    functions,
    grouped.map((term, i) => slotOf(keys[i].id, term)),
  );
  const results = calls.map((call) => {
    const filter = call.filter && { filter: read(input, call.filter).json };
    const apply = measures.applier(call.distinct, (measure) => ({ measure, ...filter }));
    return groupCall(
      call,
      call.args.map((arg) => read(input, arg)),
      apply,
      functions,
    );
  });
  // An aggregate must compute something.
  if (measures.slots.length === 0)
    measures.applier(false, (measure) => ({ measure }))('aggregate_generic/count:', [], {
      type: BIGINT,
      nullable: false,
    });
  const aggregate = {
    input: input.json,
    groupingExpressions: grouped.map(({ json }) => json),
    groupings: [{ expressionReferences: [...keys.keys()] }],
    measures: measures.messages,
  };
  const rows = relation({ aggregate }, measures.slots, input);
  return projected(
    rows,
    [...keys, ...calls.map(({ column }) => column)],
    [...keys.map((key) => read(rows, key)), ...results],
  );
}

function boundOf(bound: FrameBound): Message {
  if (!('distance' in bound)) return bound.kind === 'current' ? { currentRow: {} } : { unbounded: {} };
  const { type, value } = bound.distance;
  if (!isInteger(type)) refuse('a window frame whose distance is not an integer');
  return Number(value) === 0 ? { currentRow: {} } : { [bound.kind]: { offset: String(value) } };
}

type Windowing = Pick<PhysicalNodeOf<'OverAggregate'>, 'partition' | 'order' | 'calls'>;

export function windowed(input: Relation, { partition, order, calls }: Windowing, functions: Functions): Relation {
  const measures = new Measures(functions, [...input.slots]);
  const window = { partitions: partition.map((column) => read(input, column).json), sorts: sortFields(input, order) };
  const results = calls.map((call: WindowCall) => {
    const isWhole = isWindowFunction(call.fn) || (order.length === 0 && call.frame.unit === 'RANGE');
    const { unit, start, end } = isWhole ? WHOLE_PARTITION : call.frame;
    // DataFusion takes such a distance for UNBOUNDED, and gives wrong rows.
    if (functions.isPortable && unit === 'RANGE' && ('distance' in start || 'distance' in end))
      unsupported('RANGE with a distance in portable Substrait', undefined, 'pass { portable: false }');
    const frame = { boundsType: `BOUNDS_TYPE_${unit}`, lowerBound: boundOf(start), upperBound: boundOf(end) };
    const apply = measures.applier(call.distinct, (each) => ({ windowFunction: { ...each, ...window, ...frame } }));
    const args = call.args.map((arg) =>
      arg.kind === 'Column' ? read(input, arg) : arg.kind === 'Literal' ? literalTerm(arg) : refuse('a parameter'),
    );
    return groupCall(call, args, apply, functions);
  });
  const rows = {
    ...over(input, 'project', { expressions: measures.messages }),
    slots: measures.slots,
    order: undefined,
  };
  const kept = input.slots.map((slot, i) => fieldTerm(i, slot));
  return projected(rows, [...input.slots, ...calls.map(({ column }) => column)], [...kept, ...results]);
}
