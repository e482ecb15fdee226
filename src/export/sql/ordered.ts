// The operators that go by an order.
import { Column } from '../../rel/expr/expr.ts';
import { isWindowFunction } from '../../rel/functions/function.ts';
import { type Frame, type FrameBound, hasDistance, passThrough, type RankRange } from '../../rel/logical/index.ts';
import { type Order, orderColumns } from '../../rel/order.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../../rel/physical/index.ts';
import { BIGINT } from '../../rel/types/type.ts';
import { type Block, extend, list, narrowed, read, type Scope, scopeOf } from './block.ts';
import { essenceOf } from './sharing.ts';
import type { Writer } from './writer.ts';

/** The order that an operator has asked its input for. No Sort need show it: a merge join can deliver one too. */
export const orderOf = (node: PhysicalNode): Order =>
  'order' in node ? node.order : node.logical && 'order' in node.logical ? node.logical.order : [];

/** The Calc under a root drops the columns that are only sorted by. SQL sorts last, and so needs them back. */
export function keepingKeys(node: PhysicalNode, order: Order): PhysicalNode {
  const dropped = orderColumns(order).filter(({ id }) => !node.columns.some((column) => column.id === id));
  if (node.kind !== 'Calc' || dropped.length === 0) return node;
  const written = node.logical?.kind === 'Project' ? node.logical.items : [];
  const items = dropped.map((key) => written.find(({ column }) => column.id === key.id) ?? passThrough(key));
  return { ...node, columns: [...node.columns, ...dropped], items: [...node.items, ...items] };
}

export function sortedBlock(unsorted: PhysicalNode, order: Order, writer: Writer): Block {
  const node = keepingKeys(unsorted, order);
  const block = writer.block(node);
  if (order.length === 0 || block.tail.includes(writer.orderBy(order, block.scope))) return block;
  const input = writer.open(node, block);
  return { ...input, tail: [writer.orderBy(order, input.scope)] };
}

export function limitBlock(node: PhysicalNodeOf<'Limit' | 'SortLimit' | 'StreamLimit'>, writer: Writer): Block {
  const { inputs, offset, fetch } = node;
  const order = orderOf(node);
  const input = writer.open(inputs[0]);
  const sort = order.length > 0 ? [writer.orderBy(order, input.scope)] : [];
  return { ...input, tail: [...sort, writer.dialect.limit(offset, fetch)] };
}

interface Partitioned {
  readonly partition: readonly Column[];
  readonly order: Order;
}

/** `ranking` is the name of the function, unless it is an aggregate. */
function windowOf({ partition, order }: Partitioned, scope: Scope, writer: Writer, ranking?: string): string[] {
  const keys = partition.map((column) => read(scope, column));
  const clauses = keys.length > 0 ? [`PARTITION BY ${list(keys)}`] : [];
  if (order.length > 0) return [...clauses, writer.orderBy(order, scope)];
  if (!ranking || !writer.dialect.ranksNeedOrder) return clauses;
  // To sort a partition by its key changes nothing, and any order will do for a function that is blind to ties.
  const [idle] = keys.length > 0 || /RANK|CUME_DIST/.test(ranking) ? keys : scope.values();
  return [...clauses, `ORDER BY ${idle ?? writer.refuse(`${ranking} in no order`)}`];
}

function frameOf({ unit, start, end }: Frame, isOrdered: boolean, { dialect }: Writer): string[] {
  const isUsual = unit === 'RANGE' && start.kind === 'unbounded' && end.kind === 'current';
  if (isUsual || (!isOrdered && (unit === 'RANGE' || (start.kind === 'unbounded' && end.kind === 'unbounded'))))
    return [];
  const edge = (bound: FrameBound, side: string): string => {
    if ('distance' in bound) return `${dialect.distance(bound.distance)} ${bound.kind.toUpperCase()}`;
    return bound.kind === 'current' ? 'CURRENT ROW' : `UNBOUNDED ${side}`;
  };
  return [`${unit} BETWEEN ${edge(start, 'PRECEDING')} AND ${edge(end, 'FOLLOWING')}`];
}

