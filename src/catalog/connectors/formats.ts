import type { ChangelogMode } from '../../rel/table.ts';
import { ALL_CHANGES, INSERT_ONLY } from '../../rel/table.ts';
import { arrayOf, type SqlType, STRING, timestampLtz } from '../../rel/types/type.ts';
import { fail } from '../../support/error.ts';
import { didYouMean } from '../../support/suggest.ts';

/** How rows are encoded in files or messages. */
export interface Format {
  readonly changelogMode: ChangelogMode;
  readonly metadata: Readonly<Record<string, SqlType>>;
}

export const mapOf = (key: SqlType, value: SqlType): SqlType => ({
  kind: 'MAP',
  key: { type: key, nullable: true },
  value: { type: value, nullable: true },
});

const INSTANT = timestampLtz(3);
const NAMES = arrayOf({ type: STRING, nullable: true });
const PLAIN: Format = { changelogMode: INSERT_ONLY, metadata: {} };

const changes = (metadata: Format['metadata']): Format => ({ changelogMode: ALL_CHANGES, metadata });

const FORMATS: ReadonlyMap<string, Format> = new Map([
  ...['csv', 'json', 'avro', 'avro-confluent', 'parquet', 'orc', 'protobuf', 'raw'].map(
    (name) => [name, PLAIN] as const,
  ),
  [
    'debezium-json',
    changes({
      schema: STRING,
      'ingestion-timestamp': INSTANT,
      'source.timestamp': INSTANT,
      'source.database': STRING,
      'source.schema': STRING,
      'source.table': STRING,
      'source.properties': mapOf(STRING, STRING),
    }),
  ],
  ['debezium-avro-confluent', changes({})],
  [
    'canal-json',
    changes({
      database: STRING,
      table: STRING,
      'sql-type': mapOf(STRING, { kind: 'INT' }),
      'pk-names': NAMES,
      'ingestion-timestamp': INSTANT,
      'event-timestamp': INSTANT,
    }),
  ],
  [
    'maxwell-json',
    changes({ database: STRING, table: STRING, 'primary-key-columns': NAMES, 'ingestion-timestamp': INSTANT }),
  ],
  [
    'ogg-json',
    changes({ table: STRING, 'primary-keys': NAMES, 'ingestion-timestamp': INSTANT, 'event-timestamp': INSTANT }),
  ],
]);

/** An unknown format is taken to carry inserts, unless its name looks like a slip. */
export function formatNamed(name: string): Format {
  const known = FORMATS.get(name);
  const hint = known ? undefined : didYouMean(name, FORMATS.keys());
  if (hint) fail('INVALID_OPTION', `there is no format '${name}'`, undefined, hint);
  return known ?? PLAIN;
}

export const carriesUpdates = (format: Format): boolean => format.changelogMode.length > 1;
