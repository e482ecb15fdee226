import type { Column, Expr } from '../../rel/expr/expr.ts';
import { CAST } from '../../rel/functions/core.ts';
import { PROCTIME_MATERIALIZE } from '../../rel/functions/time/time-attributes.ts';
import type { PhysicalNode } from '../../rel/physical/index.ts';
import { type TimeAttribute, timeAttributeOf, type WindowProperty } from '../../rel/time.ts';
import { definitionOf, historyOf, isPlumbing, type Place } from './lineage.ts';

function attributeUnder(expr: Expr): TimeAttribute | undefined {
  const isConversion = expr.kind === 'Call' && (expr.fn === CAST || expr.fn === PROCTIME_MATERIALIZE);
  return timeAttributeOf(expr) ?? (isConversion ? attributeUnder(expr.args[0]) : undefined);
}

/** The time attribute that a column is or was. The inputs of a regular join have only plain timestamps. */
export const pastAttributeOf = (place: Place): TimeAttribute | undefined =>
  historyOf(place)
    .map((each) => attributeUnder(definitionOf(each)))
    .find(Boolean);

/** The event time of the table that a node filters and projects, though the query may not read it. */
export function rowtimeBelow(node: PhysicalNode): Column | undefined {
  const own = node.columns.find((column) => attributeUnder(definitionOf({ node, column })) === 'ROWTIME');
  if (own) return own;
  if (node.kind === 'TableSourceScan') return node.columns.find((column) => node.pushed.watermark?.columns.has(column));
  return isPlumbing(node) || node.kind === 'ChangelogNormalize' ? rowtimeBelow(node.inputs[0]) : undefined;
}

/** The part of its row's window that a column holds, if rows still come window by window. */
export function windowRoleOf(place: Place): WindowProperty['role'] | undefined {
  const { node, column } = historyOf(place).find(({ node }) => !keepsWindows(node)) ?? place;
  const isWindowing = node.kind === 'WindowTableFunction' || (node.kind === 'WindowAggregate' && !node.isGroupWindow);
  return isWindowing ? node.properties.find((each) => each.column.id === column.id)?.role : undefined;
}

const keepsWindows = (node: PhysicalNode): boolean =>
  isPlumbing(node) || ['Union', 'Correlate', 'WindowRank', 'WindowJoin'].includes(node.kind);
