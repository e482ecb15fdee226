import { ColumnSet } from '../../rel/column-set.ts';
import type { Column, Expr } from '../../rel/expr/expr.ts';
import { DENSE_RANK, RANK, ROW_NUMBER } from '../../rel/functions/aggregate/windows.ts';
import { isPassThrough, type Project, type Reference, type Rel, type WindowCall } from '../../rel/logical/index.ts';
import { definitionsOf, pairUp } from '../../rel/substitute.ts';
import { estimateOf } from '../conditions/expressions.ts';
import { GUESS } from '../guesses.ts';
import { JoinBlock, leavesOf } from '../joins/join-block.ts';
import { columnAmong } from '../joins/join-keys.ts';
import { joinProfile } from '../joins/outer-joins.ts';
import { type ColumnEstimate, type Profile, unknownColumn } from '../profile.ts';
import { DerivedProfile } from './derived-profile.ts';
import { distinctOf, numberingOf, ofAggregate, ofGroupingSets, rankedRows } from './group-profiles.ts';
import { ofExpand, ofSetNode, ofValues } from './set-profiles.ts';

/** The profile of any operator but a scan, from those of its inputs. */
export function deriveProfile(node: Rel, profileOf: (node: Rel) => Profile): Profile {
  const inputs = node.inputs.map(profileOf);
  const [input] = inputs;
  switch (node.kind) {
    case 'Filter':
      return input.filtered(node.conjuncts);
    case 'Project':
      return ofProject(node, input);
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
      return resized(node, input, Math.min(node.fetch, input.rows - node.offset));
    case 'Rank':
      return resized(node, input, rankedRows(node, input));
    case 'Window':
      return resized(node, input, input.rows, ({ id }) =>
        node.calls.some(({ column, fn }) => column.id === id && NUMBERINGS.includes(fn))
          ? numberingOf(node, input)
          : undefined,
      );
    case 'Result':
    case 'Sink':
      return input;
    default:
      return resized(node, input, input?.rows ?? GUESS.rows);
  }
}

const NUMBERINGS: readonly WindowCall['fn'][] = [ROW_NUMBER, RANK, DENSE_RANK];

/** The first input's columns, if there is one, in another number of rows. Of other columns, only `added` may tell. */
function resized(
  node: Rel,
  input: Profile | undefined,
  rows: number,
  added?: (column: Column) => ColumnEstimate | undefined,
): Profile {
  const isPassed = (column: Column): boolean => node.inputs[0].columnSet.has(column);
  return new DerivedProfile({
    rows,
    columns: node.columnSet,
    column: (column) => (input && isPassed(column) ? input.column(column) : (added?.(column) ?? unknownColumn(rows))),
    distinct: (columns) => (input && columns.every(isPassed) ? input.distinct(columns) : undefined),
  });
}

/** Computed columns join the input's block as a leaf that changes no row count, so joins see through a projection. */
function ofProject({ items }: Project, input: Profile): Profile {
  const computed = items.filter((item) => !isPassThrough(item));
  if (computed.length === 0) return input;
  const definitions = definitionsOf(computed);
  const definitionOf = (column: Column): Expr => definitions.get(column.id) ?? column;
  const attached = new DerivedProfile({
    isAttached: true,
    rows: 1,
    columns: ColumnSet.of(computed.map(({ column }) => column)),
    column: (column) => {
      const estimate = estimateOf(definitionOf(column), (read) => columnAmong(leavesOf(input), read));
      const most = definitionOf(column).kind === 'Column' ? Infinity : input.rows;
      return {
        ...estimate,
        distinct: Math.min(estimate.distinct, input.rows),
        domain: Math.min(estimate.domain, most),
      };
    },
    distinct: (columns) => {
      const sources = columns.map(definitionOf).filter((expr) => expr.kind === 'Column');
      return sources.length === columns.length ? input.distinct(sources) : undefined;
    },
  });
  return JoinBlock.extending(input, attached);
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
