// The entry point `scoria/duckdb`.
import { fileOptionsOf } from '../../catalog/connectors/file-options.ts';
import type { Engine, EngineContext } from '../../environment/engine.ts';
import { LOCAL_TIME_ZONE } from '../../options/session.ts';
import { qualifiedName, type Table } from '../../rel/table.ts';
import type { Row } from '../../rel/values/value.ts';
import { fail, ScoriaError } from '../../support/error.ts';
import { didYouMean } from '../../support/suggest.ts';
import { systemFault } from '../files/faults.ts';
import type { Database } from './database.ts';
import type { DuckDBSettings } from './settings.ts';

export type { DuckDBSettings };

const CONNECTORS = ['filesystem', 'datagen', 'print', 'blackhole'];

/** The engine for files, and for the connectors that need no other system. DuckDB is loaded when a statement first needs it. */
export function duckdb(settings: DuckDBSettings = {}): Engine {
  let opened: Promise<Database> | undefined;
  const database = (): Promise<Database> => {
    opened ??= open(settings);
    return opened;
  };
  return {
    check,
    partitions,
    run: async (plan, context) => (await database()).run(plan, context),
    analyze: async (analysis, context) => (await database()).analyze(analysis, context),
    count: async (operators, context) => (await database()).count(operators, context),
    async close() {
      const closing = opened?.catch(() => undefined);
      opened = undefined;
      await (await closing)?.close();
    },
  };
}

function check(table: Table): void {
  const connector = table.options.get('connector') ?? '';
  const name = qualifiedName(table.path);
  if (!CONNECTORS.includes(connector)) {
    const reason = `${name} is a ${connector} table, and DuckDB runs only these: ${CONNECTORS.join(', ')}`;
    const hint =
      didYouMean(connector, CONNECTORS) ?? 'EXPLAIN shows the plan of a query or an INSERT without running it';
    fail('UNSUPPORTED', reason, undefined, hint);
  }
  if (connector === 'filesystem') fileOptionsOf(table);
  if (connector === 'datagen' && !table.options.has('number-of-rows')) {
    const hint = "set that option, or put /*+ OPTIONS('number-of-rows' = '10') */ after the table's name";
    fail('UNSUPPORTED', `${name} has no 'number-of-rows', and DuckDB reads only tables that end`, undefined, hint);
  }
}

/** It needs no DuckDB. A folder that is not on this machine has nothing to tell. */
async function partitions(table: Table, { options }: EngineContext): Promise<Row[] | undefined> {
  if (table.options.get('connector') !== 'filesystem') return undefined;
  const { listPartitions } = await import('../files/listing.ts');
  try {
    const listed = await listPartitions(
      table,
      fileOptionsOf(table),
      { timeZone: options.get(LOCAL_TIME_ZONE) },
      () => false,
    );
    return listed.map(({ values }) => values);
  } catch (error) {
    if (['ENOENT', 'UNSUPPORTED'].includes(Object(error).code)) return undefined;
    throw systemFault(error);
  }
}

async function open(settings: DuckDBSettings): Promise<Database> {
  const { Database } = await import('./database.ts').catch((cause) => {
    const isMissing = /MODULE_NOT_FOUND/.test(cause?.code);
    const reason = `this statement needs DuckDB, which ${isMissing ? 'is not installed' : `cannot be loaded: ${cause?.message}`}`;
    throw new ScoriaError('ENGINE', reason, { hint: 'npm install @duckdb/node-api', cause });
  });
  return Database.open(settings);
}
