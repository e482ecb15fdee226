// An update is undone by sending its old row again. If that row is computed anew and comes out different,
// the operator that holds the first version never finds it.
import { ColumnSet } from '../rel/column-set.ts';
import { type Call, type Column, type Expr, Flag } from '../rel/expr/expr.ts';
import type { ProjectItem } from '../rel/logical/index.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../rel/physical/index.ts';
import { getOrAdd } from '../support/cache.ts';
import { sinkKeyOf } from './demands.ts';
import { isInsertOnly, modeOf } from './modes.ts';
import { upsertKeysOf } from './upsert-keys.ts';

/** A place where a value that must repeat itself may not. */
export type NonDeterminism = { readonly node: PhysicalNode } & (
  | { readonly kind: 'columns'; readonly columns: readonly { readonly column: Column; readonly call: Call }[] }
  | { readonly kind: 'condition'; readonly conjuncts: readonly Expr[]; readonly call: Call }
  | { readonly kind: 'metadata'; readonly columns: readonly Column[] }
  | { readonly kind: 'lookup' }
);

const { EMPTY } = ColumnSet;

const allOf = (node: PhysicalNode): ColumnSet => ColumnSet.of(node.columns);
const isUpdated = (node: PhysicalNode): boolean => !isInsertOnly(modeOf(node));

/** In a stream, even CURRENT_DATE changes from row to row. */
function varyingCall(exprs: readonly Expr[]): Call | undefined {
  const found = exprs.find(({ flags }) => (flags & (Flag.PER_ROW | Flag.PER_QUERY)) !== 0);
  if (found?.kind !== 'Call') return undefined;
  return found.fn.determinism === 'deterministic' ? varyingCall(found.args) : found;
}

/** All such places, nearest the root first. */
export function findNonDeterminism(roots: readonly PhysicalNode[]): NonDeterminism[] {
  const found: NonDeterminism[] = [];
  const visited = new Map<PhysicalNode, ColumnSet[]>();

  function visit(node: PhysicalNode, repeated: ColumnSet): void {
    const earlier = getOrAdd(visited, node, () => []);
    if (earlier.some((each) => repeated.isSubsetOf(each))) return;
    earlier.push(repeated);
    found.push(...faultsOf(node, repeated));
    node.inputs.forEach((input, i) => {
      visit(input, isUpdated(input) ? beyondUpsertKey(neededOfInput(node, i, repeated), input) : EMPTY);
    });
  }

  for (const root of roots) visit(root, EMPTY);
  return found;
}

/** A row's upsert key is the same in all its changes, so only the other columns are in doubt. */
function beyondUpsertKey(columns: ColumnSet, node: PhysicalNode): ColumnSet {
  return upsertKeysOf(node)
    .map((key) => columns.minus(key))
    .reduce((fewest, rest) => (rest.size < fewest.size ? rest : fewest), columns);
}

/** The columns of an updating input that must repeat themselves, if `repeated` of the node's own must. */
function neededOfInput(node: PhysicalNode, index: number, repeated: ColumnSet): ColumnSet {
  const input = node.inputs[index];
  const behind = (exprs: readonly Expr[]): ColumnSet =>
    ColumnSet.unionOf(
      exprs.filter((_, i) => repeated.has(node.columns[i])),
      ({ columns }) => columns,
    );
  switch (node.kind) {
    case 'Sink':
      return node.upsertMaterialize || sinkKeyOf(node).isEmpty ? allOf(input) : sinkKeyOf(node);
    case 'Calc':
      return behind(node.items.map(({ expr }) => expr));
    case 'Expand':
      return ColumnSet.unionOf(node.projections, behind);
    case 'Union':
      return behind(node.inputColumns[index]);
    case 'Reference':
      return behind(node.inputColumns);
    case 'GroupAggregate':
    case 'WindowAggregate':
    case 'StreamOverAggregate':
    case 'Match':
      return allOf(input);
    case 'Correlate':
      return repeated.isSubsetOf(allOf(input))
        ? repeated
        : repeated.intersect(allOf(input)).union(node.generator.columns);
    case 'StreamJoin':
      return node.state?.[index] === 'NoUniqueKey' ? allOf(input) : repeated.intersect(allOf(input));
    case 'StreamRank':
      return node.strategy?.name === 'RetractStrategy' ? allOf(input) : repeated.intersect(allOf(input));
    default:
      return repeated.intersect(allOf(input));
  }
}

function faultsOf(node: PhysicalNode, repeated: ColumnSet): NonDeterminism[] {
  if (node.kind === 'StreamJoin') return isUpdated(node) ? inCondition(node) : [];
  if (node.kind === 'TemporalJoin') return node.inputs.some(isUpdated) ? inCondition(node) : [];
  if (repeated.isEmpty) return [];
  if (node.kind === 'LookupJoin') return isUpdated(node) ? inLookup(node, repeated) : [];
  if (node.kind === 'Correlate')
    return inColumns(
      node,
      node.generated.map((column) => ({ column, expr: node.generator })),
      repeated,
    );
  if (node.kind === 'Calc') return [...inCondition(node), ...inColumns(node, node.items, repeated)];
  if (node.kind !== 'TableSourceScan') return [];
  const columns = node.columns.filter(
    (column, i) => repeated.has(column) && node.table.fields[node.fields[i]].metadata,
  );
  return columns.length > 0 ? [{ kind: 'metadata', node, columns }] : [];
}

function inCondition(
  node: PhysicalNode & { readonly conjuncts: readonly Expr[] },
  conjuncts: readonly Expr[] = node.conjuncts,
): NonDeterminism[] {
  const call = varyingCall(conjuncts);
  return call ? [{ kind: 'condition', node, conjuncts, call }] : [];
}

/** The table may have changed between a row's arrival and its retraction. */
function inLookup(node: PhysicalNodeOf<'LookupJoin'>, repeated: ColumnSet): NonDeterminism[] {
  const looksAgain = !node.upsertMaterialize && !repeated.isSubsetOf(allOf(node.inputs[0]));
  return [
    ...inCondition(node, node.conjuncts.concat(node.tableConjuncts)),
    ...inColumns(node, node.tableItems, repeated),
    ...(looksAgain ? [{ kind: 'lookup', node } as const] : []),
  ];
}

function inColumns(node: PhysicalNode, items: readonly ProjectItem[], repeated: ColumnSet): NonDeterminism[] {
  const columns = items.flatMap(({ column, expr }) => {
    const call = repeated.has(column) ? varyingCall([expr]) : undefined;
    return call ? [{ column, call }] : [];
  });
  return columns.length > 0 ? [{ kind: 'columns', node, columns }] : [];
}
