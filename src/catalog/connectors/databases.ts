import { oneOf } from '../../options/types.ts';
import { ALL_CHANGES, INSERT_ONLY, UPSERTS } from '../../rel/table.ts';
import { STRING, timestampLtz } from '../../rel/types/type.ts';
import { fail } from '../../support/error.ts';
import { type Connector, hasKey, optional } from './connector.ts';

export const JDBC: Connector = {
  name: 'jdbc',
  requiredOptions: ['url', 'table-name'],
  source: () => ({ bounded: true, projection: true, filterableFields: 'all', limit: true, lookup: true }),
  sink: (table) => ({ changelogMode: hasKey(table) ? UPSERTS : INSERT_ONLY }),
};

const CDC_METADATA = { database_name: STRING, table_name: STRING, op_ts: timestampLtz(3), row_kind: STRING };
const LOGIN = ['hostname', 'username', 'password', 'database-name', 'table-name'];

/** A source that follows a database's log of changes. */
function changeCapture(name: string, requiredOptions: readonly string[]): Connector {
  return {
    name,
    requiredOptions,
    source: (table) => ({
      changelogMode: optional(table, 'changelog-mode', oneOf('all', 'upsert')) === 'upsert' ? UPSERTS : ALL_CHANGES,
      metadata: name === 'mysql-cdc' ? CDC_METADATA : { ...CDC_METADATA, schema_name: STRING },
    }),
  };
}

const MONGODB_CDC: Connector = {
  name: 'mongodb-cdc',
  requiredOptions: ['hosts'],
  source(table) {
    if (!hasKey(table)) fail('INVALID', 'a mongodb-cdc table needs a PRIMARY KEY');
    const full = table.options.get('scan.full-changelog')?.toLowerCase() === 'true';
    const metadata = { database_name: STRING, collection_name: STRING, op_ts: timestampLtz(3), row_kind: STRING };
    return { changelogMode: full ? ALL_CHANGES : UPSERTS, metadata };
  },
};

export const CDC_SOURCES: readonly Connector[] = [
  changeCapture('mysql-cdc', LOGIN),
  changeCapture('postgres-cdc', [...LOGIN, 'schema-name', 'slot.name']),
  changeCapture('sqlserver-cdc', LOGIN),
  changeCapture('db2-cdc', LOGIN),
  changeCapture('oracle-cdc', ['username', 'password', 'database-name', 'schema-name', 'table-name']),
  MONGODB_CDC,
];
