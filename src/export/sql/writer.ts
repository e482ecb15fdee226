import type { Call, Column, Expr } from '../../rel/expr/expr.ts';
import type { Order } from '../../rel/order.ts';
import { nodesOf, type PhysicalNode } from '../../rel/physical/index.ts';
import { getOrAdd } from '../../support/cache.ts';
import { ScoriaError, unsupported } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import {
  type Block,
  BREAK,
  bare,
  blockOf,
  extend,
  isReference,
  narrowed,
  nestsTo,
  parenthesized,
  read,
  type Scope,
  type Sql,
  scopeOf,
  selectOf,
} from './block.ts';
import { wayToCut } from './chains.ts';
import type { Dialect } from './dialect.ts';
import { Names } from './names.ts';
import { commonOperator } from './operators.ts';
import { spareColumn } from './ordered.ts';
import { essenceOf } from './sharing.ts';

/** Of subqueries. It leaves most of the nesting that parsers allow to the expressions. */
const MAX_DEPTH = 32;
/** DuckDB's work doubles with each aggregate or window that is nested in another: 23 of them take it seconds. */
const MAX_COMPUTING_DEPTH = 14;

/** Writes one statement: it turns operators into blocks, and keeps the statement's names and WITH queries. */
export class Writer {
  private readonly names = new Names();
  private readonly definitions: string[] = [];
  private readonly defined = new Map<PhysicalNode, string>();

  constructor(
    readonly dialect: Dialect,
    roots: readonly PhysicalNode[],
    /** The nodes that become WITH queries. */
    readonly shared: ReadonlySet<PhysicalNode>,
  ) {
    // A WITH query must not hide a table.
    for (const node of nodesOf(roots)) {
      const scan = node.kind === 'LookupJoin' ? node.scan : node;
      if ('table' in scan) this.names.reserve(scan.table.path[2]);
    }
  }

  block(input: PhysicalNode): Block {
    const node = essenceOf(input);
    if (!this.shared.has(node)) return this.translate(node);
    const name = getOrAdd(this.defined, node, () =>
      this.define('shared', this.select(this.translate(node), node.columns), this.dialect.materialized),
    );
    return this.relation(name, node.columns);
  }

  /** The node's own block, even if it is shared or is only a step of another operator. */
  translate(node: PhysicalNode): Block {
    try {
      return this.dialect.operator(node, this) ?? commonOperator(node, this);
    } catch (error) {
      throw error instanceof ScoriaError ? error.at(node.notes.span) : error;
    }
  }

  /** A block whose values are all columns, and which can still be filtered, grouped or sorted. */
  open(node: PhysicalNode, block: Block = this.block(node)): Block {
    return block.computes || block.tail.length > 0 ? this.nest(block, essenceOf(node).columns) : block;
  }

  /** A block that is nothing but a FROM clause, and so can be joined. */
  joinable(node: PhysicalNode): Block {
    const [block, { columns }] = [this.open(node), essenceOf(node)];
    if (block.joins >= (this.dialect.maxJoins ?? Infinity)) return this.step(this.select(block, columns), columns);
    return block.where.length > 0 ? this.nest(block, columns) : block;
  }

  /** A block that is one named relation. */
  named(node: PhysicalNode): Block & { readonly alias: string } {
    const joinable = this.joinable(node);
    const block = joinable.alias ? joinable : this.nest(joinable, essenceOf(node).columns);
    return { ...block, alias: block.alias ?? '' };
  }

  /** A node's rows as one named relation with one more column, and that column. */
  withValue(node: PhysicalNode, name: string, value: Sql): [Block, Sql] {
    const { columns } = essenceOf(node);
    const added = spareColumn(columns, name);
    const block = this.nest(extend(this.open(node), new Map([[added.id, value]])), [...columns, added]);
    return [narrowed(block, columns), read(block.scope, added)];
  }

  nest(block: Block, columns: readonly Column[]): Block {
    return this.subquery(this.select(block, columns), columns, block.alias, block.computes);
  }

