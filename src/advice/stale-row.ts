// Flink 2.2 lets an operator drop the new row of an update where nothing takes the old one back.
import { sinkKeyOf } from '../changelog/demands.ts';
import { hasUpdates, modeOf } from '../changelog/modes.ts';
import { upsertKeysOf } from '../changelog/upsert-keys.ts';
import type { Options } from '../options/option.ts';
import { ColumnSet } from '../rel/column-set.ts';
import { columnsReadBy } from '../rel/expr/columns.ts';
import type { Column } from '../rel/expr/expr.ts';
import { emitsRight, keepsUnmatched, SIDES } from '../rel/logical/index.ts';
import { nodesOf, type PhysicalNode, type PhysicalNodeOf } from '../rel/physical/index.ts';
import { quoteName } from '../support/text.ts';
import type { Analyzer, Finding, Remark } from './analyzer.ts';
import { filteredScanOf, takenBySource, upsertingInFlink } from './facts/flink-job.ts';
import { fieldBehind, historyOf, producerOf } from './facts/lineage.ts';
import { listOf, nameOf, spanOfFirst } from './facts/operators.ts';
import { changingColumns, columnsIn, followKey, testsOf } from './facts/updates.ts';

type Sink = PhysicalNodeOf<'Sink'>;
type Filtering = PhysicalNodeOf<'Calc' | 'ChangelogNormalize'>;

/** The columns of a node below the sink that become the sink's key. */
function sinkKeyAt(node: PhysicalNode, sink: Sink): ColumnSet {
  const key = sinkKeyOf(sink);
  const places = sink.columns.flatMap((column) => (key.has(column) ? historyOf({ node: sink, column }) : []));
  return ColumnSet.of(places.filter((place) => place.node === node).map(({ column }) => column));
}

/** Flink takes the key of a numbered top-N's input for a key of its output. */
function inTopN(rank: PhysicalNodeOf<'StreamRank'>, sink: Sink): Remark | undefined {
  const key = sinkKeyAt(rank, sink);
  const isKeyed = (node: PhysicalNode): boolean => upsertKeysOf(node).some((each) => each.isSubsetOf(key));
  if (!rank.rankColumn || isKeyed(rank) || !isKeyed(rank.inputs[0])) return undefined;
  return {
    message: `This top-N updates its rows place by place, but ${nameOf(sink.target.table)} is not keyed by the place. Flink 2.2 adds no materializer here, so a row that is pushed out can stay in the sink, and one that moves up can be deleted.`,
    fix: `leave the row number out of the result, or key the sink by ${rank.partition.length > 0 ? `${listOf(rank.partition)} and ` : ''}the row number`,
  };
}

function lostMatch(changing: readonly Column[], sink: Sink, fix: string): Remark | undefined {
  if (changing.length === 0) return undefined;
  return {
    message: `An update to ${listOf(changing)} can make a pair fail this join's condition. Flink 2.2 drops the old row of the update here, so the pair stays in ${nameOf(sink.target.table)}.`,
    fix,
  };
}

/** Flink lets a join take upserts when they keep its equalities, whatever else it tests. */
function inJoin(join: PhysicalNodeOf<'StreamJoin'>, sink: Sink): Remark | undefined {
  const { joinType, inputs, conjuncts } = join;
  // A row that has lost its match comes out padded, and overwrites the pair if it has the pair's key.
  const overwrites = (input: PhysicalNode, i: number): boolean =>
    emitsRight(joinType) &&
    keepsUnmatched(joinType, SIDES[i]) &&
    upsertKeysOf(join).some((key) => key.isSubsetOf(ColumnSet.of(input.columns)));
  const changing = inputs.flatMap((input, i) => (overwrites(input, i) ? [] : changingColumns(conjuncts, input)));
  return lostMatch(
    changing,
    sink,
    'join on the keys alone, and write the rest of the condition to the sink as a column',
  );
}

const USE_LEFT_JOIN = 'write LEFT JOIN with the whole condition in ON, so that the pair is overwritten with NULLs';

function inLookupJoin(join: PhysicalNodeOf<'LookupJoin'>, sink: Sink): Remark | undefined {
  const { scan, lookup, joinType, inputs } = join;
  if (joinType !== 'inner') return undefined;
  const key = [scan.notes.alias ?? scan.table.path[2], lookup[0].column.name].map(quoteName).join('.');
  const fix = `${USE_LEFT_JOIN}; to have it deleted, also add WHERE IF(${key} IS NULL, FALSE, TRUE)`;
  return lostMatch(changingColumns(testsOf(join), inputs[0]), sink, fix);
}

