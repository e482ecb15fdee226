import type { Column } from '../../rel/expr/expr.ts';
import type { Rel } from '../../rel/logical/index.ts';
import type { SqlType } from '../../rel/types/type.ts';
import type { Expression, Query } from '../syntax/index.ts';
import type { Grouping } from './aggregation/grouping.ts';
import type { Windows } from './aggregation/windows.ts';
import type { Binder } from './binder.ts';
import type { Bound, BoundQuery, Named } from './bound.ts';
import { Namespace } from './namespace.ts';
import type { CommonTables } from './queries/common-tables.ts';

/** The part of a query that an expression is in, and what it may use there. */
interface Clause {
  /** Completes 'is not allowed in …'. */
  readonly name: string;
  /** Present where expressions stand for groups, should the query turn out to have any. */
  readonly grouping?: Grouping;
  readonly windows?: Windows;
  /** The select list, where its names come before those of FROM. */
  readonly aliases?: ReadonlyMap<string, readonly Named[]>;
  /** In an INSERT, the columns that its query fills. */
  readonly targets?: readonly Target[];
  /** Binds the expressions that mean something else here, as in MATCH_RECOGNIZE. */
  readonly bindSpecial?: (syntax: Expression) => Bound | undefined;
}

/** A column that gives its type to a bare `?`, and perhaps to a bare NULL. */
export interface Target {
  readonly type: SqlType;
  readonly takesBareNull: boolean;
}

const NO_NAMES = new Namespace();

/** What the names at one place in a statement mean. */
export class Scope {
  constructor(
    readonly binder: Binder,
    /** The scope of the query around this one. Reading its columns makes this one correlated. */
    readonly outer?: Scope,
    readonly names: Namespace = NO_NAMES,
    readonly commonTables?: CommonTables,
    readonly clause: Clause = { name: 'this place' },
    /** The rows of FROM, in a SELECT that has one. */
    readonly input?: Rel,
  ) {}

  /** The scope of a query inside this one. */
  enter(names: Namespace = NO_NAMES, input?: Rel): Scope {
    return new Scope(this.binder, this, names, this.commonTables, undefined, input);
  }

  in(clause: string | Clause): Scope {
    const within = typeof clause === 'string' ? { name: clause } : clause;
    return new Scope(this.binder, this.outer, this.names, this.commonTables, within, this.input);
  }

  withCommonTables(commonTables: CommonTables): Scope {
    return new Scope(this.binder, this.outer, this.names, commonTables, this.clause, this.input);
  }

  bind(syntax: Expression): Bound {
    return this.binder.expression(syntax, this);
  }

  bindAll(syntax: readonly Expression[]): Bound[] {
    return syntax.map((each) => this.bind(each));
  }

  /** For a value that is written once and used several times: each call gives it for one use. */
  bindRepeated(syntax: Expression): () => Bound {
    return this.binder.repeater.supplier(this.bind(syntax), syntax.span);
  }

  query(syntax: Query): BoundQuery {
    return this.binder.query(syntax, this);
  }

  /** A query whose outputs do not become this one's. */
  subquery(syntax: Query): BoundQuery {
    return (this.clause.targets ? this.in(this.clause.name) : this).query(syntax);
  }

  newColumn(name: string, type: SqlType): Column {
    return this.binder.columns.create(name, type);
  }
}
