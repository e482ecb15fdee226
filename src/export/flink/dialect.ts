import { ColumnSet } from '../../rel/column-set.ts';
import { ANY_VALUE } from '../../rel/functions/aggregate/aggregates.ts';
import { REINTERPRET } from '../../rel/functions/time/time-attributes.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../../rel/physical/index.ts';
import { dependenciesOf } from '../../rel/properties/index.ts';
import { isInterval } from '../../rel/types/families.ts';
import { formatValue } from '../../rel/values/text.ts';
import { partition } from '../../support/lists.ts';
import { quoteName } from '../../support/text.ts';
import { type Block, extend, read } from '../sql/block.ts';
import type { Dialect } from '../sql/dialect.ts';
import { aggregateBlock } from '../sql/operators.ts';
import { rankBlock } from '../sql/ordered.ts';
import type { Writer } from '../sql/writer.ts';
import { flinkCall, groupCall } from './calls.ts';
import { copies, correlateBlock } from './generators.ts';
import { flinkJoin, lookupJoin, stateTtlOf, withStateTtls } from './joins.ts';
import { asFlinkSeesIt } from './json.ts';
import { constant } from './literals.ts';
import type { Tables } from './tables.ts';
import { matchBlock, windowAggregate, windowed } from './windows.ts';

export function flinkDialect(tables: Tables): Dialect {
  const writeCall = flinkCall;
  return {
    engine: 'Flink',
    materialized: '',
    ranksNeedOrder: true,
    quoteName,
    literal: ({ value, type }) => constant(value, type),
    call: (call, write) => (call.fn === REINTERPRET ? tables.reinterpreted(call, write) : writeCall(call, write)),
    groupCall,
    sortKey: (sql, _, { descending, nullsFirst }) =>
      sql + (descending ? ' DESC' : '') + (nullsFirst === descending ? ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}` : ''),
    distance: ({ value, type }) => (isInterval(type) ? constant(value, type) : formatValue(value, type)),
    limit: (offset, fetch) =>
      fetch < Infinity ? `LIMIT ${fetch}${offset > 0 ? ` OFFSET ${offset}` : ''}` : `OFFSET ${offset} ROWS`,
    copies,
    operator: (node, writer) => operator(node, tables, writer),
  };
}

function operator(node: PhysicalNode, tables: Tables, writer: Writer): Block | undefined {
  const [input] = node.inputs;
  switch (node.kind) {
    case 'TableSourceScan':
      return tables.scan(node, writer);
    case 'WatermarkAssigner':
      return tables.watermarked(node, writer);
    case 'ChangelogNormalize': {
      const block = node.conjuncts.length > 0 ? writer.open(input) : writer.block(input);
      return {
        ...block,
        where: [...block.where, ...node.conjuncts.map((conjunct) => writer.expr(conjunct, block.scope))],
      };
    }
    case 'HashJoin':
    case 'SortMergeJoin':
    case 'NestedLoopJoin':
    case 'StreamJoin':
    case 'WindowJoin':
    case 'IntervalJoin':
    case 'TemporalJoin':
      return flinkJoin(node, writer);
    case 'LookupJoin':
      return lookupJoin(node, tables, writer);
    case 'Correlate':
      return correlateBlock(node, writer);
    case 'HashAggregate':
    case 'SortAggregate':
    case 'GroupAggregate':
      return aggregation(node, writer);
    case 'WindowTableFunction':
      return windowed(input, node.windowing, node.properties, writer);
    case 'WindowAggregate':
      return windowAggregate(node, writer);
    case 'WindowRank':
      return rankBlock(
        node,
        { ...node, partition: [node.windowing.start, node.windowing.end, ...node.partition] },
        writer,
      );
    case 'Match':
      return matchBlock(node, writer);
    default:
      return undefined;
  }
}

/** Flink has no ANY_VALUE. A column that the keys determine goes back among them. */
function aggregation(
  node: PhysicalNodeOf<'HashAggregate' | 'SortAggregate' | 'GroupAggregate'>,
  writer: Writer,
): Block {
  const { inputs, keys, logical } = node;
  const determined =
    logical?.kind === 'Aggregate' && keys.length > 0
      ? dependenciesOf(logical.input).closure(ColumnSet.of(keys))
      : ColumnSet.EMPTY;
  const [carried, calls] = partition(
    node.calls.map((call) => asFlinkSeesIt(call, inputs[0])),
    ({ fn, args, filter }) => fn === ANY_VALUE && !filter && determined.has(args[0]),
  );
  const ttl = stateTtlOf(node);
  const input = ttl ? writer.named(inputs[0]) : writer.open(inputs[0]);
  const values = new Map(carried.map(({ column, args }) => [column.id, read(input.scope, args[0])]));
  const block = extend(aggregateBlock(input, { ...node, calls }, writer, [...values.values()]), values);
  return withStateTtls(block, [[input.alias, ttl]]);
}
