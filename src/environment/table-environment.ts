import { Catalog } from '../catalog/catalog.ts';
import type { Connector } from '../catalog/connectors/connector.ts';
import { Options } from '../options/option.ts';
import { RUNTIME_MODE } from '../options/planner.ts';
import type { SqlFunction } from '../rel/functions/function.ts';
import { BUILT_IN_FUNCTIONS } from '../rel/functions/table.ts';
import { parseScript, parseStatement } from '../sql/parse.ts';
import type { ExplainDetail, Plannable, Statement } from '../sql/syntax/index.ts';
import type { JsonObject } from '../stats/json-writer.ts';
import { fail } from '../support/error.ts';
import type { Source } from '../support/source.ts';
import { checkScript, type Diagnostic } from './check.ts';
import type { Control, Engine } from './engine.ts';
import { checkExtension, type Extension } from './extensions/extension.ts';
import { type CatalogProvider, withProvider } from './extensions/provided-catalog.ts';
import { errorIn, guarded } from './guard.ts';
import type { Plan } from './plan.ts';
import type { TableResult } from './result.ts';
import { type Session, SessionState } from './session.ts';
import { setOption, setOptions } from './settings.ts';
import { execute, isPlannable, planOf } from './statements/execute.ts';
import {
  exportStatistics,
  getStatistics,
  importStatistics,
  setStatistics,
  type TableName,
} from './statements/statistics.ts';
import type { CatalogStore } from './stored/store.ts';
import { Conflict, StoredState } from './stored/stored-state.ts';
import { checkMethod, checkSettings } from './usage.ts';

export interface EnvironmentSettings {
  /** By default, 'streaming'. */
  readonly mode?: 'batch' | 'streaming';
  readonly engine?: Engine;
  /** Where the catalog is kept between runs: `catalogFolder(path)` of 'scoria/folder'. By default, nowhere. */
  readonly catalog?: CatalogStore;
  /** As SET would give them. */
  readonly options?: Readonly<Record<string, string>>;
}

export interface StatementSettings extends Control {
  /** A value for each `?`, as results give values. */
  readonly parameters?: readonly unknown[];
}

/** What the builder of 'scoria/framework' makes. */
export interface BuiltStatement {
  toStatement(): Plannable;
}

export interface ScriptSettings extends Control {
  /** The name that errors give as the script's file. */
  readonly file?: string;
  /** Called as soon as each statement has finished. */
  readonly onResult?: (result: TableResult) => void;
}

/** How often a statement is run when other processes keep changing the same part of a stored catalog. */
const MAX_ATTEMPTS = 100;

/** For the rest of Scoria; not exported from the package. */
export let sessionOf: (env: TableEnvironment) => Session;

/** A catalog and a set of options, and the statements that use and change them. */
export class TableEnvironment {
  readonly #state: SessionState;
  /** Only the environment that was given an engine closes it; its forks borrow it. */
  readonly #ownEngine?: Engine;
  /** Statements run one at a time, in the order in which they were submitted. */
  #queue: Promise<unknown> = Promise.resolve();
  #closed?: Promise<void>;

  static {
    sessionOf = (env) =>
      env instanceof TableEnvironment ? env.#current() : fail('USAGE', 'a TableEnvironment is needed here');
  }

  private constructor(session: Session, ownEngine?: Engine, store?: CatalogStore) {
    this.#state = store ? new StoredState(session, store) : new SessionState(session);
    this.#ownEngine = ownEngine;
  }

  static create(settings: EnvironmentSettings = {}): TableEnvironment {
    checkSettings(settings, 'environment');
    const { mode, engine, catalog, options: given } = settings;
    if (engine) checkMethod(engine, 'run', "'engine' takes an engine, such as duckdb() of 'scoria/duckdb' gives");
    if (catalog) checkMethod(catalog, 'connect', "'catalog' takes what catalogFolder(path) of 'scoria/folder' gives");
    const modeText = mode === undefined ? RUNTIME_MODE.defaultText : String(mode);
    const options = setOptions(setOption(Options.DEFAULTS, RUNTIME_MODE.key, modeText), given ?? {});
    const session = { catalog: Catalog.EMPTY, options, initialOptions: options, functions: BUILT_IN_FUNCTIONS, engine };
    return new TableEnvironment(session, engine, catalog);
  }

  /** Runs one statement. If it fails, the environment stays as it was. */
  async executeSql(sql: string, settings?: StatementSettings): Promise<TableResult> {
    return this.#submit(this.#parse(sql), settings);
  }

  /** Like `executeSql`, for a statement built without SQL. */
  async execute(built: BuiltStatement, settings?: StatementSettings): Promise<TableResult> {
    return this.#submit(this.#statementOf(built), settings);
  }

