import type { DatabasePath } from '../../catalog/definitions.ts';
import { type Expr, nullOf } from '../../rel/expr/expr.ts';
import { DENSE_RANK, RANK, ROW_NUMBER } from '../../rel/functions/aggregate/windows.ts';
import { withoutRechecks } from '../../rel/join-keys.ts';
import { emitsRight, type JoinType, padsWithNulls, type Side } from '../../rel/logical/index.ts';
import { WHOLE_PARTITION } from '../../rel/logical/ordered.ts';
import { type Order, startsWith } from '../../rel/order.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../../rel/physical/index.ts';
import type { Table } from '../../rel/table.ts';
import { BIGINT } from '../../rel/types/type.ts';
import { getOrAdd } from '../../support/cache.ts';
import { ScoriaError } from '../../support/error.ts';
import { groupBy } from '../../support/lists.ts';
import { keepingKeys, orderOf, spareColumn } from '../sql/ordered.ts';
import { essenceOf } from '../sql/sharing.ts';
import { describeOperator } from './constructs.ts';
import { Expressions } from './expressions.ts';
import { aggregated, windowed } from './groups.ts';
import { over, picked, projected, type Relation, read, relation, type Slot, sortFields } from './relation.ts';
import { numbers, scanned, valuesOf } from './sources.ts';
import { among, choice, constant, type Functions, fieldTerm, int, literalTerm, type Term } from './terms.ts';
import { type Message, refuse } from './types.ts';

export const JOIN_TYPES: Readonly<Record<JoinType, string>> = {
  inner: 'INNER',
  left: 'LEFT',
  right: 'RIGHT',
  full: 'OUTER',
  semi: 'LEFT_SEMI',
  anti: 'LEFT_ANTI',
};

/** A portable plan repeats a shared subplan of up to this many relations. Without a cap, stacked views double its size. */
const MAX_REPEATED = 500;

/** Writes the operators of one plan as logical relations: how to run each is for the engine to say. */
export class Operators {
  /** The subplans that are referred to. */
  readonly subtrees: Message[] = [];
  private readonly written = new Map<PhysicalNode, Relation>();

  constructor(
    private readonly functions: Functions,
    private readonly shared: ReadonlySet<PhysicalNode>,
    private readonly database: DatabasePath,
  ) {}

  write(input: PhysicalNode): Relation {
    const node = essenceOf(input);
    return getOrAdd(this.written, node, () => {
      try {
        const rows = this.translate(node);
        if (!this.shared.has(node) || (this.functions.isPortable && rows.size <= MAX_REPEATED)) return rows;
        return relation({ reference: { subtreeOrdinal: this.subtrees.push({ rel: rows.json }) - 1 } }, rows.slots);
      } catch (error) {
        throw error instanceof ScoriaError ? error.at(node.notes.span) : error;
      }
    });
  }

  /** As short as it can be from the current database. */
  nameOf({ path }: Table): Message {
    return { names: path.slice(path[0] !== this.database[0] ? 0 : path[1] !== this.database[1] ? 1 : 2) };
  }

