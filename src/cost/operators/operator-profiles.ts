import { ColumnSet } from '../../rel/column-set.ts';
import type { Column } from '../../rel/expr/expr.ts';
import { isWindowFunction } from '../../rel/functions/function.ts';
import {
  isPassThrough,
  type Limit,
  type Rank,
  type Reference,
  type Rel,
  type Window,
} from '../../rel/logical/index.ts';
import { pairUp } from '../../rel/substitute.ts';
import { restricted, shareOfValues } from '../conditions/selectivity.ts';
import { setOfRange } from '../conditions/value-set.ts';
import { GUESS } from '../guesses.ts';
import { joinProfile } from '../joins/outer-joins.ts';
import { type ColumnEstimate, type Profile, unknownColumn } from '../profile.ts';
import { shapeOf } from '../tables/shapes.ts';
import { DerivedProfile } from './derived-profile.ts';
import { distinctOf, ofAggregate, ofGroupingSets } from './group-profiles.ts';
import { numberingOf, placeGivenBy } from './numbering.ts';
import { withComputed } from './projections.ts';
import { ofExpand, ofSetNode, ofValues } from './set-profiles.ts';
import { ofWindowTable, windowedGroups } from './time-windows.ts';

/** The profile of any operator but a scan, from those of its inputs. */
export function deriveProfile(node: Rel, profileOf: (node: Rel) => Profile): Profile {
  const inputs = node.inputs.map(profileOf);
  const [input] = inputs;
  switch (node.kind) {
    case 'Filter':
      return input.filtered(node.conjuncts);
    case 'Project':
      return withComputed(
        input,
        node.items.filter((item) => !isPassThrough(item)),
      );
    case 'Join':
    case 'DependentJoin':
      return joinProfile(node.type, input, inputs[1], node.conjuncts);
    case 'Aggregate':
      return ofAggregate(node, input);
    case 'GroupingSets':
      return ofGroupingSets(node, input);
    case 'Union':
    case 'SetOperation':
      return ofSetNode(node, inputs);
    case 'Expand':
      return ofExpand(node, input);
    case 'Values':
      return ofValues(node);
    case 'Reference':
      return ofReference(node, profileOf(node.definition.plan));
    case 'Limit':
      return ofLimit(node, input);
    case 'Rank':
      return ofRank(node, input);
    case 'Window':
      return ofWindow(node, input);
    case 'WindowTableFunction':
      return ofWindowTable(node, input);
    case 'WindowAggregate':
      return resized(node, input, windowedGroups(node, input) ?? input.rows);
    case 'Result':
    case 'Sink':
      return input;
    default:
      return resized(node, input, input?.rows ?? GUESS.rows);
  }
}

/** The rows that are kept have a range of the column that they are ordered by. */
function ofLimit(node: Limit, input: Profile): Profile {
  const { order, offset, fetch } = node;
  const { derivation, rows } = resized(node, input, Math.min(fetch, input.rows - offset));
  const ordered = (estimate: ColumnEstimate): ColumnEstimate => {
    const [low, high] = [offset + 0.5, offset + rows - 0.5]
      .map((place) => Math.min(1, place / input.rows))
      .map((rank) => shapeOf(estimate)?.pointAbove(order[0].descending ? 1 - rank : rank));
    if (low === undefined || high === undefined || estimate.nulls) return estimate;
    return restricted(estimate, low < high ? setOfRange(low, high) : setOfRange(high, low));
  };
  return new DerivedProfile({
    ...derivation,
    column: (column) => (column.id === order[0]?.column.id ? ordered(input.column(column)) : input.column(column)),
  });
}

function ofWindow(node: Window, input: Profile): Profile {
  const { derivation } = resized(node, input, input.rows, ({ id }) => {
    const call = node.calls.find(({ column }) => column.id === id);
    return call && placeGivenBy(call, node, input);
  });
  const places = node.calls.filter(({ fn }) => isWindowFunction(fn) && fn.nullResult === 'never');
  return new DerivedProfile({ ...derivation, places: ColumnSet.of(places.map(({ column }) => column)) });
}

function ofRank(node: Rank, input: Profile): Profile {
  const numbers = numberingOf(node.range.type, node, input);
  if (!numbers) return resized(node, input, input.rows * GUESS.ranked);
  const range = setOfRange(node.range.start, node.range.end);
  return resized(node, input, input.rows * shareOfValues(range, numbers), () => restricted(numbers, range));
}

/** The first input's columns, if there is one, in another number of rows. Of other columns, only `added` may tell. */
function resized(
  node: Rel,
  input: Profile | undefined,
  rows: number,
  added?: (column: Column) => ColumnEstimate | undefined,
): DerivedProfile {
  const isPassed = (column: Column): boolean => node.inputs[0].columnSet.has(column);
  return new DerivedProfile({
    rows,
    columns: node.columnSet,
    column: (column) => (input && isPassed(column) ? input.column(column) : (added?.(column) ?? unknownColumn(rows))),
    distinct: (columns) => (input && columns.every(isPassed) ? input.distinct(columns) : undefined),
  });
}

function ofReference({ columns, columnSet, definition }: Reference, plan: Profile): Profile {
  const sources = pairUp(columns, definition.columns);
  const sourceOf = (column: Column): Column => sources.get(column.id) ?? column;
  return new DerivedProfile({
    rows: plan.rows,
    columns: columnSet,
    column: (column) => plan.column(sourceOf(column)),
    distinct: (wanted) => distinctOf(definition.plan, plan, wanted.map(sourceOf)),
  });
}
