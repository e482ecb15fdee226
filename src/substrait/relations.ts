import { conjunctsOf } from '../rel/expr/build.ts';
import { requiredConstant } from '../rel/expr/compile.ts';
import { isConstant } from '../rel/expr/expr.ts';
import { Definition, filter, limit, reference, select } from '../rel/logical/index.ts';
import { mapOrder, orderColumns } from '../rel/order.ts';
import { isInteger } from '../rel/types/families.ts';
import type { BindContext } from '../sql/binder/binder.ts';
import type { Bound } from '../sql/binder/bound.ts';
import { getOrAdd } from '../support/cache.ts';
import { readAggregate } from './aggregates.ts';
import { Context, Input, type Outer, type Rows } from './context.ts';
import { readCondition, readExpression, readOrder, readWindowCall } from './expressions.ts';
import { readJoin, readSet } from './joins.ts';
import type { Node } from './node.ts';
import { Sources } from './sources.ts';

/** Reads the relations of one plan. */
export class Relations {
  readonly context: Context;
  readonly sources: Sources;
  private readonly trees: readonly Node[];
  private readonly definitions = new Map<Node, readonly [Definition, Rows]>();
  private readonly open = new Set<Node>();

  constructor(plan: Node, session: BindContext) {
    this.context = new Context(plan, (node, outer) => this.read(node, outer));
    this.sources = new Sources(session, this.context);
    this.trees = plan.get('relations').list();
  }

  read(node: Node, outer: Outer): Rows {
    const [kind, parts] = node.oneOf();
    for (const owner of [parts, parts.get('common')]) {
      const enhancement = owner.get('advancedExtension').get('enhancement');
      if (enhancement.exists) enhancement.unsupported('an extension that changes the meaning of a relation');
    }
    const rows = this.operator(kind, parts, outer);
    const emit = parts.get('common').get('emit');
    return emit.exists ? narrowed(rows, emit.get('outputMapping').list()) : rows;
  }

  private operator(kind: string, node: Node, outer: Outer): Rows {
    const { context } = this;
    const anchor = node.get('common').get('relAnchor');
    const inputOf = (rows: Rows): Input =>
      new Input(rows, context, outer, anchor.exists ? anchor.integer() : undefined);
    const filtered = (rows: Rows, condition: Node): Rows => {
      const input = inputOf(rows);
      const conjuncts = conjunctsOf(readCondition(condition, input));
      return { ...rows, plan: filter(input.plan, conjuncts) };
    };
    const extended = (list: string, read: (item: Node, input: Input) => Bound): Rows => {
      const rows = below();
      const input = inputOf(rows);
      const added = node
        .get(list)
        .list()
        .map((item) => {
          const { expr, nullable } = read(item, input);
          return { expr: input.columnFor(expr), nullable };
        });
      return { plan: input.plan, fields: [...rows.fields, ...added], order: rows.order };
    };
    const below = (): Rows => this.read(node.need('input'), outer);
    switch (kind) {
      case 'read': {
        const all = this.sources.read(node);
        const rows = node.get('filter').exists ? filtered(all, node.get('filter')) : all;
        if (!node.get('projection').exists) return rows;
        const items = node.get('projection').get('select').get('structItems').list();
        return narrowed(
          rows,
          items.map((item) => (item.get('child').exists ? item.unsupported('a nested projection') : item.get('field'))),
        );
      }
      case 'filter':
        return filtered(below(), node.need('condition'));
      case 'project':
        return extended('expressions', readExpression);
      case 'window':
        return extended('windowFunctions', (call, input) =>
          readWindowCall(call, node.get('partitionExpressions'), node.get('sorts'), input),
        );
      case 'sort': {
        const input = inputOf(below());
        const order = readOrder(node.get('sorts'), input);
        return { plan: input.plan, fields: input.fields, order };
      }
      case 'fetch': {
        const rows = below();
        const [offset, count] = ['offset', 'count'].map((name) => amountOf(node, name, inputOf(rows)));
        return { ...rows, plan: limit(rows.plan, rows.order, offset ?? 0, count ?? Infinity) };
      }
      case 'aggregate':
        return readAggregate(node, inputOf(below()));
      case 'join':
      case 'cross':
        return readJoin(node, kind === 'cross', context, outer);
      case 'set':
        return readSet(node, context, outer);
      case 'reference':
        return this.referred(node.get('subtreeOrdinal'));
      default:
        return node.unsupported(`the relation ${kind}`);
    }
  }

  private referred(ordinal: Node): Rows {
    const tree = ordinal.pick(this.trees, 'relation');
    const [definition, rows] = getOrAdd(this.definitions, tree, () => {
      if (this.open.has(tree)) ordinal.malformed('the relation refers to itself');
      this.open.add(tree);
      const read = this.read(tree.get('root').exists ? tree.get('root').need('input') : tree.need('rel'), []);
      return [new Definition(`subtree${ordinal.integer()}`, read.plan, read.plan.columns), read] as const;
    });
    const columns = definition.columns.map((column) => this.context.columns.copy(column));
    const own = ({ id }: { readonly id: number }): (typeof columns)[number] =>
      columns[definition.columns.findIndex((column) => column.id === id)];
    const fields = rows.fields.map(({ expr, nullable }) => ({ expr: own(expr), nullable }));
    return { plan: reference(definition, columns), fields, order: mapOrder(rows.order, own) };
  }
}

/** The fields at these positions. */
function narrowed({ plan, fields: all, order }: Rows, positions: readonly Node[]): Rows {
  const fields = positions.map((position) => position.pick(all, 'field'));
  const needed = new Map(
    [...fields.map(({ expr }) => expr), ...orderColumns(order)].map((column) => [column.id, column]),
  );
  return { plan: select(plan, [...needed.values()]), fields, order };
}

/** A fetch's offset or count, in the present form or the older one, where a count of -1 means all. */
function amountOf(fetch: Node, name: string, input: Input): number | undefined {
  const [node, old] = [fetch.get(`${name}Expr`), fetch.get(name)];
  if (!node.exists)
    return !old.exists || (name === 'count' && old.long() === -1n) ? undefined : old.integer(0, 2 ** 63);
  const { expr } = readExpression(node, input);
  const amount = isConstant(expr) && isInteger(expr.type) ? requiredConstant(expr) : undefined;
  if (amount === undefined) node.unsupported(`a fetch whose ${name} is not a constant integer`);
  if (Number(amount) < 0) node.malformed(`the ${name} must not be negative`);
  return amount === null ? undefined : Number(amount);
}
