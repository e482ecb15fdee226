import type { Column } from '../../rel/expr/expr.ts';

/** The SQL of an expression, safe to use as an operand. */
export type Sql = string;

/** The SQL of each column, by id. */
export type Scope = ReadonlyMap<number, Sql>;

/** A SELECT in the making. Operators add to it for as long as SQL's order of clauses lets them. */
export interface Block {
  readonly from: string;
  /** The name of the relation in `from`, unless that is a join. */
  readonly alias?: string;
  /** How many joins `from` has, outside its subqueries. */
  readonly joins: number;
  readonly where: readonly Sql[];
  readonly scope: Scope;
  /** Whether the scope has more than references to the columns of `from`. */
  readonly computes: boolean;
  /** GROUP BY, ORDER BY and LIMIT. */
  readonly tail: readonly string[];
  readonly hints: readonly string[];
}

export const blockOf = (from: string, alias: string | undefined, scope: Scope): Block => ({
  from,
  alias,
  joins: 0,
  where: [],
  scope,
  computes: false,
  tail: [],
  hints: [],
});

export const scopeOf = (columns: readonly Column[], sqlOf: (column: Column, index: number) => Sql): Scope =>
  new Map(columns.map((column, i) => [column.id, sqlOf(column, i)]));

export function read(scope: Scope, { id, name }: Column): Sql {
  const sql = scope.get(id);
  if (sql === undefined) throw new Error(`the column ${name} is not in scope`);
  return sql;
}

/** The block with more values. */
export const extend = (block: Block, added: Scope): Block => ({
  ...block,
  scope: new Map([...block.scope, ...added]),
  computes: true,
});

/** The block without its other values. The id of a spare column may be in use on the other side of a join. */
export const narrowed = (block: Block, columns: readonly Column[]): Block => ({
  ...block,
  scope: scopeOf(columns, (column) => read(block.scope, column)),
});

/** Without the parentheses around it, for where it stands alone. */
export function bare(sql: Sql): string {
  if (!sql.startsWith('(')) return sql;
  let depth = 0;
  for (const { 0: token, index } of sql.matchAll(/[()]|'[^']*'|"[^"]*"|`[^`]*`/g)) {
    if (token === '(') depth++;
    else if (token === ')' && --depth === 0) return index === sql.length - 1 ? sql.slice(1, -1) : sql;
  }
  return sql;
}

export const isReference = (sql: Sql): boolean => /^[a-z_]\w*\.(\w+|"\w+"|`[^`]+`)$/i.test(sql);

export const list = (items: readonly Sql[]): string => items.map(bare).join(', ');

export const invoke = (name: string, ...args: Sql[]): Sql => `${name}(${list(args)})`;

export const allOf = (conditions: readonly Sql[]): string =>
  conditions.length > 1 ? conditions.join(' AND ') : bare(conditions[0] ?? 'TRUE');

/** Takes when, then, ..., and perhaps else. */
export function caseOf(...parts: Sql[]): Sql {
  const keyword = (i: number): string => (i % 2 === 1 ? 'THEN' : i === parts.length - 1 ? 'ELSE' : 'WHEN');
  return `(CASE ${parts.map((part, i) => `${keyword(i)} ${bare(part)}`).join(' ')} END)`;
}

/** Marks a line break of the layout until the end, so that indenting never touches a line break inside a literal. */
export const BREAK = '\0';

export const parenthesized = (query: string): string =>
  `(${`${BREAK}${query}`.replaceAll(BREAK, `${BREAK}  `)}${BREAK})`;

export const nestsTo = (query: string, depth: number): boolean => query.includes(BREAK + '  '.repeat(depth));

export const laidOut = (statement: string): string => statement.replaceAll(BREAK, '\n');

export function selectOf({ from, where, tail, hints }: Block, items: readonly string[]): string {
  const hint = hints.length > 0 ? `/*+ ${hints.join(', ')} */ ` : '';
  const filter = where.length > 0 ? [`WHERE ${allOf(where)}`] : [];
  return [`SELECT ${hint}${items.join(', ')}`, `FROM ${from}`, ...filter, ...tail].join(BREAK);
}
