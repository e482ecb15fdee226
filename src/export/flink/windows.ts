// Windows of time, and MATCH_RECOGNIZE.

import type { Column } from '../../rel/expr/expr.ts';
import type { PatternStep } from '../../rel/logical/index.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../../rel/physical/index.ts';
import type { TimeWindow, WindowProperty, WindowsByTime } from '../../rel/time.ts';
import { quoteName } from '../../support/text.ts';
import { type Block, BREAK, bare, extend, invoke, parenthesized, read, type Sql, scopeOf } from '../sql/block.ts';
import { aggregateBlock } from '../sql/operators.ts';
import { essenceOf } from '../sql/sharing.ts';
import type { Writer } from '../sql/writer.ts';
import { asFlinkSeesIt } from './json.ts';
import { duration } from './literals.ts';

const lengthsOf = ({ kind, step, size, offset }: TimeWindow): Sql[] =>
  [...(kind === 'HOP' || kind === 'CUMULATE' ? [step] : []), size, ...(offset ? [offset] : [])].map(duration);

const columnFor = (role: WindowProperty['role']): string => (role.endsWith('time') ? 'window_time' : `window_${role}`);

const withProperties = (
  block: Block,
  properties: readonly WindowProperty[],
  sqlOf: (property: WindowProperty) => Sql,
): Block => extend(block, new Map(properties.map((property) => [property.column.id, sqlOf(property)])));

/** A node's rows as a WITH query, and the bare names of its columns. No name is one that a window adds. */
function asTable(
  node: PhysicalNode,
  writer: Writer,
): [name: string, columns: readonly Column[], nameOf: (column: Column) => string] {
  const columns = essenceOf(node).columns.map((column) => column.named(column.name.replace(/^window_/i, 'earlier_')));
  const names = writer.namesOf(columns);
  const scope = scopeOf(columns, (_, i) => names[i]);
  return [
    writer.define('timed', writer.select(writer.block(node), columns), ''),
    columns,
    (column) => read(scope, column),
  ];
}

export function windowed(
  input: PhysicalNode,
  { window, time, partition }: WindowsByTime,
  properties: readonly WindowProperty[],
  writer: Writer,
): Block {
  const [table, columns, nameOf] = asTable(input, writer);
  const keys = partition.length > 0 ? ` PARTITION BY (${partition.map(nameOf).join(', ')})` : '';
  const call = invoke(window.kind, `TABLE ${table}${keys}`, `DESCRIPTOR(${nameOf(time)})`, ...lengthsOf(window));
  const block = writer.relation(`TABLE(${call})`, columns, 'windowed');
  return { ...withProperties(block, properties, ({ role }) => `${block.alias}.${columnFor(role)}`), computes: false };
}

export function windowAggregate(node: PhysicalNodeOf<'WindowAggregate'>, writer: Writer): Block {
  const { inputs, properties, isGroupWindow } = node;
  const { windowing } = firstPhaseOf(node);
  const grouping = { ...node, calls: node.calls.map((call) => asFlinkSeesIt(call, inputs[0])) };
  if (!('time' in windowing)) {
    const input = writer.open(inputs[0]);
    const sqlOf = ({ role, column }: WindowProperty): Sql =>
      read(input.scope, role === 'start' || role === 'end' ? windowing[role] : column);
    const bounds = [windowing.start, windowing.end].map((bound) => read(input.scope, bound));
    return withProperties(
      aggregateBlock(input, grouping, writer, [...bounds, ...properties.map(sqlOf)]),
      properties,
      sqlOf,
    );
  }
  if (isGroupWindow) {
    const input = writer.open(inputs[0]);
    const call = (suffix: string): Sql =>
      invoke(windowing.window.kind + suffix, read(input.scope, windowing.time), ...lengthsOf(windowing.window));
    return withProperties(aggregateBlock(input, grouping, writer, [call('')]), properties, ({ role }) =>
      call(`_${role.toUpperCase()}`),
    );
  }
  const input = windowed(inputs[0], windowing, [], writer);
  const sqlOf = ({ role }: Pick<WindowProperty, 'role'>): Sql => `${input.alias}.${columnFor(role)}`;
  const bounds = [sqlOf({ role: 'start' }), sqlOf({ role: 'end' })];
  return withProperties(
    aggregateBlock(input, grouping, writer, [...bounds, ...properties.map(sqlOf)]),
    properties,
    sqlOf,
  );
}

function firstPhaseOf(node: PhysicalNodeOf<'WindowAggregate'>): PhysicalNodeOf<'WindowAggregate'> {
  const below = node.phase === 'global' ? node.inputs[0].inputs[0] : node;
  return below.kind === 'WindowAggregate' ? below : node;
}

function quantified({ variable, repeat }: PatternStep): string {
  if (!repeat) return quoteName(variable);
  const { min, max, reluctant } = repeat;
  const count = max < Infinity ? (min === 0 && max === 1 ? '?' : `{${min},${max}}`) : (['*', '+'][min] ?? `{${min},}`);
  return `${quoteName(variable)}${count}${reluctant ? '?' : ''}`;
}

export function matchBlock(node: PhysicalNodeOf<'Match'>, writer: Writer): Block {
  const { inputs, partition, order, measures, steps, skip, within } = node;
  const [table, columns, nameOf] = asTable(inputs[0], writer);
  const scope = scopeOf(columns, nameOf);
  const results = measures.map((_, i) => quoteName(`measure$${i + 1}`));
  const definitions = steps.flatMap(({ variable, condition }) =>
    condition ? [`${quoteName(variable)} AS ${bare(writer.expr(condition, scope))}`] : [],
  );
  const clauses = [
    partition.length > 0 && `PARTITION BY ${partition.map(nameOf).join(', ')}`,
    writer.orderBy(order, scope),
    measures.length > 0 &&
      `MEASURES ${measures.map(({ expr }, i) => `${bare(writer.expr(expr, scope))} AS ${results[i]}`).join(', ')}`,
    `AFTER MATCH SKIP ${skip.kind}${skip.variable === undefined ? '' : ` ${quoteName(skip.variable)}`}`,
    `PATTERN (${steps.map(quantified).join(' ')})${within === undefined ? '' : ` WITHIN ${duration(within)}`}`,
    `DEFINE ${definitions.join(', ') || `${quoteName(steps[0].variable)} AS TRUE`}`,
  ];
  const source = `${table} MATCH_RECOGNIZE ${parenthesized(clauses.filter(Boolean).join(BREAK))}`;
  const outputs = [...partition, ...measures.map(({ column }) => column)];
  return writer.relation(source, outputs, 'matched', [...partition.map(nameOf), ...results]);
}
