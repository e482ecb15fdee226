// A job reads each table once and keeps one copy of each state, however often its statements mention them.
import { REUSE_SUBPLANS } from '../../options/planner.ts';
import { ColumnSet } from '../../rel/column-set.ts';
import { Column, Flag } from '../../rel/expr/expr.ts';
import { mapNodes, nodesOf, type PhysicalNode, type PhysicalNodeOf, placeAbove } from '../../rel/physical/index.ts';
import { qualifiedName } from '../../rel/table.ts';
import type { PhysicalPass } from '../../search/program.ts';
import { getOrAdd } from '../../support/cache.ts';
import { groupBy, sameItems } from '../../support/lists.ts';
import { calcAbove, merged } from './calcs.ts';

type Scan = PhysicalNodeOf<'TableSourceScan'>;

export const shareSubplans: PhysicalPass = (roots, { options }) => {
  const scans = nodesOf(roots).filter((node) => node.kind === 'TableSourceScan');
  const byTable = groupBy(scans, ({ table }) => qualifiedName(table.path));
  return byTable.size < scans.length && options.get(REUSE_SUBPLANS)
    ? withRepeatsShared(withWidenedScans(roots, scans))
    : roots;
};

const readsAllRows = ({ pushed }: Scan): boolean =>
  !pushed.filters?.length && !pushed.partitionFilters?.length && pushed.limit === undefined;

/** Scans that differ only in their columns all read every column that any of them needs. */
function withWidenedScans(roots: readonly PhysicalNode[], scans: readonly Scan[]): PhysicalNode[] {
  const replacements = new Map<PhysicalNode, PhysicalNode>();
  const bySource = groupBy(scans.filter(readsAllRows), ({ table }) => JSON.stringify([table.path, [...table.options]]));
  for (const group of bySource.values()) {
    if (group.length < 2) continue;
    const widest = widened(group);
    for (const scan of group) {
      const items = scan.columns.map((column, i) => ({
        column,
        expr: widest.columns[widest.fields.indexOf(scan.fields[i])],
      }));
      replacements.set(scan, sameItems(scan.fields, widest.fields) ? reading(widest, scan) : calcAbove(widest, items));
    }
  }
  const added = new Set(replacements.values());
  return mapNodes(roots, (node) => replacements.get(node) ?? (added.has(node.inputs[0]) ? merged(node) : node));
}

function widened(scans: readonly Scan[]): Scan {
  const [first] = scans;
  const { filters } = first.pushed;
  if (scans.every(({ fields }) => sameItems(fields, first.fields)))
    return { ...first, pushed: { ...first.pushed, filters } };
  const columns = new Map(
    scans.toReversed().flatMap((scan) => scan.fields.map((field, i) => [field, scan.columns[i]] as const)),
  );
  const read = [...columns].sort(([a], [b]) => a - b);
  const pushed = { ...first.pushed, filters, isProjected: true };
  return { ...first, fields: read.map(([field]) => field), columns: read.map(([, column]) => column), pushed };
}

const reading = (shared: PhysicalNode, { columns }: PhysicalNode): PhysicalNode => ({
  ...placeAbove(shared, { kind: 'Reference', inputColumns: shared.columns }),
  columns,
});

/** These belong to the operator above them, and are shared only along with it. */
const isFeeder = (node: PhysicalNode): boolean =>
  node.kind === 'Exchange' || node.kind === 'IncrementalGroupAggregate' || ('phase' in node && node.phase === 'local');

function withRepeatsShared(roots: readonly PhysicalNode[]): PhysicalNode[] {
  const firsts = new Map<string, PhysicalNode>();
  const numbers = new Map<PhysicalNode, number>();
  const firstFeeders = new Map<PhysicalNode, PhysicalNode>();
  // Other operators look into their exchange, for the keys that it keeps in order.
  const withExchangeShared = (node: PhysicalNode): PhysicalNode => {
    const exchange = node.kind === 'ChangelogNormalize' && firstFeeders.get(node.inputs[0]);
    return exchange ? { ...node, inputs: [reading(exchange, node.inputs[0])] } : node;
  };
  return mapNodes(roots, (node) => {
    const isRoot = node.kind === 'Sink' || node.kind === 'Result';
    const digest = isRoot
      ? undefined
      : digestOf(
          node,
          node.inputs.map((input) => numbers.get(input)),
        );
    const own = withExchangeShared(node);
    const first = digest ? getOrAdd(firsts, digest, () => own) : own;
    if (first !== own && isFeeder(node)) firstFeeders.set(node, first);
    const result = first === own || isFeeder(node) ? own : reading(first, node);
    const isAlias = node.kind === 'Reference' && sameItems(node.inputColumns, node.inputs[0].columns);
    numbers.set(result, numbers.get(isAlias ? node.inputs[0] : first) ?? numbers.size);
    return result;
  });
}

const IGNORED = new Set(['rowCount', 'cost', 'logical', 'span', 'hash', 'written']);

/**
 * Text that is equal for operators that do the same to the same inputs.
 * Undefined for one that draws random values, or has a part that text cannot show.
 */
function digestOf(node: PhysicalNode, inputs: readonly unknown[]): string | undefined {
  const places = new Map<number, number>();
  const placeOf = ({ id }: Column): number => getOrAdd(places, id, () => places.size);
  for (const input of node.inputs) input.columns.forEach(placeOf);
  let isUnique = false;
  // A Calc that copies a column does the same whether or not the copy keeps the id.
  const outputs = node.kind === 'Calc' && {
    items: node.items.map(({ expr }) => expr),
    columns: node.columns.map(({ name }) => name),
  };
  const digest = JSON.stringify({ ...node, ...outputs, inputs }, (key, value) => {
    if (IGNORED.has(key) || value instanceof ColumnSet) return undefined;
    if (value instanceof Column) return [placeOf(value), value.name];
    if (key === 'flags') isUnique ||= (value & Flag.PER_ROW) !== 0;
    isUnique ||= typeof value === 'function' || value instanceof Map || value instanceof Set;
    if (key === 'table') return [value.path, [...value.options]];
    if (key === 'fn') return value.name;
    return typeof value === 'bigint' || typeof value === 'number' ? String(value) : value;
  });
  return isUnique ? undefined : digest;
}