  private translate(node: PhysicalNode): Relation {
    const { functions } = this;
    const { inputs, columns } = node;
    switch (node.kind) {
      case 'TableSourceScan':
        return scanned(node, this.nameOf(node.table), functions.isPortable);
      case 'Values': {
        const rows = node.rows.map((row) => row.map(literalTerm));
        const slots = columns.map(({ id, type }, i) => ({ id, type, nullable: rows.some((row) => row[i].nullable) }));
        return slots.length > 0 ? valuesOf(slots, rows) : numbers(rows.length);
      }
      case 'Calc': {
        const input = this.write(inputs[0]);
        const write = this.writerOver(input);
        const rows = this.filtered(input, node.conjuncts.map(write));
        return projected(
          rows,
          node.items.map(({ column }) => column),
          node.items.map(({ expr }) => write(expr)),
        );
      }
      case 'Reference':
        return { ...picked(this.write(inputs[0]), node.inputColumns, columns), order: undefined };
      case 'Union': {
        const branches = inputs.map((input, i) =>
          columns.length > 0
            ? picked(this.write(input), node.inputColumns[i], columns)
            : projected(this.write(input), [{ id: -1 }], [int(0)]),
        );
        const slots = branches[0].slots.map((slot, i) => ({
          ...slot,
          nullable: branches.some((each) => each.slots[i].nullable),
        }));
        if (branches.length === 1) return branches[0];
        return relation(
          { set: { inputs: branches.map(({ json }) => json), op: 'SET_OP_UNION_ALL' } },
          slots,
          ...branches,
        );
      }
      case 'Expand':
        return this.expanded(node);
      case 'HashJoin':
      case 'SortMergeJoin':
      case 'NestedLoopJoin':
        return this.joined(
          node.joinType,
          this.write(inputs[0]),
          this.write(inputs[1]),
          withoutRechecks(node.conjuncts),
        );
      case 'HashAggregate':
      case 'SortAggregate':
        return aggregated(this.write(inputs[0]), node, functions);
      case 'OverAggregate':
        return windowed(this.write(inputs[0]), node, functions);
      case 'Rank': {
        const { range, rankColumn: column = spareColumn(essenceOf(inputs[0]).columns, 'place') } = node;
        const call = {
          column,
          fn: { ROW_NUMBER, RANK, DENSE_RANK }[range.type],
          args: [],
          distinct: false,
          frame: WHOLE_PARTITION,
        };
        const input = picked(this.write(inputs[0]), essenceOf(inputs[0]).columns);
        const rows = windowed(input, { ...node, calls: [call] }, functions);
        const test = (name: string, place: number): Term =>
          functions.compare(name, fieldTerm(input.slots.length, rows.slots[input.slots.length]), bigint(place));
        const tests = [
          ...(range.start > 1 ? [test('gte', range.start)] : []),
          ...(range.end < Infinity ? [test('lte', range.end)] : []),
        ];
        return picked(this.filtered(rows, tests), columns);
      }
      case 'Limit':
      case 'SortLimit':
        return over(this.sorted(inputs[0], orderOf(node)), 'fetch', {
          offsetExpr: bigint(node.offset).json,
          ...(node.fetch < Infinity && { countExpr: bigint(node.fetch).json }),
        });
      case 'Result':
      case 'Sink':
        return picked(this.sorted(inputs[0], orderOf(node)), columns);
      default:
        return refuse(describeOperator(node));
    }
  }

  private writerOver(input: Pick<Relation, 'slots'>): (expr: Expr) => Term {
    return new Expressions(this.functions, (column) => read(input, column)).write;
  }

  private filtered(input: Relation, conditions: readonly Term[]): Relation {
    return conditions.length > 0
      ? over(input, 'filter', { condition: this.functions.connect('and', conditions).json })
      : input;
  }

  private sorted(node: PhysicalNode, order: Order): Relation {
    const input = this.write(keepingKeys(node, order));
    return startsWith(input.order ?? [], order)
      ? input
      : { ...over(input, 'sort', { sorts: sortFields(input, order) }), order };
  }

  private joined(type: JoinType, left: Relation, right: Relation, conjuncts: readonly Expr[]): Relation {
    const sides = { left: left.json, right: right.json };
    const both = [...left.slots, ...right.slots];
    if (type === 'inner' && conjuncts.length === 0) return relation({ cross: sides }, both, left, right);
    const padded = ({ slots }: Relation, side: Side): readonly Slot[] =>
      padsWithNulls(type, side) ? slots.map((slot) => ({ ...slot, nullable: true })) : slots;
    const expression = this.functions.connect('and', conjuncts.map(this.writerOver({ slots: both }))).json;
    const slots = [...padded(left, 'left'), ...(emitsRight(type) ? padded(right, 'right') : [])];
    return relation({ join: { ...sides, expression, type: `JOIN_TYPE_${JOIN_TYPES[type]}` } }, slots, left, right);
  }

  /** The input is read once, and the number of the copy picks the projection. */
  private expanded({ inputs, columns, projections }: PhysicalNodeOf<'Expand'>): Relation {
    const copies = this.joined('inner', this.write(inputs[0]), numbers(projections.length), []);
    const copy = fieldTerm(copies.slots.length - 1, int(0));
    const write = this.writerOver(copies);
    const terms = columns.map(({ type }, i) => {
      const values = projections.map((each) => write(each[i].type.kind === 'NULL' ? nullOf(type) : each[i]));
      const [usual, ...others] = groupBy(values.keys(), (n) => JSON.stringify(values[n].json)).values();
      const branches = others.flatMap((some) => [among(copy, some.map(int)), values[some[0]]]);
      return others.length > 0 ? choice(...branches, values[usual[0]]) : values[0];
    });
    return projected(copies, columns, terms);
  }
}

const bigint = (value: number): Term => constant(BigInt(value), BIGINT);
