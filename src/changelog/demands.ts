// What each operator needs of its inputs' updates, in order to send its own in a given style.
import type { Options } from '../options/option.ts';
import { CDC_DUPLICATES, UPSERT_MATERIALIZE } from '../options/streaming.ts';
import { ColumnSet } from '../rel/column-set.ts';
import { columnsReadBy } from '../rel/expr/columns.ts';
import type { Column, Expr } from '../rel/expr/expr.ts';
import type { Order } from '../rel/order.ts';
import type { JoinState, PhysicalNode, PhysicalNodeOf } from '../rel/physical/index.ts';
import { writtenFields } from '../rel/table.ts';
import { hasUpdates, inStyle, isInsertOnly, modeOf, type UpdateStyle } from './modes.ts';
import { trendOf } from './trends.ts';
import { containing, upsertKeysOf, upsertKeysWithinTask } from './upsert-keys.ts';

/** A way to run an operator, and the style in which each input must then send updates. */
interface Demand {
  readonly node: PhysicalNode;
  readonly inputs: readonly UpdateStyle[];
}

const ofAllInputs = (node: PhysicalNode, style: UpdateStyle): Demand => ({
  node,
  inputs: node.inputs.map(() => style),
});

/** The ways in which the node can send its updates in `style`, best first. */
export function demandsOf(node: PhysicalNode, style: UpdateStyle, options: Options): readonly Demand[] {
  switch (node.kind) {
    case 'Result':
      return [ofAllInputs(node, 'upsert'), ofAllInputs(node, 'retract')];
    case 'Sink':
      return ofSink(node, options);
    case 'Calc':
      return style === 'upsert' && !testsOnlyKey(node.conjuncts, node.inputs[0]) ? [] : [ofAllInputs(node, style)];
    case 'ChangelogNormalize':
      return [ofAllInputs(node, 'upsert')];
    case 'GroupAggregate':
    case 'WindowAggregate':
      return [ofAllInputs({ ...node, retracts: !isInsertOnly(modeOf(node.inputs[0])) }, 'retract')];
    case 'StreamJoin':
      return ofJoin(node, style);
    case 'StreamRank':
      return ofTopN(node, node.partition, node.order);
    case 'StreamLimit':
      return node.order.length > 0 ? ofTopN(node, [], node.order) : [ofAllInputs(node, 'retract')];
    case 'StreamOverAggregate':
      return [ofAllInputs(node, 'retract')];
    case 'WindowTableFunction':
      return [ofAllInputs(node, node.windowing.window.kind === 'SESSION' ? 'retract' : style)];
    case 'TemporalJoin':
      // A key's next version replaces its last, so the old row is of no use.
      return [
        { node, inputs: [style, 'upsert'] },
        { node, inputs: [style, 'retract'] },
      ];
    default:
      return [ofAllInputs(node, style)];
  }
}

/** Otherwise an update may move a row out of the filter, and only its old row would tell the consumer to delete it. */
function testsOnlyKey(conjuncts: readonly Expr[], input: PhysicalNode): boolean {
  const tested = columnsReadBy(conjuncts);
  return conjuncts.length === 0 || upsertKeysOf(input).some((key) => tested.isSubsetOf(key));
}

function ofJoin(join: PhysicalNodeOf<'StreamJoin'>, style: UpdateStyle): Demand[] {
  const joinKeys = [join.keys.map(({ left }) => left), join.keys.map(({ right }) => right)];
  const upsertKeys = join.inputs.map(upsertKeysWithinTask);
  // An upsert that changed what the condition tests would not take back the rows that its old version had joined.
  const tested = columnsReadBy(join.conjuncts);
  const takesUpserts = (input: PhysicalNode, i: number): boolean =>
    !hasUpdates(modeOf(input)) ||
    containing(
      upsertKeys[i],
      input.columns.filter((column) => tested.has(column)),
    ).length > 0;
  if (style === 'upsert' && !join.inputs.every(takesUpserts)) return [];
  const state = upsertKeys.map((keys, i): JoinState => {
    if (keys.length === 0) return 'NoUniqueKey';
    return keys.some((key) => key.isSubsetOf(ColumnSet.of(joinKeys[i]))) ? 'JoinKeyContainsUniqueKey' : 'HasUniqueKey';
  });
  return [ofAllInputs({ ...join, state }, style)];
}

