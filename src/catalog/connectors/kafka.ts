import { oneOf } from '../../options/types.ts';
import { UPSERTS } from '../../rel/table.ts';
import { BIGINT, BYTES, INT, type SqlType, STRING, timestampLtz } from '../../rel/types/type.ts';
import { fail } from '../../support/error.ts';
import {
  type ConnectedTable,
  type Connector,
  hasKey,
  optional,
  required,
  type SourceDescription,
} from './connector.ts';
import { carriesUpdates, type Format, formatNamed, mapOf } from './formats.ts';

const WRITABLE = { headers: mapOf(STRING, BYTES), timestamp: timestampLtz(3) };
const READABLE = {
  topic: STRING,
  partition: INT,
  'leader-epoch': INT,
  offset: BIGINT,
  'timestamp-type': STRING,
  ...WRITABLE,
};

const STARTUP_MODES = oneOf('earliest-offset', 'latest-offset', 'group-offsets', 'timestamp', 'specific-offsets');
const BOUNDED_MODES = oneOf('unbounded', 'latest-offset', 'group-offsets', 'timestamp', 'specific-offsets');

const SHARED_OPTIONS = [
  'topic',
  'topic-pattern',
  'properties.',
  'key.fields-prefix',
  'value.fields-include',
  'scan.parallelism',
  'scan.bounded.mode',
  'scan.bounded.specific-offsets',
  'scan.bounded.timestamp-millis',
  'scan.topic-partition-discovery.interval',
  'sink.parallelism',
  'sink.delivery-guarantee',
  'sink.transactional-id-prefix',
  'sink.transaction-naming-strategy',
];

export const KAFKA: Connector = {
  name: 'kafka',
  requiredOptions: ['properties.bootstrap.servers'],
  otherOptions: [
    ...SHARED_OPTIONS,
    'format',
    'value.format',
    'key.format',
    'key.fields',
    'scan.startup.mode',
    'scan.startup.specific-offsets',
    'scan.startup.timestamp-millis',
    'sink.partitioner',
    'sink.semantic',
  ],
  source(table) {
    const format = valueFormat(table);
    checkPosition(table, 'startup', optional(table, 'scan.startup.mode', STARTUP_MODES) ?? 'group-offsets');
    return { ...topicSource(table, format), changelogMode: format.changelogMode };
  },
  sink(table) {
    return { changelogMode: valueFormat(table).changelogMode, metadata: writableMetadata(table) };
  },
};

export const UPSERT_KAFKA: Connector = {
  name: 'upsert-kafka',
  requiredOptions: ['properties.bootstrap.servers', 'key.format', 'value.format'],
  otherOptions: [...SHARED_OPTIONS, 'sink.buffer-flush.interval', 'sink.buffer-flush.max-rows'],
  source: (table) => ({ ...topicSource(table, upsertFormat(table)), changelogMode: ['UA', 'D'] }),
  sink(table) {
    upsertFormat(table);
    return { changelogMode: UPSERTS, metadata: writableMetadata(table) };
  },
};

function topicSource(table: ConnectedTable, format: Format): SourceDescription {
  checkTopic(table);
  const end = optional(table, 'scan.bounded.mode', BOUNDED_MODES) ?? 'unbounded';
  checkPosition(table, 'bounded', end);
  const ofValue = Object.entries(format.metadata).map(([key, type]) => [`value.${key}`, type]);
  return { bounded: end !== 'unbounded', watermarks: true, metadata: { ...READABLE, ...Object.fromEntries(ofValue) } };
}

/** Each row names its topic, if the table has several. */
function writableMetadata(table: ConnectedTable): Record<string, SqlType> {
  checkTopic(table);
  return table.options.get('topic')?.includes(';') === false ? WRITABLE : { ...WRITABLE, topic: STRING };
}

function checkTopic(table: ConnectedTable): void {
  required(table, 'topic', 'topic-pattern');
  if (table.options.has('topic') && table.options.has('topic-pattern')) {
    fail('INVALID_OPTION', "it sets both 'topic' and 'topic-pattern'");
  }
}

function checkPosition(table: ConnectedTable, end: 'startup' | 'bounded', mode: string): void {
  if (mode === 'timestamp') required(table, `scan.${end}.timestamp-millis`);
  if (mode === 'specific-offsets') required(table, `scan.${end}.specific-offsets`);
  if (mode === 'group-offsets' && !table.options.has('properties.group.id')) {
    const hint = `set it, or choose another 'scan.${end}.mode'`;
    fail(
      'INVALID_OPTION',
      "reading by a consumer group's offsets needs the option 'properties.group.id'",
      undefined,
      hint,
    );
  }
}

function valueFormat(table: ConnectedTable): Format {
  const name = required(table, 'format', 'value.format');
  const format = formatNamed(name);
  if (hasKey(table) && !carriesUpdates(format)) {
    const hint = "drop the key, or use 'connector' = 'upsert-kafka'";
    fail(
      'INVALID',
      `a kafka table in the ${name} format only appends, so it cannot keep a PRIMARY KEY`,
      undefined,
      hint,
    );
  }
  if (table.options.has('key.format')) required(table, 'key.fields');
  if (table.options.has('key.fields')) required(table, 'key.format');
  return format;
}

function upsertFormat(table: ConnectedTable): Format {
  if (!hasKey(table)) fail('INVALID', 'an upsert-kafka table needs a PRIMARY KEY');
  const format = formatNamed(required(table, 'value.format'));
  if (carriesUpdates(format) || carriesUpdates(formatNamed(required(table, 'key.format')))) {
    fail('INVALID_OPTION', 'upsert-kafka takes only formats of plain rows, not of changes');
  }
  return format;
}
