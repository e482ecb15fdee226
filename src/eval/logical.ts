import type { Rel, SetNode } from '../rel/logical/index.ts';
import { sortKey } from '../rel/order.ts';
import type { Row } from '../rel/values/value.ts';
import { aggregateRows, groupingSetRows } from './aggregates.ts';
import { dependentJoinRows, hashableEqualities, innerJoinInputs, joinRows } from './joins.ts';
import { limitRows, rankRows } from './ordered.ts';
import { byHash, pick, type Relation, sorted } from './relation.ts';
import { expandRows, filterRows, generateRows, literalRows, projectRows, scanRows } from './row-wise.ts';
import { Scope, type World } from './scope.ts';
import { setOperationRows } from './sets.ts';
import { timeWindowRows } from './time-windows.ts';
import { windowRows } from './windows.ts';

/** The rows of a logical plan, by the definition of each operator. Those of a root come in its order. */
export const evaluate = (plan: Rel, world: World): readonly Row[] => createScope(world).evaluate(plan).rows;

/** The scope of one statement. Definitions, and the parts of subqueries that read nothing outside, are computed once. */
export function createScope(world: World): Scope {
  const known = new Map<Rel, Relation>();
  return new Scope(world, (node, scope) => {
    const relation = known.get(node) ?? { columns: node.columns, rows: rowsOf(node, scope) };
    if (node.outerColumns.isEmpty) known.set(node, relation);
    return relation;
  });
}

function rowsOf(node: Rel, scope: Scope): readonly Row[] {
  if (node.kind === 'DependentJoin') return dependentJoinRows(scope.evaluate(node.left), node, scope);
  const compute = (input: Rel): Relation => scope.evaluate(input);
  const inputs =
    node.kind === 'Join' && node.type === 'inner'
      ? innerJoinInputs(node.inputs, compute, ({ rows }) => rows.length === 0)
      : node.inputs.map(compute);
  if (!inputs) return [];
  const [input] = inputs;
  switch (node.kind) {
    case 'Scan':
      return scanRows(node, scope);
    case 'Values':
      return literalRows(node.rows);
    case 'Reference':
      return pick(scope.evaluate(node.definition.plan), node.definition.columns).rows;
    case 'Filter':
      return filterRows(input, node.conjuncts, scope);
    case 'Project':
      return projectRows(input, node.items, scope);
    case 'Expand':
      return expandRows(input, node.projections, scope);
    case 'Generate':
      return generateRows(input, node, scope);
    case 'Join': {
      const condition = { joinType: node.type, conjuncts: node.conjuncts, keys: hashableEqualities(node) };
      return joinRows(input, inputs[1], condition, scope);
    }
    case 'Aggregate':
      return aggregateRows(input, { phase: 'complete', keys: node.keys, calls: node.calls }, byHash, scope);
    case 'GroupingSets':
      return groupingSetRows(input, node, scope);
    case 'Union':
      return branchRows(node, inputs).flat();
    case 'SetOperation':
      return setOperationRows(node.operator, branchRows(node, inputs));
    case 'Limit':
      return limitRows(sorted(input, node.order), node, scope);
    case 'Window':
    case 'Rank': {
      const arranged = sorted(input, [...node.partition.map((column) => sortKey(column)), ...node.order]);
      return node.kind === 'Rank' ? rankRows(arranged, node, scope) : windowRows(arranged, node, scope);
    }
    case 'WindowTableFunction':
      return timeWindowRows(input, node, scope);
    case 'Watermark':
      return input.rows;
    case 'Result':
    case 'Sink':
      return pick(sorted(input, node.order), node.columns).rows;
    default:
      return scope.custom(node, inputs);
  }
}

const branchRows = ({ branches }: SetNode, inputs: readonly Relation[]): (readonly Row[])[] =>
  branches.map(({ columns }, i) => pick(inputs[i], columns).rows);
