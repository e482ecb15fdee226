import { blaming } from '../../environment/extensions/contracts.ts';
import type { BuiltStatement } from '../../environment/table-environment.ts';
import type { Column, Expr } from '../../rel/expr/expr.ts';
import { type JoinType, limit, type Rel, RelNode } from '../../rel/logical/index.ts';
import { notNullColumns } from '../../rel/properties/index.ts';
import { resolveType } from '../../sql/bind.ts';
import { outputOf } from '../../sql/binder/bound.ts';
import { QueryHints } from '../../sql/binder/hints.ts';
import { applyColumnList } from '../../sql/binder/queries/common-tables.ts';
import { bindFrom } from '../../sql/binder/queries/from.ts';
import type { Scope } from '../../sql/binder/scope.ts';
import { bindOutput } from '../../sql/binder/typing.ts';
import { parseType } from '../../sql/parse.ts';
import type { Plannable, Query, SetOperation } from '../../sql/syntax/index.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import { identifier, qualified, spanOf } from './names.ts';
import {
  aggregateStep,
  type Built,
  boundQueryOf,
  builtOf,
  distinctStep,
  filterStep,
  joinStep,
  selectStep,
  sortStep,
} from './steps.ts';
import { type Operand, queryOf, type Selection, selected, sortItemOf, termOf } from './terms.ts';

/** For making an operator by hand. */
export interface BuildTools {
  /** The typed expression for a term, or a column's name, over the input. */
  bind(term: Selection): Expr;
  /** A column that the operator defines. The type is in SQL's spelling. */
  newColumn(name: string, type: string): Column;
}

const JOIN_TYPES: readonly JoinType[] = ['inner', 'left', 'right', 'full', 'semi', 'anti'];

/** A recipe for logical algebra. It is immutable, and its names are resolved each time that it is planned. */
export class Relation implements BuiltStatement {
  readonly #text: string;
  readonly #build: (scope: Scope) => Built;

  constructor(text: string, build: (scope: Scope) => Built) {
    this.#text = text;
    this.#build = build;
  }

  filter(condition: Operand): Relation {
    const term = termOf(condition);
    return this.#step('filter', [term], (input, scope) => filterStep(input, term, scope));
  }

  select(...items: readonly Selection[]): Relation {
    const terms = someOf('select', items).map(selected);
    return this.#step('select', terms, (input, scope) => selectStep(input, terms, scope));
  }

