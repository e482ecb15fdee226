import { ColumnSet } from '../../rel/column-set.ts';
import { withoutRechecks } from '../../rel/join-keys.ts';
import { emitsRight, type Side } from '../../rel/logical/index.ts';
import { nodesOf, type PhysicalNode, type PhysicalNodeOf } from '../../rel/physical/index.ts';
import { type Block, blockOf, caseOf, extend, list, parenthesized, read, type Sql, selectOf } from '../sql/block.ts';
import { buildingRight, type JoinNode, joinBlock } from '../sql/joins.ts';
import { essenceOf } from '../sql/sharing.ts';
import type { Writer } from '../sql/writer.ts';
import { correlatedCondition } from './correlated.ts';
import { hintOptions, type Tables } from './tables.ts';

const hinted = (block: Block, hints: readonly string[]): Block => ({ ...block, hints: [...block.hints, ...hints] });

function strategyOf(node: PhysicalNode): string | undefined {
  if (node.kind === 'HashJoin') return node.isBroadcast ? 'BROADCAST' : 'SHUFFLE_HASH';
  return node.kind === 'SortMergeJoin' ? 'SHUFFLE_MERGE' : node.kind === 'NestedLoopJoin' ? 'NEST_LOOP' : undefined;
}

/** The time that a STATE_TTL hint gives an operator's state for one input. */
export const stateTtlOf = ({ notes }: PhysicalNode, side?: Side): string | undefined =>
  notes.hints?.find((hint) => hint.name === 'STATE_TTL' && hint.side === side)?.options[0][1];

export function withStateTtls(block: Block, ttls: readonly (readonly [alias?: string, ttl?: string])[]): Block {
  const options = ttls.flatMap(([alias, ttl]) => (alias && ttl ? [[alias, ttl] as const] : []));
  return options.length > 0 ? hinted(block, [`STATE_TTL(${hintOptions(options)})`]) : block;
}

/** Flink cannot decorrelate an EXISTS over VALUES, so where there is a form without correlation, that is written. */
function uncorrelated(node: JoinNode, writer: Writer): Block | undefined {
  const { joinType, inputs, keys, conjuncts } = node;
  if (emitsRight(joinType) || node.kind === 'WindowJoin' || !nodesOf(inputs).some(({ kind }) => kind === 'Values'))
    return undefined;
  if (joinType === 'anti') {
    const left = writer.joinable(inputs[0]);
    const [right, found] = writer.withValue(inputs[1], 'found', 'TRUE');
    return { ...joinBlock('left', left, right, conjuncts, writer), scope: left.scope, where: [`(${found} IS NULL)`] };
  }
  if (keys.length === 0 || keys.length < conjuncts.length || keys.some(({ nullSafe }) => nullSafe)) return undefined;
  const left = writer.open(inputs[0]);
  const members = writer.select(
    writer.open(inputs[1]),
    keys.map(({ right }) => right),
  );
  return {
    ...left,
    where: [...left.where, `(${list(keys.map((key) => read(left.scope, key.left)))}) IN ${parenthesized(members)}`],
  };
}

export function flinkJoin(planned: JoinNode, writer: Writer): Block {
  const node = { ...planned, conjuncts: withoutRechecks(planned.conjuncts) };
  return uncorrelated(node, writer) ?? usualJoin(node, writer);
}

function usualJoin(node: JoinNode, writer: Writer): Block {
  const [type, first, second] = buildingRight(node);
  const [leftTtl, rightTtl] = [stateTtlOf(node, 'left'), stateTtlOf(node, 'right')];
  const left = leftTtl ? writer.named(first) : emitsRight(type) ? writer.joinable(first) : writer.open(first);
  const right =
    node.kind === 'TemporalJoin' ? versions(second, read(left.scope, node.leftTime), writer) : writer.named(second);
  const implied =
    node.kind === 'WindowJoin'
      ? (['start', 'end'] as const).map(
          (bound) => `(${read(left.scope, node.leftWindow[bound])} = ${read(right.scope, node.rightWindow[bound])})`,
        )
      : [];
  if (!emitsRight(type)) {
    const scope = new Map([...left.scope, ...right.scope]);
    const outer = ColumnSet.of(first.columns);
    const where = [
      ...implied,
      ...node.conjuncts.map((conjunct) => correlatedCondition(conjunct, outer, scope, writer)),
    ];
    const exists = `EXISTS ${parenthesized(selectOf({ ...right, where }, ['1']))}`;
    return { ...left, where: [...left.where, type === 'semi' ? exists : `NOT ${exists}`] };
  }
  const joined = joinBlock(type, left, right, node.conjuncts, writer, implied);
  const strategy = strategyOf(node);
  return strategy
    ? hinted(joined, [`${strategy}(${right.alias})`])
    : withStateTtls(joined, [
        [left.alias, leftTtl],
        [right.alias, rightTtl],
      ]);
}

const asOf = (block: Block, time: Sql): Block => ({
  ...block,
  from: block.from.replace(/ AS \w+$/, (alias) => ` FOR SYSTEM_TIME AS OF ${time}${alias}`),
});

/** FOR SYSTEM_TIME can only follow a name. */
function versions(node: PhysicalNode, time: Sql, writer: Writer): Block {
  const block = writer.named(node);
  if (!block.from.startsWith('(')) return asOf(block, time);
  const { columns } = essenceOf(node);
  return asOf(writer.relation(writer.define('versions', writer.select(block, columns), ''), columns), time);
}

export function lookupJoin(node: PhysicalNodeOf<'LookupJoin'>, tables: Tables, writer: Writer): Block {
  const { inputs, joinType, scan, lookup, tableConjuncts, tableItems, conjuncts, notes } = node;
  // The plan has dropped the processing time that the query named. Any other is as good.
  const [left, time] = writer.withValue(inputs[0], 'proctime', 'PROCTIME()');
  const table = asOf(tables.scan(scan, writer), time);
  const keys = lookup.map(({ column, expr }) => `(${read(table.scope, column)} = ${writer.expr(expr, left.scope)})`);
  const tests = tableConjuncts.map((conjunct) => writer.expr(conjunct, table.scope));
  const items = new Map(tableItems.map(({ column, expr }) => [column.id, writer.expr(expr, table.scope)]));
  const joined = joinBlock(joinType, left, blockOf(table.from, table.alias, items), conjuncts, writer, [
    ...new Set([...keys, ...tests]),
  ]);
  const isFound = `${read(table.scope, lookup[0].column)} IS NOT NULL`;
  const computed = tableItems
    .filter(({ expr }) => expr.kind !== 'Column')
    .map(({ column }): [number, Sql] => [
      column.id,
      joinType === 'left' ? caseOf(isFound, read(items, column)) : read(items, column),
    ]);
  const hints = (notes.hints ?? [])
    .filter(({ name }) => name === 'LOOKUP')
    .map(
      ({ options }) =>
        `LOOKUP(${hintOptions(options.map(([key, value]) => [key, key === 'table' ? String(table.alias) : value]))})`,
    );
  return hinted(computed.length > 0 ? extend(joined, new Map(computed)) : joined, hints);
}
