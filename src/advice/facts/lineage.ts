import { copiedColumn } from '../../changelog/upsert-keys.ts';
import { indexOfColumn } from '../../rel/expr/columns.ts';
import type { Column, Expr } from '../../rel/expr/expr.ts';
import { nodesOf, type PhysicalNode, type PhysicalNodeOf } from '../../rel/physical/index.ts';
import type { TableField } from '../../rel/table.ts';

export type Scan = PhysicalNodeOf<'TableSourceScan'>;

/** A column of a node's output. */
export interface Place {
  readonly node: PhysicalNode;
  readonly column: Column;
}

/** What a node makes one of its columns from, in terms of one of its inputs. Most operators pass it on as it is. */
export function definitionOf({ node, column }: Place, input: number = 0): Expr {
  const index = indexOfColumn(node.columns, column);
  switch (node.kind) {
    case 'Calc':
      return node.items.find((item) => item.column.id === column.id)?.expr ?? column;
    case 'Reference':
      return node.inputColumns[index];
    case 'Union':
      return node.inputColumns[input][index];
    default:
      return column;
  }
}

/** The column of an input that this one repeats. */
export function sourceIn(place: Place, input: number): Place | undefined {
  const [node, source] = [place.node.inputs[input], copiedColumn(definitionOf(place, input))];
  const column = source && node.columns[indexOfColumn(node.columns, source)];
  return column && { node, column };
}

/** Every place that a column has been, from this one down to where it was made. Of a union, the first branch. */
export function historyOf(place: Place): Place[] {
  const source = place.node.inputs.map((_, input) => sourceIn(place, input)).find(Boolean);
  return source ? [place, ...historyOf(source)] : [place];
}

export const originOf = (place: Place): Place => historyOf(place).at(-1) ?? place;

/** The column of a table that this one repeats. */
export function fieldBehind(place: Place): { readonly scan: Scan; readonly field: TableField } | undefined {
  const { node, column } = originOf(place);
  if (node.kind !== 'TableSourceScan') return undefined;
  return { scan: node, field: node.table.fields[node.fields[indexOfColumn(node.columns, column)]] };
}

export const scansBelow = (node: PhysicalNode): Scan[] =>
  nodesOf([node]).filter((each) => each.kind === 'TableSourceScan');

const PLUMBING: ReadonlySet<string> = new Set([
  'Calc',
  'Exchange',
  'Sort',
  'Reference',
  'DropUpdateBefore',
  'MiniBatchAssigner',
  'WatermarkAssigner',
]);

/** Whether it only moves, marks, filters or projects rows. */
export const isPlumbing = ({ kind }: PhysicalNode): boolean => PLUMBING.has(kind);

/** The nearest operator, at or below this one, that does more than that. */
export const producerOf = (node: PhysicalNode): PhysicalNode => (isPlumbing(node) ? producerOf(node.inputs[0]) : node);

/** The nearest such operator above. */
export function consumerOf(node: PhysicalNode, nodes: readonly PhysicalNode[]): PhysicalNode {
  const parent = nodes.find(({ inputs }) => inputs.includes(node)) ?? node;
  return parent !== node && isPlumbing(parent) ? consumerOf(parent, nodes) : parent;
}

/** The rows that an operator works on, before they were shuffled or summed up by its earlier phases. */
export function rawInputOf({ inputs: [input] }: PhysicalNode): PhysicalNode {
  const isEarlierPhase = input.kind === 'IncrementalGroupAggregate' || ('phase' in input && input.phase === 'local');
  return input.kind === 'Exchange' || isEarlierPhase ? rawInputOf(input) : input;
}