  /** The keys, and then the values, for each group. Without keys all the rows are one group. */
  aggregate(keys: readonly Selection[], ...values: readonly Selection[]): Relation {
    if (!Array.isArray(keys)) fail('USAGE', 'aggregate() takes an array of keys first');
    const [keyTerms, valueTerms] = [keys.map(selected), values.map(selected)];
    return this.#step('aggregate', someOf('aggregate', [...keyTerms, ...valueTerms]), (input, scope, span) =>
      aggregateStep(input, keyTerms, valueTerms, span, scope),
    );
  }

  distinct(): Relation {
    return this.#step('distinct', [], (input, scope, span) => distinctStep(input, span, scope));
  }

  join(right: Relation, on: Operand, type: JoinType = 'inner'): Relation {
    if (!(right instanceof Relation)) fail('USAGE', `a relation is needed here, not ${right}`);
    if (!JOIN_TYPES.includes(type)) fail('USAGE', `a join is one of ${JOIN_TYPES.join(', ')}, not '${type}'`);
    const term = termOf(on);
    return this.#step('join', [right, term, type], (left, scope, span) =>
      joinStep(left, right.#build(scope), type, term, span, scope),
    );
  }

  /** The order lasts through filter, select, distinct, limit and as. */
  orderBy(...keys: readonly Selection[]): Relation {
    const items = someOf('orderBy', keys).map(sortItemOf);
    return this.#step('orderBy', keys, (input, scope) => sortStep(input, items, scope));
  }

  limit(count: number, offset: number = 0): Relation {
    if (![count, offset].every((each) => Number.isSafeInteger(each) && each >= 0))
      fail('USAGE', `limit() takes whole numbers, not ${count} and ${offset}`);
    return this.#step('limit', offset > 0 ? [count, offset] : [count], (input, _, span) => ({
      ...input,
      plan: limit(input.plan, input.order, offset, count, { span }),
    }));
  }

  /** As in SQL, these three drop duplicates unless `all` is set. */
  union(other: Relation, { all = false } = {}): Relation {
    return this.#combine('UNION', other, all);
  }

  intersect(other: Relation, { all = false } = {}): Relation {
    return this.#combine('INTERSECT', other, all);
  }

  except(other: Relation, { all = false } = {}): Relation {
    return this.#combine('EXCEPT', other, all);
  }

  /** Gives it a name by which to qualify its columns, in place of those of the tables in it. */
  as(alias: string): Relation {
    const name = identifier(alias);
    return this.#step('as', [alias], (input, scope) => builtOf(boundQueryOf(input, scope), name));
  }

  /** Puts any operator on top, such as one of your own. */
  apply(make: (input: Rel, tools: BuildTools) => Rel): Relation {
    return this.#step('apply', [], (given, scope, span) => {
      const query = boundQueryOf({ ...given, order: [] }, scope);
      const rows = scope.enter(builtOf(query).names).in('apply()');
      const plan = blaming('The function given to apply()', () =>
        make(query.plan, {
          bind: (term) => bindOutput(selected(term).syntax, rows).expr,
          newColumn: (name, type) => scope.newColumn(name, resolveType(parseType({ text: type })).type),
        }),
      );
      if (!(plan instanceof RelNode)) fail('USAGE', 'the function given to apply() must return an operator', span);
      const notNull = notNullColumns(plan);
      return builtOf({
        plan,
        outputs: plan.columns.map((column) => outputOf(column, !notNull.has(column))),
        order: [],
      });
    });
  }

  insertInto(table: string | readonly string[], { overwrite = false } = {}): BuiltStatement {
    const span = spanOf(`${this}.insertInto(${table})`);
    const statement = {
      kind: 'Insert',
      overwrite,
      table: qualified(table),
      hints: [],
      query: this.toQuery(),
      span,
    } as const;
    return { toStatement: () => statement };
  }

  toQuery(): Query {
    return { kind: 'Built', bind: (scope) => boundQueryOf(this.#build(scope), scope), span: spanOf(this.#text) };
  }

  toStatement(): Plannable {
    const query = this.toQuery();
    return { kind: 'Query', query, span: query.span };
  }

  toString(): string {
    return this.#text;
  }

  #step(name: string, args: readonly unknown[], step: (input: Built, scope: Scope, span: Span) => Built): Relation {
    const text = `${name}(${args.join(', ')})`;
    return new Relation(`${this}.${text}`, (scope) => step(this.#build(scope), scope, spanOf(text)));
  }

  #combine(operator: SetOperation['operator'], other: Relation, all: boolean): Relation {
    const text = `${this}.${operator.toLowerCase()}(${other})`;
    const query = {
      kind: 'SetOperation',
      operator,
      all,
      inputs: [this.toQuery(), queryOf(other)],
      span: spanOf(text),
    } as const;
    return new Relation(text, (scope) => builtOf(scope.subquery(query)));
  }
}

const someOf = <T>(step: string, items: readonly T[]): readonly T[] =>
  items.length > 0 ? items : fail('USAGE', `${step}() needs at least one term`);

/** The rows of a table or a view. */
export function from(table: string | readonly string[], alias?: string): Relation {
  const name = qualified(table);
  const span = spanOf(`from(${table}${alias === undefined ? '' : `, ${alias}`})`);
  const syntax = {
    kind: 'NamedTable',
    name,
    hints: [],
    alias: alias === undefined ? alias : { name: identifier(alias), span },
    span,
  } as const;
  return new Relation(span.source.text, (scope) => ({ ...bindFrom(syntax, scope, new QueryHints([])), order: [] }));
}

/** Rows of constants, under these column names. */
export function fromRows(names: readonly string[], rows: readonly (readonly Operand[])[]): Relation {
  const span = spanOf(`fromRows(${names.join(', ')})`);
  const values = someOf('fromRows', rows).map((row) => ({ items: row.map((value) => termOf(value).syntax), span }));
  const alias = { name: identifier('rows'), columns: names.map(identifier), span };
  return new Relation(span.source.text, (scope) =>
    builtOf(applyColumnList(scope.subquery({ kind: 'Values', rows: values, span }), alias, scope)),
  );
}
