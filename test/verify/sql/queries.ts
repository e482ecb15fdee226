// Random queries: joins, subqueries at depth, grouping sets, set operations, windows and shared WITH queries.
import type { Choices } from '../../../src/verify/choices.ts';
import { TABLES } from '../../../src/verify/tables.ts';
import {
  aggregateCall,
  anyType,
  comparisonBetween,
  expression,
  literal,
  maybe,
  type Place,
  sortKeys,
  type Term,
  type Type,
  windowCall,
} from './expressions.ts';

interface Source {
  readonly name: string;
  readonly terms: readonly Term[];
}

const TYPE_OF: Record<string, Type> = {
  INT: 'int',
  BIGINT: 'int',
  DECIMAL: 'decimal',
  VARCHAR: 'text',
  BOOLEAN: 'boolean',
};

const SOURCES: readonly Source[] = TABLES.slice(0, 3).map(({ name, fields }) => ({
  name,
  terms: fields.flatMap(({ name, type }) => (type.kind in TYPE_OF ? { name, type: TYPE_OF[type.kind] } : [])),
}));

const outputs = (types: readonly Type[]): Term[] => types.map((type, i) => ({ name: `c${i + 1}`, type }));
const listOf = (terms: readonly Term[]) => terms.map((term) => term.name).join(', ');
const selectList = (items: readonly string[]) => items.map((item, i) => `${item} AS c${i + 1}`).join(', ');

class Writer {
  private aliases = 0;
  private queriesLeft = 5;
  private readonly sources = [...SOURCES];

  constructor(private readonly choices: Choices) {}

  statement(): string {
    const { choices } = this;
    const shared = maybe(choices, 20, () => {
      const types = this.types();
      const text = `WITH w AS (${this.query(types, [])})\n`;
      const source = { name: 'w', terms: outputs(types) };
      this.sources.push(source, source, source);
      return text;
    });
    const types = this.types();
    const query = this.query(types, []);
    return shared + query + maybe(choices, 15, () => ` ORDER BY ${sortKeys(choices, ['c1'])}`);
  }

  private types(): Type[] {
    return this.choices.list(1, 3, () => anyType(this.choices));
  }

  private query(types: readonly Type[], outer: readonly Term[]): string {
    const { choices } = this;
    const nested = --this.queriesLeft > 0 ? 1 : 0;
    const operator = () =>
      choices.of(['UNION ALL', 'UNION ALL', 'UNION', 'INTERSECT', 'EXCEPT', 'INTERSECT ALL', 'EXCEPT ALL']);
    const limit = () => `LIMIT ${choices.of([1, 2, 3])}${maybe(choices, 25, () => ' OFFSET 1')}`;
    const everyColumn = () =>
      sortKeys(
        choices,
        outputs(types).map((term) => term.name),
      );
    return choices.part('query', () =>
      choices.oneOf({
        plain: [12, () => this.plain(types, outer)],
        grouped: [6, () => this.grouped(types, outer, false)],
        set: [3 * nested, () => `(${this.query(types, outer)}) ${operator()} (${this.query(types, outer)})`],
        limited: [
          2,
          () => `SELECT * FROM (${this.plain(types, outer)} ORDER BY ${everyColumn()} ${limit()}) ${this.alias()}`,
        ],
        ranked: [1, () => this.ranked(types, outer)],
      }),
    );
  }

  private scalar(type: Type, outer: readonly Term[]): string {
    if (!this.choices.chance(20)) return this.grouped([type], outer, true);
    return `${this.plain([type], outer)} ORDER BY ${sortKeys(this.choices, ['c1'])} LIMIT 1`;
  }

  private place(terms: readonly Term[], outer: readonly Term[], visible = terms): Place {
    const { choices } = this;
    const subquery = (types: readonly Type[], isScalar: boolean) =>
      choices.part('subquery', () => {
        const around = choices.chance(80) ? visible.concat(outer) : [];
        this.queriesLeft -= Number(isScalar);
        return isScalar ? this.scalar(types[0], around) : this.query(types, around);
      });
    const writer = this;
    return {
      choices,
      terms,
      outer,
      get subquery() {
        return writer.queriesLeft > 0 ? subquery : undefined;
      },
    };
  }

  /** FROM and WHERE. */
  private body(outer: readonly Term[]): Source {
    const { name, terms } = this.from(outer);
    const conditions = this.choices.list(outer.length > 0 ? 1 : 0, this.choices.chance(30) ? 2 : 1, () =>
      expression(this.place(terms, outer), 'boolean'),
    );
    return { name: `FROM ${name}${conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : ''}`, terms };
  }