function framedWindowOf(window: Partitioned, written: Frame, scope: Scope, writer: Writer): string[] {
  const { measuredFrame } = writer.dialect;
  const [key] = orderColumns(window.order);
  if (!measuredFrame || !hasDistance(written))
    return [...windowOf(window, scope, writer), ...frameOf(written, key !== undefined, writer)];
  const [frame, measure] = measuredFrame(written, key?.type);
  const keys = scopeOf([...window.partition, ...orderColumns(window.order)], (column) =>
    column === key ? measure(read(scope, key)) : read(scope, column),
  );
  return [...windowOf(window, keys, writer), ...frameOf(frame, key !== undefined, writer)];
}

type OverNode = PhysicalNodeOf<'OverAggregate' | 'StreamOverAggregate'>;

/** The windows from `top` down that read none of each other's results, and the input of them all. */
function independentWindows(top: OverNode, { shared }: Writer): [windows: OverNode[], input: PhysicalNode] {
  const windows = [top];
  const needed = new Set<number>();
  // In a stream, Flink takes one window a SELECT.
  for (let last = top; last.kind === 'OverAggregate'; windows.push(last)) {
    for (const { id } of [...last.partition, ...orderColumns(last.order)]) needed.add(id);
    for (const { args } of last.calls) for (const arg of args) for (const id of arg.columns) needed.add(id);
    let below = essenceOf(last.inputs[0]);
    while (onlyDropsColumns(below) && !shared.has(below)) below = essenceOf(below.inputs[0]);
    if (below.kind !== 'OverAggregate' || shared.has(below)) break;
    if (below.calls.some(({ column }) => needed.has(column.id))) break;
    last = below;
  }
  return [windows.reverse(), windows[0].inputs[0]];
}

const onlyDropsColumns = (node: PhysicalNode): boolean =>
  node.kind === 'Calc' &&
  node.conjuncts.length === 0 &&
  node.items.every(({ column, expr }) => expr.kind === 'Column' && expr.id === column.id);

/** The plan has an operator for each window. A SELECT for each would repeat the results of all the windows before it. */
export function overBlock(top: OverNode, writer: Writer): Block {
  const [windows, source] = independentWindows(top, writer);
  const input = writer.open(source);
  const results = windows.flatMap((node) =>
    node.calls.map((call): [number, string] => {
      const window = isWindowFunction(call.fn)
        ? windowOf(node, input.scope, writer, call.fn.name)
        : framedWindowOf(node, call.frame, input.scope, writer);
      const args = call.args.map((arg) => writer.expr(arg, input.scope));
      return [call.column.id, writer.dialect.groupCall(call, args, { over: window.join(' ') })];
    }),
  );
  return narrowed(extend(input, new Map(results)), top.columns);
}

interface Ranking extends Partitioned {
  readonly range: RankRange;
  readonly rankColumn?: Column;
}

export function rankBlock({ inputs }: PhysicalNode, ranking: Ranking, writer: Writer): Block {
  const { columns } = essenceOf(inputs[0]);
  const { range, rankColumn = spareColumn(columns, 'place') } = ranking;
  const input = writer.open(inputs[0]);
  const rank = `${range.type}() OVER (${windowOf(ranking, input.scope, writer, range.type).join(' ')})`;
  const ranked = writer.nest(extend(input, new Map([[rankColumn.id, rank]])), [...columns, rankColumn]);
  const place = read(ranked.scope, rankColumn);
  const where = [
    ...(range.start > 1 ? [`(${place} >= ${range.start})`] : []),
    ...(range.end < Infinity ? [`(${place} <= ${range.end})`] : []),
  ];
  return { ...(ranking.rankColumn ? ranked : narrowed(ranked, columns)), where };
}

/** A column for a number that the plan has no column for. */
export const spareColumn = (others: readonly Column[], name: string): Column =>
  new Column(
    others.reduce((free, { id }) => Math.max(free, id + 1), 0),
    name,
    BIGINT,
  );
