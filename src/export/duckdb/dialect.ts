import { withoutRechecks } from '../../rel/join-keys.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../../rel/physical/index.ts';
import type { Table } from '../../rel/table.ts';
import type { Statistics } from '../../stats/statistics.ts';
import { getOrAdd } from '../../support/cache.ts';
import type { Block } from '../sql/block.ts';
import type { Dialect } from '../sql/dialect.ts';
import { buildingRight, joinBlock } from '../sql/joins.ts';
import { essenceOf } from '../sql/sharing.ts';
import { Writer } from '../sql/writer.ts';
import { groupCall } from './aggregates.ts';
import { callWriter } from './calls.ts';
import { measuredFrame } from './frames.ts';
import { correlateBlock } from './generators.ts';
import { orderlyFilter, orderlyJoin, recheckedInputs } from './late-errors.ts';
import { duckdbLiteral } from './literals.ts';
import { narrowSumsBlock, type UsualDigits } from './narrow-sums.ts';
import { sortKey } from './ordering.ts';
import { declaredRelation } from './relation.ts';
import { quoteName } from './text.ts';
import { timeWindowBlock } from './time-windows.ts';
import type { Clock } from './translation.ts';
import { naming } from './translation.ts';
import { usualDigitsIn } from './usual-digits.ts';

export interface DuckDBSetting extends Clock {
  /**
   * Asks for a faster text that can fail where the plan does not: decimal arithmetic stays in 64 bits, and DuckDB may
   * test conditions and compute keys as early as it likes. Any rows that it gives are right.
   */
  readonly isOptimistic?: boolean;
  /** A SELECT of a table's fields, in their order and types. */
  relationOf?(table: Table): string;
  /** They bear on speed alone, and so may be stale. */
  statisticsOf?(table: Table): Statistics | undefined;
}

export function duckdbWriter(
  roots: readonly PhysicalNode[],
  reused: ReadonlySet<PhysicalNode>,
  setting: DuckDBSetting,
): Writer {
  const shared = setting.isOptimistic ? reused : new Set([...reused, ...recheckedInputs(roots)]);
  return new Writer(dialectFor(setting, shared, usualDigitsIn(roots, setting.statisticsOf)), roots, shared);
}

/** DuckDB counts each WITH query as a level, and takes 1,000. Tables leave most of those to shared subplans. */
const MAX_TABLE_DEFINITIONS = 200;

function dialectFor(setting: DuckDBSetting, shared: ReadonlySet<PhysicalNode>, usualDigits: UsualDigits): Dialect {
  const { relationOf = declaredRelation } = setting;
  const tables = new Map<Table, string>();
  const scanBlock = ({ table, columns, fields }: PhysicalNodeOf<'TableSourceScan'>, writer: Writer): Block => {
    const names = writer.namesOf(table.fields);
    const read = fields.map((field) => names[field]);
    if (!tables.has(table) && writer.definitionCount >= MAX_TABLE_DEFINITIONS) {
      const block = writer.relation(`(${relationOf(table)})`, columns, table.path[2], read);
      return { ...block, from: `${block.from} (${names.join(', ')})` };
    }
    const name = getOrAdd(tables, table, () =>
      writer.define(table.path[2], relationOf(table), 'NOT MATERIALIZED ', names),
    );
    return writer.relation(name, columns, name, read);
  };
  return {
    engine: 'DuckDB',
    materialized: 'MATERIALIZED ',
    // The time that it takes to start a run of joins grows with the cube of their number, or faster.
    maxJoins: 32,
    quoteName,
    literal: duckdbLiteral,
    call: callWriter(setting, setting.isOptimistic),
    let: naming,
    groupCall: (call, args, clauses) => groupCall(call, args, clauses, setting),
    sortKey,
    measuredFrame,
    distance: duckdbLiteral,
    limit: (offset, fetch) => `LIMIT ${fetch < Infinity ? fetch : 'ALL'}${offset > 0 ? ` OFFSET ${offset}` : ''}`,
    copies: (input, count, writer) => writer.withValue(input, 'copy', `unnest(range(${count}))`),
    operator(node, writer) {
      switch (node.kind) {
        case 'TableSourceScan':
          return scanBlock(node, writer);
        case 'HashJoin':
        case 'SortMergeJoin':
        case 'NestedLoopJoin': {
          if (!setting.isOptimistic) return orderlyJoin(node, writer);
          const [type, left, right] = buildingRight(node);
          return joinBlock(type, writer.joinable(left), writer.named(right), withoutRechecks(node.conjuncts), writer);
        }
        case 'Calc':
          return setting.isOptimistic ? undefined : orderlyFilter(node, writer);
        case 'HashAggregate':
        case 'SortAggregate': {
          const input = essenceOf(node.inputs[0]);
          const maySplit = input.kind === 'Calc' && !shared.has(input) && !setting.isOptimistic;
          return maySplit ? narrowSumsBlock(node, input, usualDigits, writer) : undefined;
        }
        case 'Correlate':
          return correlateBlock(node, writer);
        case 'WindowTableFunction':
          return timeWindowBlock(node, setting.timeZone, writer);
        default:
          return undefined;
      }
    },
  };
}
