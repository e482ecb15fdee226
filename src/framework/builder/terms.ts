// The builder's expressions. They are syntax trees, so the binder types them exactly as it types SQL.
import { parseType } from '../../sql/parse.ts';
import type { Binary, Call, Expression, Literal, Query, SortItem } from '../../sql/syntax/index.ts';
import { fail } from '../../support/error.ts';
import { textOf } from '../../support/source.ts';
import { quoteText } from '../../support/text.ts';
import { identifier, qualified, spanOf } from './names.ts';

/** A term, or a value that stands for its literal. */
export type Operand = Term | string | number | bigint | boolean | null;

/** A term, or the name of a column. */
export type Selection = Term | string;

/** What a term needs of a relation, to have it as a subquery. */
export interface Subquery {
  toQuery(): Query;
}

type Unlocated<E> = E extends unknown ? Omit<E, 'span'> : never;

export const term = (text: string, syntax: Unlocated<Expression>): Term => new Term({ ...syntax, span: spanOf(text) });

export const termOf = (operand: Operand): Term => (operand instanceof Term ? operand : lit(operand));

export const selected = (selection: Selection): Term => (selection instanceof Term ? selection : col(selection));

export const syntaxOf = (operand: Operand): Expression => termOf(operand).syntax;

export const listed = (operands: readonly Operand[]): string => operands.map(termOf).join(', ');

/** An expression whose names have yet to be resolved. It is immutable. */
export class Term {
  constructor(
    readonly syntax: Expression,
    readonly alias?: string,
    readonly direction?: Pick<SortItem, 'descending' | 'nulls'>,
  ) {}

  eq(other: Operand): Term {
    return this.#binary('=', other);
  }
  ne(other: Operand): Term {
    return this.#binary('<>', other);
  }
  lt(other: Operand): Term {
    return this.#binary('<', other);
  }
  le(other: Operand): Term {
    return this.#binary('<=', other);
  }
  gt(other: Operand): Term {
    return this.#binary('>', other);
  }
  ge(other: Operand): Term {
    return this.#binary('>=', other);
  }
  plus(other: Operand): Term {
    return this.#binary('+', other);
  }
  minus(other: Operand): Term {
    return this.#binary('-', other);
  }
  times(other: Operand): Term {
    return this.#binary('*', other);
  }
  dividedBy(other: Operand): Term {
    return this.#binary('/', other);
  }

  and(other: Operand): Term {
    return term(`(${this} AND ${termOf(other)})`, {
      kind: 'Logical',
      operator: 'AND',
      operands: [this, other].map(syntaxOf),
    });
  }

  or(other: Operand): Term {
    return term(`(${this} OR ${termOf(other)})`, {
      kind: 'Logical',
      operator: 'OR',
      operands: [this, other].map(syntaxOf),
    });
  }

  not(): Term {
    return term(`(NOT ${this})`, { kind: 'Unary', operator: 'NOT', operand: this.syntax });
  }

  isNull(): Term {
    return term(`(${this} IS NULL)`, { kind: 'Is', negated: false, test: 'NULL', operand: this.syntax });
  }

  /** Among some values, or the rows of a relation that has one column. */
  in(candidates: readonly Operand[] | Subquery): Term {
    const test = { negated: false, operand: this.syntax };
    if (!Array.isArray(candidates))
      return term(`(${this} IN (${candidates}))`, { kind: 'InQuery', ...test, query: queryOf(candidates as Subquery) });
    return candidates.length === 0
      ? lit(false)
      : term(`(${this} IN (${listed(candidates)}))`, { kind: 'InList', ...test, items: candidates.map(syntaxOf) });
  }

  like(pattern: Operand): Term {
    return term(`(${this} LIKE ${termOf(pattern)})`, {
      kind: 'Like',
      operator: 'LIKE',
      negated: false,
      operand: this.syntax,
      pattern: syntaxOf(pattern),
    });
  }

  /** To a type in SQL's spelling. */
  cast(type: string): Term {
    return term(`CAST(${this} AS ${type})`, {
      kind: 'Cast',
      safe: false,
      operand: this.syntax,
      type: parseType({ text: String(type) }),
    });
  }

  /** Of an aggregate call: over the distinct values only. */
  distinct(): Term {
    return term(`DISTINCT ${this}`, { ...this.#call('distinct'), quantifier: 'DISTINCT' });
  }

  /** Of an aggregate or window function: OVER, with the default frame. */
  over({
    partitionBy = [],
    orderBy = [],
  }: {
    partitionBy?: readonly Selection[];
    orderBy?: readonly Selection[];
  } = {}): Term {
    const text = `${this} OVER (${[...partitionBy, ...orderBy].join(', ')})`;
    const over = {
      partitionBy: partitionBy.map((key) => selected(key).syntax),
      orderBy: orderBy.map(sortItemOf),
      span: spanOf(text),
    };
    return term(text, { ...this.#call('over'), over });
  }

  /** Names it, as an output. */
  as(name: string): Term {
    return new Term(this.syntax, identifier(name).name, this.direction);
  }

  /** As a sort key. By default NULL is the least value, as in Flink. */
  asc(nulls?: 'FIRST' | 'LAST'): Term {
    return new Term(this.syntax, this.alias, { descending: false, nulls });
  }

  desc(nulls?: 'FIRST' | 'LAST'): Term {
    return new Term(this.syntax, this.alias, { descending: true, nulls });
  }

  toString(): string {
    return textOf(this.syntax.span);
  }

  #binary(operator: Binary['operator'], other: Operand): Term {
    return term(`(${this} ${operator} ${termOf(other)})`, {
      kind: 'Binary',
      operator,
      left: this.syntax,
      right: syntaxOf(other),
    });
  }

  #call(modifier: string): Call {
    return this.syntax.kind === 'Call'
      ? this.syntax
      : fail('USAGE', `${modifier}() applies to a call of a function, not to ${this}`);
  }
}

export function sortItemOf(key: Selection): SortItem {
  const { syntax, direction } = selected(key);
  return { expression: syntax, descending: false, ...direction, span: syntax.span };
}

export const queryOf = (relation: Subquery): Query =>
  typeof relation?.toQuery === 'function'
    ? relation.toQuery()
    : fail('USAGE', `a relation is needed here, not ${relation}`);

/** A column: 'amount', or 'o.amount'. In a subquery it may be one of the query around. */
export const col = (name: string | readonly string[]): Term => new Term({ kind: 'Name', ...qualified(name) });

/** A constant, typed as the same digits would be in SQL. A bigint is a BIGINT. For a date, cast a string. */
export function lit(value: Exclude<Operand, Term>): Term {
  const literal = (type: Literal['type'], text: string, shown: string = text): Term =>
    term(shown, { kind: 'Literal', type, text });
  if (value === null) return literal('null', 'NULL');
  if (typeof value === 'string') return literal('string', value, quoteText(value));
  if (typeof value === 'boolean') return literal('boolean', value ? 'TRUE' : 'FALSE');
  if (typeof value === 'bigint') return literal('integer', String(value)).cast('BIGINT');
  if (!Number.isFinite(value)) fail('USAGE', `${value} cannot be a literal`);
  const text = String(value);
  return literal(text.includes('e') ? 'double' : text.includes('.') ? 'decimal' : 'integer', text);
}
