// What operators of different algorithms have in common, and how messages speak of them.
import type { Column, Expr } from '../../rel/expr/expr.ts';
import type { PhysicalNode } from '../../rel/physical/index.ts';
import type { Table } from '../../rel/table.ts';
import type { Span } from '../../support/source.ts';
import { quoteName } from '../../support/text.ts';

export function nounFor(node: PhysicalNode): string {
  if ('joinType' in node) return node.kind === 'LookupJoin' ? 'lookup join' : 'join';
  if ('phase' in node || node.kind === 'IncrementalGroupAggregate') return 'aggregation';
  if ('range' in node) return node.range.end === 1 ? 'deduplication' : 'top-N';
  if ('fetch' in node) return node.kind !== 'Limit' && node.order.length > 0 ? 'top-N' : 'LIMIT';
  if (node.kind === 'OverAggregate' || node.kind === 'StreamOverAggregate') return 'OVER window';
  return node.kind === 'Union' ? 'UNION ALL' : node.kind === 'Match' ? 'MATCH_RECOGNIZE' : node.kind;
}

/** The columns by which an aggregate, a rank or an OVER window divides its rows. */
export function groupingOf(node: PhysicalNode): readonly Column[] | undefined {
  if ('phase' in node) return node.keys;
  return 'partition' in node ? node.partition : node.kind === 'StreamLimit' ? [] : undefined;
}

interface Named {
  readonly name: string;
}

export const listOf = (columns: readonly Named[]): string => `(${columns.map(({ name }) => name).join(', ')})`;

export const nameOf = ({ path }: Table): string => `'${path[2]}'`;

export const quotedList = (columns: readonly Named[]): string => columns.map(({ name }) => quoteName(name)).join(', ');

/** Where the first of some conditions stands that the user wrote. */
export const spanOfFirst = (conditions: readonly Expr[]): Span | undefined =>
  conditions.map((each) => (each.kind === 'Call' ? (each.span ?? spanOfFirst(each.args)) : undefined)).find(Boolean);
