// What the translations of functions are made with.

import type { Expr } from '../../rel/expr/expr.ts';
import { INTEGER_BITS } from '../../rel/types/families.ts';
import type { SqlType } from '../../rel/types/type.ts';
import type { Value } from '../../rel/values/value.ts';
import { UTC } from '../../rel/values/zones.ts';
import { unsupported } from '../../support/error.ts';
import { bare, caseOf, invoke, type Sql } from '../sql/block.ts';
import { duckdbType, quoteText } from './text.ts';

export interface Clock {
  readonly timeZone: string;
  /** When the statement began. Without it, the SQL reads DuckDB's clock. */
  readonly now?: number;
}

/** The call that is being translated. */
export class Site {
  constructor(
    readonly name: string,
    readonly args: readonly Expr[],
    readonly type: SqlType,
    readonly clock: Clock,
    /** Whether an argument may be written twice. */
    private readonly isDeterministic: boolean,
    /** Whether it is inside TRY, which takes no volatile function, and so no `error`. */
    private readonly isTried: boolean,
  ) {}

  typeAt(index: number): SqlType {
    return this.args[index].type;
  }

  /** Undefined unless the argument is a literal. */
  valueAt(index: number): Value | undefined {
    const arg = this.args.at(index);
    return arg?.kind === 'Literal' ? arg.value : undefined;
  }

  /** The value of a string that is translated, and so must be known. */
  textAt(index: number, role: string): string {
    const value = this.valueAt(index);
    return typeof value === 'string' ? value : this.refuse(`with ${role} that is not a constant`);
  }

  /** For writing what will be inside TRY. */
  get tried(): Site {
    return new Site(this.name, this.args, this.type, this.clock, this.isDeterministic, true);
  }

  get inUtc(): Site {
    return new Site(this.name, this.args, this.type, { ...this.clock, ...UTC }, this.isDeterministic, this.isTried);
  }

  /** For a `body` that uses values more than once. Long ones are bound by a lambda, so that nested calls stay linear. */
  sharing(values: readonly Sql[], body: (...values: Sql[]) => Sql): Sql {
    const canRepeat = this.isDeterministic && values.every((value) => value.length <= MAX_REPEATED);
    return canRepeat ? body(...values) : once(values, body);
  }

  /** `culprit` is the text that takes the place of `%s` in the message. */
  raise(message: string, culprit?: Sql): Sql {
    if (this.isTried) return `[NULL][CAST(${quoteText(message)} AS INT)]`;
    return invoke('error', message.split('%s').map(quoteText).join(` || ${culprit} || `));
  }

  refuse(detail?: string): never {
    unsupported(`${this.name}${detail ? ` ${detail}` : ''} in SQL for DuckDB`);
  }
}

const MAX_REPEATED = 160;

/** Evaluates `value` once, however often the body names it. */
export const naming = (name: string, value: Sql, body: Sql): Sql =>
  `list_transform([${bare(value)}], lambda ${name}: ${bare(body)})[1]`;

export const floorMod = (sql: Sql, unit: number): Sql => `(${sql} % ${unit} + ${unit}) % ${unit}`;

let depth = 0;

/** Evaluates the values once, before and outside `body`. */
export function once(values: readonly Sql[], body: (...values: Sql[]) => Sql): Sql {
  const fields = values.map((value, i) => `v${i} := ${bare(value)}`).join(', ');
  // Named by its depth, so that it hides none that `body` reads.
  const name = `let${++depth}`;
  try {
    return naming(name, `struct_pack(${fields})`, body(...values.map((_, i) => fieldOf(name, i))));
  } finally {
    depth--;
  }
}

/** Gives the right value in any type that casts to the call's. */
export type Translation = (site: Site, ...args: Sql[]) => Sql;

export type Translations = Readonly<Record<string, Translation>>;

export const renamed =
  (name: string): Translation =>
  (_, ...args) =>
    invoke(name, ...args);

/** A translation that may use its arguments more than once. */
export const reusing =
  (translate: Translation): Translation =>
  (site, ...args) =>
    site.sharing(args, (...shared) => translate(site, ...shared));

/** A translation that is NULL when an argument is, which DuckDB's function is not. */
export const strict = (translate: Translation): Translation =>
  reusing((site, ...args) => {
    const nullable = args.filter((_, i) => (site.valueAt(i) ?? null) === null);
    const result = translate(site, ...args);
    return nullable.length > 0 ? caseOf(nullable.map((arg) => `${arg} IS NOT NULL`).join(' AND '), result) : result;
  });

export function typed(sql: Sql, type: SqlType): Sql {
  const suffix = ` AS ${duckdbType(type)})`;
  return /^(TRY_)?CAST\(/.test(sql) && sql.endsWith(suffix) ? sql : `CAST(${bare(sql)}${suffix}`;
}

export const fieldOf = (struct: Sql, index: number): Sql => `struct_extract_at(${bare(struct)}, ${index + 1})`;

/** A whole number of a wider type, wrapped around into an integer type as Java does it. */
export function wrapped(wide: Sql, type: SqlType): Sql {
  const half = 1n << BigInt((INTEGER_BITS[type.kind] ?? 64) - 1);
  return typed(`(((${wide} + ${half}) & ${2n * half - 1n}) - ${half})`, type);
}

/** An integer in a type with room for any sum or product in `type`. */
export const widened = (sql: Sql, type: SqlType): Sql =>
  `CAST(${bare(sql)} AS ${type.kind === 'BIGINT' ? 'HUGEINT' : 'BIGINT'})`;