/** An update has a later time, so it may also meet a version with other values. */
function inTemporalJoin(join: PhysicalNodeOf<'TemporalJoin'>, sink: Sink): Remark | undefined {
  if (join.joinType !== 'inner') return undefined;
  const [left, right] = join.inputs;
  const testsVersion = !followKey(right, columnsIn(right, columnsReadBy(join.conjuncts)));
  const changing = changingColumns(join.conjuncts, left);
  return lostMatch(changing.length === 0 && testsVersion ? [join.leftTime] : changing, sink, USE_LEFT_JOIN);
}

/** A source that filters skips the update that takes a row out of the filter. */
function inSource(node: Filtering, outcome: string): Remark | undefined {
  const table = filteredScanOf(node)?.table;
  if (!table) return undefined;
  // A row's changes all lie in one partition.
  const fixed = [...table.primaryKey, ...table.partitionKey].map((field) => table.fields[field]);
  const [input] = node.inputs;
  const canChange = (column: Column): boolean =>
    !fixed.some((field) => field === fieldBehind({ node: input, column })?.field);
  const tests = takenBySource(node).filter(({ columns }) => columnsIn(input, columns).some(canChange));
  if (tests.length === 0) return undefined;
  const changing = columnsIn(input, columnsReadBy(tests)).filter(canChange);
  return {
    message: `Flink 2.2 pushes the test of ${listOf(changing)} into the source of ${nameOf(table)}, which then skips an update that fails it. Nothing takes the old row back, so it stays in ${outcome}.`,
    fix: `write each test of ${listOf(changing)} as IF(test, TRUE, FALSE), which no source is given`,
    span: spanOfFirst(tests),
  };
}

function remarkOn(node: PhysicalNode, sink: Sink): Remark | undefined {
  switch (node.kind) {
    case 'StreamJoin':
      return inJoin(node, sink);
    case 'LookupJoin':
      return inLookupJoin(node, sink);
    case 'TemporalJoin':
      return inTemporalJoin(node, sink);
    case 'Calc':
      return inSource(node, nameOf(sink.target.table));
    default:
      return undefined;
  }
}

/** The INSERTs that share a writer, each as a sink of its own. Their union stands for no relation of the query. */
function insertsOf(root: PhysicalNode): Sink[] {
  if (root.kind !== 'Sink') return [];
  const [union] = root.inputs;
  if (union.kind !== 'Union' || union.logical) return [root];
  return union.inputs.map((input, i) => ({ ...root, inputs: [input], columns: union.inputColumns[i] }));
}

function* remarksOnSink(sink: Sink, options: Options): Iterable<[PhysicalNode, Remark | undefined]> {
  const mode = modeOf(sink.inputs[0]);
  if (sinkKeyOf(sink).isEmpty || !hasUpdates(mode) || sink.target.table.sink?.changelogMode(mode).includes('UB'))
    return;
  const producer = producerOf(sink.inputs[0]);
  if (producer.kind === 'StreamRank') yield [producer, inTopN(producer, sink)];
  for (const node of upsertingInFlink(sink, options)) yield [node, remarkOn(node, sink)];
}

/** Whether it filters a table whose updates come without their old rows, or lose them at once. */
function filtersUpserts(node: PhysicalNode): node is Filtering {
  const isFiltering = (node.kind === 'Calc' || node.kind === 'ChangelogNormalize') && node.conjuncts.length > 0;
  const scan = isFiltering ? filteredScanOf(node) : undefined;
  if (!scan || !hasUpdates(modeOf(scan))) return false;
  return producerOf(node).kind === 'ChangelogNormalize' || !modeOf(scan).includes('UB');
}

export const staleRow: Analyzer = {
  code: 'stale-row',
  analyze(roots, { options }) {
    const remarks = [
      ...roots.flatMap(insertsOf).flatMap((sink) => [...remarksOnSink(sink, options)]),
      ...nodesOf(roots)
        .filter(filtersUpserts)
        .map((node) => [node, inSource(node, 'the result')] as const),
    ];
    const found = new Map<PhysicalNode, Finding>();
    for (const [node, remark] of remarks)
      if (remark && !found.has(node)) found.set(node, { kind: 'WARNING', scope: 'NODE_LEVEL', node, ...remark });
    return [...found.values()];
  },
};
