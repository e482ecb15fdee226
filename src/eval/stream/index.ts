// Runs streaming plans on simulated tasks. Changes stay in order between two tasks and nowhere else,
// and each operator keeps only the state that its plan gives it, so a wrong mode or key gives a wrong table.
import { sinkKeyOf } from '../../changelog/demands.ts';
import { upsertKeysOf } from '../../changelog/upsert-keys.ts';
import type { ColumnSet } from '../../rel/column-set.ts';
import type { Column } from '../../rel/expr/expr.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../../rel/physical/index.ts';
import type { Table } from '../../rel/table.ts';
import type { Row } from '../../rel/values/value.ts';
import { getOrAdd } from '../../support/cache.ts';
import { hashText, mix } from '../../support/hash.ts';
import { groupBy } from '../../support/lists.ts';
import { createScope } from '../logical.ts';
import { keyOf } from '../relation.ts';
import { literalRows } from '../row-wise.ts';
import type { Scope, World } from '../scope.ts';
import { type Change, type Changelog, changesOf, keyReader, tableOf } from './changes.ts';
import { createTask } from './tasks.ts';

interface StreamWorld extends Omit<World, 'rowsOf'> {
  /** Each row has a value for each of the table's fields. */
  changesOf(table: Table): Changelog;
  /** Which of so many channels that have a change waiting delivers next. By default, the first. */
  nextChannel?(waiting: number): number;
}

/** The changes on each task. */
type Spread = readonly Changelog[];

/** One run of the plans of a statement. An operator is run when it is first asked about. */
export class StreamRun {
  private readonly scope: Scope;
  private readonly computed = new Map<PhysicalNode, Spread>();

  constructor(
    private readonly world: StreamWorld,
    private readonly tasks: number = 3,
  ) {
    this.scope = createScope({ ...world, rowsOf: () => [] });
  }

  /** What a node emits, in one of the orders in which a single consumer could get it. */
  emittedBy(node: PhysicalNode): Changelog {
    return this.merged(this.spreadOf(node)).map(([change]) => change);
  }

  /** The table that a root leaves. A keyed sink takes UPDATE_BEFORE as a delete. */
  finalTable(root: PhysicalNode): readonly Row[] {
    const changes = this.emittedBy(root);
    if (root.kind !== 'Sink' || sinkKeyOf(root).isEmpty) return tableOf(changes);
    const by = (key: ColumnSet): ((row: Row) => string) =>
      keyReader(
        root.columns.filter((column) => key.has(column)),
        root.columns,
      );
    if (!root.upsertMaterialize) return tableOf(changes, by(sinkKeyOf(root)));
    // A materializer keeps all the rows that claim a key, told apart by their upsert key if any, and shows the latest.
    const [own] = upsertKeysOf(root);
    const claims = tableOf(changes, own && by(own.union(sinkKeyOf(root))));
    return tableOf(changesOf('I', claims), by(sinkKeyOf(root)));
  }

  private spreadOf(node: PhysicalNode): Spread {
    return getOrAdd(this.computed, node, () => this.run(node));
  }

  private run(node: PhysicalNode): Spread {
    if (node.kind === 'TableSourceScan') return this.scan(node);
    if (node.kind === 'Values') return this.deal(changesOf('I', literalRows(node.rows)), () => '');
    const inputs = node.inputs.map((input) => this.spreadOf(input));
    if (node.kind === 'Exchange') {
      const keys: readonly Column[] = 'keys' in node.distribution ? node.distribution.keys : [];
      const sent = inputs[0].map((changes) => this.deal(changes, keyReader(keys, node.columns)));
      return sent.map((_, task) => this.merged(sent.map((channels) => channels[task])).map(([change]) => change));
    }
    return inputs[0].map((_, index) => {
      const task = createTask(node, this.scope);
      const arriving = this.merged(inputs.map((spread) => spread[index]));
      return arriving.flatMap(([change, input]) => task.take(change, input)).concat(task.finish?.() ?? []);
    });
  }

  /** A source keeps each key on one task. It skips all that it is allowed to. */
  private scan({ table, fields, columns, pushed }: PhysicalNodeOf<'TableSourceScan'>): Spread {
    const passes = this.scope.predicate([...(pushed.partitionFilters ?? []), ...(pushed.filters ?? [])], columns);
    const read = ({ kind, row }: Change): Change => ({ kind, row: fields.map((field) => row[field]) });
    const wanted = this.world.changesOf(table).filter((change) => passes(read(change).row));
    const spread = this.deal(wanted.slice(0, pushed.limit), (row) => keyOf(table.primaryKey.map((i) => row[i])));
    return spread.map((changes) => changes.map(read));
  }

  private deal(changes: Changelog, routeOf: (row: Row) => string): Spread {
    const dealt = groupBy(changes, ({ row }) => (mix(0, hashText(routeOf(row))) >>> 0) % this.tasks);
    return Array.from({ length: this.tasks }, (_, task) => dealt.get(task) ?? []);
  }

  private merged(channels: Spread): [change: Change, channel: number][] {
    const taken = channels.map(() => 0);
    const merged: [Change, number][] = [];
    for (;;) {
      const waiting = [...channels.keys()].filter((channel) => taken[channel] < channels[channel].length);
      if (waiting.length === 0) return merged;
      const channel = waiting[this.world.nextChannel?.(waiting.length) ?? 0];
      merged.push([channels[channel][taken[channel]++], channel]);
    }
  }
}