  /** A block that reads a query. */
  subquery(query: string, columns: readonly Column[], stem?: string, computes = false): Block {
    const isDeep = nestsTo(query, computes ? MAX_COMPUTING_DEPTH : MAX_DEPTH);
    return isDeep ? this.step(query, columns) : this.relation(parenthesized(query), columns, stem);
  }

  /** A block that reads a query as a WITH query that runs first. A very deep plan becomes a list of such steps. */
  step(query: string, columns: readonly Column[]): Block {
    return this.relation(this.define('step', query, this.dialect.materialized), columns);
  }

  /** A block that reads `source`, whose columns have the names that `select` gives them. */
  relation(source: string, columns: readonly Column[], stem = 'q', names = this.namesOf(columns)): Block {
    const alias = this.alias(stem);
    const scope = scopeOf(columns, (_, i) => `${alias}.${names[i]}`);
    return blockOf(`${source} AS ${alias}`, alias, scope);
  }

  /** It ends in a number, so it is no keyword and needs no quotes. */
  alias(stem: string): string {
    const plain = stem.replace(/_\d+$/, '');
    this.names.reserve(plain);
    this.names.reserve('expr');
    return this.names.like(plain);
  }

  namesOf(columns: readonly { readonly name: string }[]): string[] {
    const names = new Names();
    return columns.map(({ name }) => this.dialect.quoteName(names.like(name)));
  }

  select(block: Block, columns: readonly Column[], names: readonly string[] = this.namesOf(columns)): string {
    const items = columns.map((column, i) => {
      const sql = read(block.scope, column);
      return sql.endsWith(`.${names[i]}`) && isReference(sql) ? sql : `${bare(sql)} AS ${names[i]}`;
    });
    return selectOf(block, items.length > 0 ? items : ['0 AS unused']);
  }

  /** Adds a WITH query, and gives its name. */
  define(stem: string, query: string, modifier: string, columns?: readonly string[]): string {
    const name = this.alias(stem);
    this.definitions.push(`${name}${columns ? ` (${columns.join(', ')})` : ''} AS ${modifier}${parenthesized(query)}`);
    return name;
  }

  get definitionCount(): number {
    return this.definitions.length;
  }

  /** The query, after the WITH queries that it needs. */
  withDefinitions(query: string): string {
    return this.definitions.length > 0 ? `WITH ${this.definitions.join(`,${BREAK}`)}${BREAK}${query}` : query;
  }

  expr(expr: Expr, scope: Scope): Sql {
    switch (expr.kind) {
      case 'Column':
        return read(scope, expr);
      case 'Literal':
        return this.dialect.literal(expr);
      case 'Call':
        return this.highCall(expr, scope) ?? this.call(expr, (arg) => this.expr(arg, scope));
      case 'Parameter':
        return this.refuse('a parameter');
      case 'Subquery':
        return this.refuse('a subquery that is not planned as a join', expr.span);
    }
  }

  private call(call: Call, write: (arg: Expr) => Sql): Sql {
    try {
      return this.dialect.call(call, write);
    } catch (error) {
      throw error instanceof ScoriaError ? error.at(call.span) : error;
    }
  }

  /** A call that is too high for DuckDB, or for the stack, to take in one piece: a deep part of it, and then the rest. */
  private highCall(call: Call, scope: Scope): Sql | undefined {
    const way = wayToCut(call);
    if (way.length === 0) return undefined;
    const value = this.expr(way[way.length - 1], scope);
    const name = this.dialect.let ? this.alias('part') : value;
    const along = (part: Expr, depth: number): Sql =>
      part.kind === 'Call' && depth < way.length
        ? this.call(part, (arg) => (arg === way[depth] ? along(arg, depth + 1) : this.expr(arg, scope)))
        : name;
    const rest = along(call, 0);
    return this.dialect.let?.(name, value, rest) ?? rest;
  }

  orderBy(order: Order, scope: Scope): string {
    return `ORDER BY ${order.map((key) => this.dialect.sortKey(read(scope, key.column), key.column.type, key)).join(', ')}`;
  }

  refuse(construct: string, span?: Span): never {
    unsupported(`${construct} in SQL for ${this.dialect.engine}`, span);
  }
}
