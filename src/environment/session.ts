import type { Catalog } from '../catalog/catalog.ts';
import type { Options } from '../options/option.ts';
import { RUNTIME_MODE } from '../options/planner.ts';
import { LOCAL_TIME_ZONE } from '../options/session.ts';
import type { FunctionTable } from '../rel/functions/table.ts';
import { qualifiedName, type Table } from '../rel/table.ts';
import type { Row } from '../rel/values/value.ts';
import type { Zoned } from '../rel/values/zones.ts';
import { fail } from '../support/error.ts';
import type { Engine } from './engine.ts';
import type { Extension } from './extensions/extension.ts';

/** All that a statement's meaning depends on. It is immutable, so a fork is a copy of one reference. */
export interface Session {
  readonly catalog: Catalog;
  readonly options: Options;
  /** What RESET goes back to. */
  readonly initialOptions: Options;
  readonly functions: FunctionTable;
  readonly extensions?: readonly Extension[];
  /** The values of one statement's `?`s. */
  readonly parameters?: readonly unknown[];
  readonly engine?: Engine;
}

/**
 * An environment's one mutable cell. A statement changes it in one step, once it cannot fail, and names only the parts
 * that it changes. After an `await` it must read `session` again, or it would undo what was done meanwhile.
 */
export class SessionState {
  constructor(public session: Session) {}

  /** Takes in what others have changed, if the catalog is shared. Called before each statement. */
  catchUp(): void {}

  update(changes: Partial<Session>): void {
    this.session = { ...this.session, ...changes };
  }
}

export const isBatch = ({ options }: Session): boolean => options.get(RUNTIME_MODE) === 'batch';

export const zoneOf = ({ options }: Session): Zoned => ({ timeZone: options.get(LOCAL_TIME_ZONE) });

/** Reads in-memory tables. */
export const rowsIn =
  (catalog: Catalog) =>
  (table: Table): readonly Row[] =>
    catalog.table(table.path).rows?.all ?? [];

/** The session's engine, if it can serve some tables that have connectors. */
export function engineFor({ engine }: Session, tables: readonly Table[]): Engine {
  if (!engine) {
    const connector = tables[0].options.get('connector');
    const reason = `there is no engine to run a statement on ${qualifiedName(tables[0].path)}, a ${connector} table`;
    const hint =
      connector === 'filesystem'
        ? "create the environment with { engine: duckdb() }, from 'scoria/duckdb'"
        : 'put EXPLAIN before the statement to see its plan';
    fail('UNSUPPORTED', reason, undefined, hint);
  }
  for (const table of tables) engine.check(table);
  return engine;
}