  /** Runs statements separated by semicolons, and stops at the first that fails. */
  async executeScript(script: string, settings: ScriptSettings = {}): Promise<TableResult[]> {
    checkSettings(settings, 'script');
    const { file, onResult, signal, onProgress } = settings;
    const source = this.#source(script, file);
    return this.#enqueue(async () => {
      const results: TableResult[] = [];
      for (const statement of parseScript(source)) {
        const result = await this.#execute(statement, { signal, onProgress });
        results.push(result);
        onResult?.(result);
      }
      return results;
    });
  }

  /**
   * All of a script's errors and advice. Its queries are only planned.
   * Its definitions and settings take effect, unless the catalog is a stored one.
   */
  checkScript(script: string, { file }: Pick<ScriptSettings, 'file'> = {}): Diagnostic[] {
    const state = this.#state instanceof StoredState ? new SessionState(this.#current()) : this.#state;
    return checkScript(this.#source(script, file), state);
  }

  /** Parses, binds and optimizes a query, an INSERT or a statement set. */
  planSql(sql: string, settings?: Pick<StatementSettings, 'parameters'>): Plan {
    return this.#plan(this.#parse(sql), settings);
  }

  /** Like `planSql`, for a statement built without SQL. */
  plan(built: BuiltStatement, settings?: Pick<StatementSettings, 'parameters'>): Plan {
    return this.#plan(this.#statementOf(built), settings);
  }

  #plan(statement: Statement, settings?: StatementSettings): Plan {
    checkSettings(settings, 'statement');
    const parameters = settings?.parameters;
    if (!isPlannable(statement) && !(statement.kind === 'CreateTable' && statement.query)) {
      const hint = `${statement.kind === 'Explain' ? 'leave out EXPLAIN, or ' : ''}run this with executeSql`;
      fail('INVALID', 'only a query, an INSERT or a statement set has a plan', statement.span, hint);
    }
    const session = parameters === undefined ? this.#current() : { ...this.#current(), parameters };
    return guarded(statement.span, () => planOf(statement, session));
  }

  explainSql(sql: string, ...details: ExplainDetail[]): string {
    return this.planSql(sql).explain(...details);
  }

  /** What is known of a table's rows, as plain JSON. */
  getStatistics(table: TableName): JsonObject | undefined {
    return getStatistics(this.#current().catalog, table);
  }

  /** Replaces what is known of a table's rows: `{ rowCount: 1000, columns: { id: { ndv: 1000 } } }`. */
  setStatistics(table: TableName, statistics: JsonObject | undefined): void {
    this.#state.update({ catalog: setStatistics(this.#current().catalog, table, statistics) });
  }

  /** The statistics of every table that has some, as one JSON document. */
  exportStatistics(): JsonObject {
    return exportStatistics(this.#current().catalog);
  }

  /** Gives tables the statistics in such a document: all of them, or none if any does not fit. */
  importStatistics(document: unknown): void {
    this.#state.update({ catalog: importStatistics(this.#current().catalog, document) });
  }

  /** Changes the optimizer, on top of earlier extensions. To try a change and drop it, extend a fork. */
  extend(extension: Extension): this {
    checkExtension(extension);
    const { options, initialOptions, extensions = [] } = this.#state.session;
    this.#state.update({
      options: setOptions(options, extension.options),
      initialOptions: setOptions(initialOptions, extension.options),
      extensions: [...extensions, extension],
    });
    return this;
  }

  /** Adds a catalog whose tables are looked up on demand, and then remembered. Register it again to forget them. */
  registerCatalog(name: string, provider: CatalogProvider): void {
    this.#state.update({ catalog: withProvider(this.#current(), name, provider) });
  }

  /** Describes a connector, or replaces the description of one. */
  registerConnector(connector: Connector): void {
    if (typeof connector?.name !== 'string') fail('USAGE', "a connector must be an object with a 'name'");
    this.#state.update({ catalog: this.#state.session.catalog.withConnector(connector) });
  }

  /** Makes a function callable by its name. CREATE FUNCTION finds one that has its name, or that of its class. */
  registerFunction(fn: SqlFunction): void {
    checkMethod(fn, 'resolve', 'registerFunction takes what scalarFunction or aggregateFunction gives');
    this.#state.update({ functions: this.#state.session.functions.with(fn) });
  }

  /** A copy that goes its own way from here. It takes constant time, and stores nothing. */
  fork(): TableEnvironment {
    return new TableEnvironment(this.#current());
  }

  /** Waits for the statements under way, then releases the engine. */
  close(): Promise<void> {
    this.#closed ??= this.#enqueue(async () => this.#ownEngine?.close());
    return this.#closed;
  }

  #current(): Session {
    this.#state.catchUp();
    return this.#state.session;
  }

  #source(text: string, name?: string): Source {
    if (this.#closed) fail('USAGE', 'the environment is closed');
    if (typeof text !== 'string') fail('USAGE', `SQL must be a string, not ${text === null ? 'null' : typeof text}`);
    return { text, name };
  }

  #parse(sql: string): Statement {
    return guarded(undefined, () => parseStatement(this.#source(sql)));
  }

  #statementOf(built: BuiltStatement): Statement {
    if (this.#closed) fail('USAGE', 'the environment is closed');
    if (typeof built?.toStatement !== 'function')
      fail('USAGE', 'this takes what the builder makes', undefined, 'give SQL to planSql or executeSql');
    return built.toStatement();
  }

  #submit(statement: Statement, settings: StatementSettings = {}): Promise<TableResult> {
    checkSettings(settings, 'statement');
    const { signal, onProgress, parameters } = settings;
    return this.#enqueue(() => this.#execute(statement, { signal, onProgress }, parameters));
  }

  async #execute(statement: Statement, control: Control, parameters?: readonly unknown[]): Promise<TableResult> {
    // A statement set or CREATE TABLE AS may have written files by the time that it meets a conflict.
    const mayRepeat = statement.kind === 'CreateTable' ? !statement.query : statement.kind !== 'StatementSet';
    for (let attempt = 1; ; attempt++) {
      try {
        this.#state.catchUp();
        return await execute(statement, this.#state, control, parameters);
      } catch (error) {
        if (!(error instanceof Conflict && mayRepeat && attempt < MAX_ATTEMPTS)) throw errorIn(statement.span, error);
      }
    }
  }

  #enqueue<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#queue.then(work);
    this.#queue = done.then(ignore, ignore);
    return done;
  }
}

function ignore(): void {}