function ofTopN(
  node: PhysicalNodeOf<'StreamRank' | 'StreamLimit'>,
  partition: readonly Column[],
  order: Order,
): Demand[] {
  const [input] = node.inputs;
  if (isInsertOnly(modeOf(input)))
    return [ofAllInputs({ ...node, strategy: { name: 'AppendFastStrategy' } }, 'retract')];
  const general = ofAllInputs({ ...node, strategy: { name: 'RetractStrategy' } }, 'retract');
  const [keySet] = containing(upsertKeysWithinTask(input), partition);
  const onlyClimbs = order.every(({ column, descending }) =>
    ['fixed', descending ? 'rising' : 'falling'].includes(trendOf(input, column) ?? ''),
  );
  if (!keySet || !onlyClimbs) return [general];
  const key = input.columns.filter((column) => keySet.has(column));
  return [ofAllInputs({ ...node, strategy: { name: 'UpdateFastStrategy', key } }, 'upsert'), general];
}

/** The columns that a sink writes to its table's primary key. */
export function sinkKeyOf({ target: { table }, columns }: PhysicalNodeOf<'Sink'>): ColumnSet {
  const written = writtenFields(table);
  return ColumnSet.of(table.primaryKey.map((field) => columns[written.indexOf(table.fields[field])]));
}

function ofSink(sink: PhysicalNodeOf<'Sink'>, options: Options): Demand[] {
  const offered = modeOf(sink.inputs[0]);
  const accepted = sink.target.table.sink?.changelogMode(offered) ?? offered;
  const takesUpserts = !isInsertOnly(accepted) && !accepted.includes('UB');
  const [key, upsertKeys] = [sinkKeyOf(sink), upsertKeysOf(sink)];
  // A sink that takes whatever it is given may well go by key.
  const ofUpserts = sink.target.table.sink?.changelogMode(inStyle(offered, 'upsert')) ?? offered;
  const mayBeOutOfOrder =
    !isInsertOnly(ofUpserts) &&
    !ofUpserts.includes('UB') &&
    !isInsertOnly(offered) &&
    !upsertKeys.some((each) => each.isSubsetOf(key));
  const setting = options.get(UPSERT_MATERIALIZE);
  const node = {
    ...sink,
    upsertMaterialize: !key.isEmpty && (setting === 'FORCE' || (setting === 'AUTO' && mayBeOutOfOrder)),
  };
  // With any other key, an update may change the sink's key, and the row under the old one must be deleted.
  const upsertsSuffice = takesUpserts && (key.isEmpty || upsertKeys.some((each) => each.equals(key)));
  return upsertsSuffice ? [ofAllInputs(node, 'upsert'), ofAllInputs(node, 'retract')] : [ofAllInputs(node, 'retract')];
}

/** Whether a consumer of upserts can do without the node, and read the source's changes as they are. */
export function isNeedlessForUpserts(node: PhysicalNode, options: Options): boolean {
  if (node.kind !== 'ChangelogNormalize' || node.conjuncts.length > 0 || options.get(CDC_DUPLICATES)) return false;
  let source: PhysicalNode = node;
  while (source.inputs.length > 0) [source] = source.inputs;
  // A delete carries its own metadata, not that of the row that it deletes.
  return source.kind === 'TableSourceScan' && !node.columns.some(({ id }) => isMetadata(source, id));
}

function isMetadata({ table, fields, columns }: PhysicalNodeOf<'TableSourceScan'>, id: number): boolean {
  return columns.some((column, i) => column.id === id && table.fields[fields[i]].metadata !== undefined);
}