  private plain(types: readonly Type[], outer: readonly Term[]): string {
    const { choices } = this;
    const { name, terms } = this.body(outer);
    const place = this.place(terms, outer);
    const items = types.map(
      (type, i) =>
        maybe(choices, i === 0 && type === 'int' ? 15 : 0, () => windowCall(place)) || expression(place, type),
    );
    return `SELECT ${maybe(choices, 12, () => 'DISTINCT ')}${selectList(items)} ${name}`;
  }

  private ranked(types: readonly Type[], outer: readonly Term[]): string {
    const { choices } = this;
    const { name, terms } = this.body(outer);
    const place = this.place(terms, outer);
    const inner = `SELECT ${selectList(types.map((type) => expression(place, type, 0)))}, ${windowCall(place)} AS r ${name}`;
    return `SELECT ${listOf(outputs(types))} FROM (${inner}) ${this.alias()} WHERE r ${choices.of(['<=', '=', '<', '>'])} ${choices.between(1, 2)}`;
  }

  private grouped(types: readonly Type[], outer: readonly Term[], isGlobal: boolean): string {
    const { choices } = this;
    const { name, terms } = this.body(outer);
    const keys = isGlobal ? [] : choices.several(terms, 0, 2);
    const call = (type: Type): Term => ({ type, name: aggregateCall(this.place(terms, outer), type) });
    const hasSets = keys.length > 0 && choices.chance(25);
    const grouping: Term[] = hasSets ? [{ name: `GROUPING(${keys[0].name})`, type: 'int' }] : [];
    const above = (type: Type) => this.place([call(type), ...keys, ...grouping], outer, hasSets ? [] : keys);
    // Without keys, only an aggregate call makes it an aggregate query.
    const items = types.map((type, i) =>
      i === 0 && keys.length === 0 ? call(type).name : expression(above(type), type, 1),
    );
    const having = maybe(choices, 25, () => ` HAVING ${expression(above('int'), 'boolean', 1)}`);
    const [all, first] = [listOf(keys), keys[0]?.name];
    const sets = [
      `ROLLUP (${all})`,
      `CUBE (${all})`,
      `GROUPING SETS ((${all}), ())`,
      `GROUPING SETS ((${first}), (${all}))`,
    ];
    return `SELECT ${selectList(items)} ${name}${keys.length > 0 ? ` GROUP BY ${hasSets ? choices.of(sets) : all}` : ''}${having}`;
  }

  private from(outer: readonly Term[]): Source {
    const { choices } = this;
    let left = this.item(outer);
    choices.list(0, choices.chance(this.aliases < 5 ? 55 : 0) ? 3 : 0, () => {
      const type = choices.of(['JOIN', 'LEFT JOIN', 'JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN', 'CROSS JOIN']);
      const isLateral = choices.chance(/RIGHT|FULL/.test(type) || this.queriesLeft <= 0 ? 0 : 12);
      const right = isLateral ? this.derived(left.terms.concat(outer), 'LATERAL ') : this.item(outer);
      const terms = left.terms.concat(right.terms);
      const key = isLateral ? 'TRUE' : comparisonBetween(choices, left.terms, right.terms);
      const on =
        type === 'CROSS JOIN'
          ? ''
          : ` ON ${key}${maybe(choices, 30, () => ` AND ${expression(this.place(terms, outer), 'boolean', 1)}`)}`;
      left = { name: `${left.name} ${type} ${right.name}${on}`, terms };
    });
    return left;
  }

  private item(outer: readonly Term[]): Source {
    const { choices } = this;
    const table = () => {
      const { name, terms } = choices.named(this.sources);
      return this.aliased(name, terms);
    };
    const values = () => {
      const types = this.types();
      const rows = choices.list(1, 3, () => `(${types.map((type) => literal(choices, type)).join(', ')})`);
      const { name, terms } = this.aliased(`(VALUES ${rows.join(', ')})`, outputs(types));
      return { name: `${name} (${listOf(outputs(types))})`, terms };
    };
    return choices.part('item', () =>
      choices.oneOf({
        table: [14, table],
        values: [1, values],
        derived: [this.queriesLeft > 0 ? 5 : 0, () => this.derived(outer, '')],
      }),
    );
  }

  private derived(outer: readonly Term[], prefix: string): Source {
    const types = this.types();
    return this.aliased(`${prefix}(${this.query(types, outer)})`, outputs(types));
  }

  private aliased(text: string, terms: readonly Term[]): Source {
    const alias = this.alias();
    return { name: `${text} ${alias}`, terms: terms.map(({ name, type }) => ({ name: `${alias}.${name}`, type })) };
  }

  private alias(): string {
    return `q${++this.aliases}`;
  }
}

export const generateSql = (choices: Choices): string =>
  choices.part('statement', () => new Writer(choices).statement());
