import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { withoutKind } from '../../src/changelog/modes.ts';
import { upsertKeysOf } from '../../src/changelog/upsert-keys.ts';
import { ColumnSet } from '../../src/rel/column-set.ts';
import { mapNodes, type PhysicalNode, placeAbove } from '../../src/rel/physical/index.ts';
import { on } from '../../src/search/pattern.ts';
import { errorOf } from '../helpers/environment.ts';
import { checkStreams, type StreamCheckOptions } from './property/check.ts';

const FILTER = on('Filter', on('Scan'));
const AGGREGATE = on('Aggregate', on('Scan'));

test('modes, upsert keys and final tables hold for random plans', () => {
  assert.ok(checkStreams({ seed: 1, runs: 250 }).plans > 150);
});

test('they hold for a filter on any column, into a keyed sink', () => {
  assert.ok(checkStreams({ seed: 1, runs: 100, shape: FILTER }).plans > 50);
});

const spoiling = (change: (node: PhysicalNode) => PhysicalNode | false) => (root: PhysicalNode) =>
  mapNodes([root], (node) => change(node) || node)[0];

const withoutOldRows = (node: PhysicalNode): PhysicalNode => ({
  ...placeAbove(node, { kind: 'DropUpdateBefore' }),
  changelogMode: withoutKind(node.changelogMode ?? [], 'UB'),
});

/** Mistakes that inference could make, each with the complaint that it must draw. */
const MISTAKES: Record<string, readonly [StreamCheckOptions, RegExp]> = {
  'an aggregate is said never to delete': [
    {
      shape: AGGREGATE,
      spoil: spoiling(
        (node) =>
          node.kind === 'GroupAggregate' && { ...node, changelogMode: withoutKind(node.changelogMode ?? [], 'D') },
      ),
    },
    /GroupAggregate emits D, which its mode lacks/,
  ],
  'an aggregate is said to be keyed by its first key alone': [
    {
      shape: AGGREGATE,
      keysOf: (node) => (node.kind === 'GroupAggregate' ? [ColumnSet.of(node.keys.slice(0, 1))] : upsertKeysOf(node)),
    },
    /is no upsert key of GroupAggregate/,
  ],
  'old rows are dropped before a filter on a column that is not the key': [
    {
      shape: FILTER,
      spoil: (root) => {
        const isKeyed = root.kind === 'Sink' && root.target.table.primaryKey.length > 0 && !root.upsertMaterialize;
        const spoil = spoiling((node) => node.kind === 'TableSourceScan' && withoutOldRows(node));
        return isKeyed ? spoil(root) : root;
      },
      keysOf: () => [],
    },
    /The sink's table is wrong/,
  ],
  'a sink with another key than the query goes without its materializer': [
    {
      shape: on('Join', on('Scan'), on('Scan')),
      spoil: spoiling((node) => node.kind === 'Sink' && { ...node, upsertMaterialize: false }),
    },
    /The sink's table is wrong/,
  ],
  'a top-N of changing rows keeps only the top': [
    {
      shape: on('Rank', on('Scan')),
      spoil: spoiling((node) => node.kind === 'StreamRank' && { ...node, strategy: { name: 'AppendFastStrategy' } }),
      keysOf: () => [],
    },
    /The sink's table is wrong/,
  ],
};

for (const [name, [options, complaint]] of Object.entries(MISTAKES)) {
  test(`the check fails when ${name}`, async () => {
    assert.match((await errorOf(() => checkStreams({ seed: 1, ...options }))).message, complaint);
  });
}

test.run();
