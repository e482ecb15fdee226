// Expressions as they are written, and the declarations of the functions that they call.
import { type Expr, type Literal, literal } from '../../rel/expr/expr.ts';
import { BIGINT, BOOLEAN, INT, type SqlType, STRING, type Typed } from '../../rel/types/type.ts';
import type { Value } from '../../rel/values/value.ts';
import { getOrAdd } from '../../support/cache.ts';
import { type Message, shortName, writeLiteral, writeType } from './types.ts';

export interface Term extends Typed {
  readonly json: Message;
}

/** The value of each of a call's options. */
export type CallOptions = Readonly<Record<string, string>>;

/** For MIN and MAX of text and times, and the negation of the widest decimals, which the standard extensions lack. */
export const OWN_EXTENSION = 'extension:scoria:functions';

const anyNullable = (terms: readonly Term[]): boolean => terms.some((term) => term.nullable);

export const literalTerm = (expr: Literal): Term => ({
  json: { literal: writeLiteral(expr) },
  type: expr.type,
  nullable: expr.value === null,
});

export const constant = (value: Value, type: SqlType): Term => literalTerm(literal(value, type));

export const fieldTerm = (field: number, { type, nullable }: Typed, root: Message = { rootReference: {} }): Term => ({
  json: { selection: { directReference: { structField: { field } }, ...root } },
  type,
  nullable,
});

export function castTerm(term: Term, type: SqlType, isSafe = false): Term {
  const typed = { type, nullable: term.nullable || isSafe };
  const failureBehavior = `FAILURE_BEHAVIOR_${isSafe ? 'RETURN_NULL' : 'THROW_EXCEPTION'}`;
  return { ...typed, json: { cast: { type: writeType(typed), input: term.json, failureBehavior } } };
}

const spelling = (type: SqlType): string => JSON.stringify(writeType({ type, nullable: true }));

/** A cast, unless Substrait sees no difference between the types. */
export const converted = (term: Term, type: SqlType, isSafe?: boolean): Term =>
  spelling(term.type) === spelling(type) ? { ...term, type } : castTerm(term, type, isSafe);

/** When, then, ..., else. */
export function choice(...terms: Term[]): Term {
  const ifs = terms.flatMap((term, i) =>
    // biome-ignore lint/suspicious/noThenProperty: Substrait names the field
    i % 2 === 1 ? [{ if: terms[i - 1].json, then: term.json }] : [],
  );
  const last = terms[terms.length - 1];
  const nullable = last.nullable || anyNullable(terms.filter((_, i) => i % 2 === 1));
  return { json: { ifThen: { ifs, else: last.json } }, type: last.type, nullable };
}

export const among = (value: Term, options: readonly Term[]): Term => ({
  json: { singularOrList: { value: value.json, options: options.map(({ json }) => json) } },
  type: BOOLEAN,
  nullable: value.nullable || anyNullable(options),
});

/** The functions of one plan. Each is named 'extension/name:signature', or without a signature to have its arguments'. */
export class Functions {
  private readonly urns = new Map<string, number>();
  private readonly anchors = new Map<string, number>();
  private readonly extensions: Message[] = [];

  /** `isPortable` keeps to the forms that engines commonly read. */
  constructor(readonly isPortable: boolean) {}

  get declarations(): Message {
    const extensionUrns = [...this.urns].map(([urn, extensionUrnAnchor]) => ({ extensionUrnAnchor, urn }));
    return { extensionUrns, extensions: this.extensions };
  }

  /** What scalar, aggregate and window calls have in common. A string among the arguments is a keyword. */
  invocation(id: string, args: readonly (Term | string)[], result: Typed, options: CallOptions = {}): Message {
    const signature = (): string =>
      args.map((arg) => (typeof arg === 'string' ? 'req' : shortName(arg.type))).join('_');
    return {
      functionReference: this.anchorOf(id.includes(':') ? id : `${id}:${signature()}`),
      arguments: args.map((arg) => (typeof arg === 'string' ? { enum: arg } : { value: arg.json })),
      options: Object.entries(options).map(([name, value]) => ({ name, preference: [value] })),
      outputType: writeType(result),
    };
  }

  call(id: string, args: readonly (Term | string)[], type: SqlType, options?: CallOptions): Term {
    const terms = args.filter((arg) => typeof arg !== 'string');
    const nullable = /\/nullif|\/round/.test(id) || (!id.includes('/is_') && anyNullable(terms));
    return { json: { scalarFunction: this.invocation(id, args, { type, nullable }, options) }, type, nullable };
  }

  compare(name: string, a: Term, b: Term): Term {
    return this.call(`comparison/${name}:any_any`, [a, b], BOOLEAN);
  }

  connect(name: 'and' | 'or', terms: readonly Term[]): Term {
    if (terms.length > 1) return this.call(`boolean/${name}:bool`, terms, BOOLEAN);
    return terms[0] ?? constant(name === 'and', BOOLEAN);
  }

  private anchorOf(id: string): number {
    return getOrAdd(this.anchors, id, () => {
      const [extension, name] = id.split('/');
      const urn = extension ? `extension:io.substrait:functions_${extension}` : OWN_EXTENSION;
      const extensionUrnReference = getOrAdd(this.urns, urn, () => this.urns.size + 1);
      const functionAnchor = this.anchors.size + 1;
      this.extensions.push({ extensionFunction: { extensionUrnReference, functionAnchor, name } });
      return functionAnchor;
    });
  }
}

export const int = (value: number): Term => constant(value, INT);
export const text = (value: string): Term => constant(value, STRING);

/** `value`, or an error if `count` is more than 1. Substrait has no way to raise one but a cast that fails. */
export function onlyValue(functions: Functions, value: Term, count: Term): Term {
  const isMany = functions.compare('gt', count, constant(1n, BIGINT));
  const check = castTerm(choice(isMany, text('a scalar subquery gave more than one row'), text('1')), INT);
  return choice(functions.compare('equal', check, int(1)), value, constant(null, value.type));
}

/** What the translation of a call has at hand. */
export interface Site {
  readonly functions: Functions;
  readonly write: (expr: Expr) => Term;
  /** Each expression as a value of one type. */
  as(exprs: readonly Expr[], type: SqlType): Term[];
}
