import { isInsertOnly, modeOf } from '../changelog/modes.ts';
import { ColumnSet } from '../rel/column-set.ts';
import { emitsRight } from '../rel/logical/index.ts';
import type { PhysicalNodeOf } from '../rel/physical/index.ts';

import { isTimestamp } from '../rel/types/families.ts';
import { quoteName } from '../support/text.ts';
import { eachNode } from './analyzer.ts';
import { definitionOf, fieldBehind, historyOf, originOf, type Place } from './facts/lineage.ts';
import { nameOf } from './facts/operators.ts';
import { grows } from './facts/sizes.ts';
import { pastAttributeOf, rowtimeBelow, windowRoleOf } from './facts/time.ts';

type Join = PhysicalNodeOf<'StreamJoin'>;

/** The timestamp that a column is, or is computed from, as the keys of an equality are below the join. */
function timeBehind(place: Place): Place | undefined {
  if (isTimestamp(place.column.type)) return place;
  const origin = originOf(place);
  const [input] = origin.node.inputs;
  const read = origin.node.kind === 'Calc' ? definitionOf(origin).columns : ColumnSet.EMPTY;
  const column = input?.columns.find((each) => read.has(each) && isTimestamp(each.type));
  return column && { node: input, column };
}

/** The times of the two inputs that one conjunct compares. */
function comparedTimes({ conjuncts, inputs }: Join): Place[] | undefined {
  return conjuncts
    .map(({ columns }) =>
      inputs.flatMap((node) =>
        node.columns.flatMap((column) => (columns.has(column) && timeBehind({ node, column })) || []).slice(0, 1),
      ),
    )
    .find((times) => times.length === 2);
}

const between = (left: string, right: string): string =>
  `r.${quoteName(right)} BETWEEN l.${quoteName(left)} AND l.${quoteName(left)} + INTERVAL '1' HOUR, with l and r for the two inputs`;

/** A table can have only one watermark. */
function remedyFor(time: Place): string {
  const [behind, rowtime] = [fieldBehind(time), rowtimeBelow(time.node)];
  if (!behind || rowtime)
    return `compare ${rowtime ? quoteName(rowtime.name) : 'a time attribute'} in place of ${quoteName(time.column.name)}`;
  const name = quoteName(behind.field.name);
  return `declare WATERMARK FOR ${name} AS ${name} - INTERVAL '5' SECOND on ${nameOf(behind.scan.table)}`;
}

/** What keeps a comparison of times from making an interval join, and how to remove it. */
function obstacleOf(join: Join, times: readonly Place[]): readonly [reason: string, fix: string] {
  const plain = times.filter((time) => !pastAttributeOf(time));
  const lost = times.find(
    (time) => !plain.includes(time) && historyOf(time).some(({ node }) => node.kind === 'StreamJoin'),
  );
  if (lost) {
    const fix = 'make the earlier join an interval join too, or do this one first';
    return [`'${lost.column.name}' is no longer a time attribute after an earlier regular join`, fix];
  }
  if (plain.length > 0)
    return [`'${plain[0].column.name}' is not a time attribute`, plain.map(remedyFor).join(' and ')];
  if (!emitsRight(join.joinType))
    return ['it comes from EXISTS or IN', 'write it as a JOIN, or for NOT EXISTS as a LEFT JOIN and IS NULL'];
  const [left, right] = times.map(({ column }) => column.name);
  return [
    'it does not bound their distance by a constant, once each way',
    `compare them as in ${between(left, right)}`,
  ];
}

export const intervalJoin = eachNode('interval-join', (node) => {
  if (node.kind !== 'StreamJoin' || !node.inputs.every((input) => grows(input) && isInsertOnly(modeOf(input))))
    return undefined;
  const times = comparedTimes(node);
  if (times?.some(windowRoleOf)) return undefined;
  if (times) {
    const [reason, fix] = obstacleOf(node, times);
    return {
      message: `This join compares the times of its inputs, but is no interval join, since ${reason}. It cannot drop a row when the row is too old to match.`,
      fix,
    };
  }
  const [left, right] = node.inputs.map(rowtimeBelow);
  if (!left || !right || node.keys.length === 0 || !emitsRight(node.joinType)) return undefined;
  return {
    message:
      'Both inputs of this join have event time, and it uses neither. As an interval join it would drop old rows, and keep event time for later windows.',
    fix: `if matching rows are close in time, add a condition such as ${between(left.name, right.name)}`,
  };
});
