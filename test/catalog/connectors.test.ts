import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Catalog } from '../../src/catalog/catalog.ts';
import type { TableEntry } from '../../src/catalog/entries.ts';
import { openTable, type TableUse } from '../../src/catalog/open-table.ts';
import { INT } from '../../src/rel/types/type.ts';
import { errorOf } from '../helpers/environment.ts';

const BROKERS = { topic: 't', 'properties.bootstrap.servers': 'broker' };
const KAFKA = { connector: 'kafka', ...BROKERS, 'properties.group.id': 'g', format: 'json' };
const UPSERT_KAFKA = { connector: 'upsert-kafka', ...BROKERS, 'key.format': 'json', 'value.format': 'json' };
const FILES = { connector: 'filesystem', path: 'p', format: 'csv' };
const JDBC = { connector: 'jdbc', url: 'u', 'table-name': 't' };
const MYSQL = {
  connector: 'mysql-cdc',
  hostname: 'h',
  username: 'u',
  password: 'p',
  'database-name': 'd',
  'table-name': 't',
};
const KEY = { primaryKey: { name: 'k', columns: ['a'] } };
const SCAN: TableUse = { access: 'scan', batch: false };
const WRITE: TableUse = { access: 'write', batch: false };
const BATCH: TableUse = { access: 'scan', batch: true };

const column = { kind: 'physical', name: 'a', type: INT, nullable: false };
const metadata = (key: string, virtual = false) => ({
  columns: [column, { ...column, kind: 'metadata', name: 'm', key, virtual }],
});

const entryOf = (options: object, more = {}): TableEntry => ({
  kind: 'table',
  path: ['c', 'd', 't'],
  temporary: false,
  definition: { kind: 'table', columns: [column], partitionKey: [], options, ...more },
});
const open = (options: object, use: TableUse, more = {}) => openTable(Catalog.EMPTY, entryOf(options, more), use);

test('what sources emit, and whether they end', () => {
  for (const [options, more, expected] of [
    [{}, {}, 'I bounded'],
    [{ connector: 'datagen' }, {}, 'I'],
    [{ connector: 'datagen', 'number-of-rows': '5' }, {}, 'I bounded'],
    [FILES, {}, 'I bounded'],
    [{ ...FILES, 'source.monitor-interval': '1 s', 'csv.field-delimiter': ';' }, {}, 'I'],
    [KAFKA, metadata('partition'), 'I'],
    [{ ...KAFKA, 'scan.bounded.mode': 'latest-offset' }, {}, 'I bounded'],
    [{ ...KAFKA, format: 'maxwell-json' }, KEY, 'I,UB,UA,D'],
    [UPSERT_KAFKA, KEY, 'UA,D'],
    [JDBC, {}, 'I bounded'],
    [MYSQL, KEY, 'I,UB,UA,D'],
    [{ connector: 'values', 'changelog-mode': 'D, UA,I' }, KEY, 'I,UA,D'],
  ]) {
    const { changelogMode, bounded } = open(options, SCAN, more).source;
    assert.is(`${changelogMode}${bounded ? ' bounded' : ''}`, expected, JSON.stringify(options));
  }
});

test('what sinks take of a full changelog', () => {
  for (const [options, more, expected] of [
    [KAFKA, metadata('offset', true), 'I'],
    [{ ...KAFKA, format: 'debezium-json' }, {}, 'I,UB,UA,D'],
    [UPSERT_KAFKA, KEY, 'I,UA,D'],
    [JDBC, {}, 'I'],
    [JDBC, KEY, 'I,UA,D'],
    [{ connector: 'print' }, {}, 'I,UB,UA,D'],
    [{ connector: 'blackhole' }, {}, 'I,UA,D'],
    [{ connector: 'values' }, KEY, 'I'],
    [{ connector: 'values', 'sink-insert-only': 'false' }, {}, 'I,UB,UA,D'],
  ]) {
    assert.is(
      open(options, WRITE, more).sink.changelogMode(['I', 'UB', 'UA', 'D']).join(),
      expected,
      JSON.stringify(options),
    );
  }
});

test('what Flink refuses', async () => {
  for (const [options, use, more, expected] of [
    [{ conector: 'kafka' }, SCAN, {}, "is 'conector' a slip"],
    [{ connector: 'print' }, SCAN, {}, 'only writes'],
    [{ connector: 'datagen' }, WRITE, {}, 'only reads'],
    [{ connector: 'datagen' }, BATCH, {}, 'unbounded'],
    [{ connector: 'datagen', 'rows-per-secnd': '1' }, SCAN, {}, "did you mean 'rows-per-second'"],
    [{ ...FILES, 'json.ignore-parse-errors': 'true' }, SCAN, {}, 'has no option'],
    [{ ...FILES, format: 'canal-json' }, BATCH, {}, 'changelog'],
    [{ ...FILES, format: 'parqet' }, SCAN, {}, "did you mean 'parquet'"],
    [{ connector: 'kafka', ...BROKERS, format: 'json' }, SCAN, {}, 'properties.group.id'],
    [{ ...KAFKA, 'scan.startup.mode': 'timestamp' }, SCAN, {}, 'scan.startup.timestamp-millis'],
    [KAFKA, SCAN, KEY, 'upsert-kafka'],
    [KAFKA, SCAN, metadata('ofset'), "did you mean 'offset'"],
    [KAFKA, SCAN, metadata('headers'), 'does not suit'],
    [KAFKA, WRITE, metadata('offset'), 'VIRTUAL'],
    [UPSERT_KAFKA, WRITE, {}, 'PRIMARY KEY'],
    [{ ...UPSERT_KAFKA, 'value.format': 'debezium-json' }, SCAN, KEY, 'plain rows'],
    [{ connector: 'values', 'changelog-mode': 'I,UA' }, SCAN, {}, 'PRIMARY KEY'],
  ]) {
    assert.match((await errorOf(() => open(options, use, more))).message, expected);
  }
});

test('a lookup in batch needs no end', () => {
  assert.is(open({ connector: 'values' }, { access: 'lookup', batch: true }).source.bounded, false);
});

test('an unknown connector is assumed until it is described', () => {
  const entry = entryOf({ connector: 'kafak' });
  assert.match(openTable(Catalog.EMPTY, entry, BATCH).assumptions, "did you mean 'kafka'");
  const described = openTable(
    Catalog.EMPTY.withConnector({ name: 'kafak', source: () => ({ bounded: true, limit: true }) }),
    entry,
    BATCH,
  );
  assert.equal([described.assumptions, described.source.limit], [undefined, true]);
});

test('equal uses share a table, and a hint gets its own', () => {
  const entry = entryOf({ connector: 'datagen' });
  const hinted = () => openTable(Catalog.EMPTY, entry, { ...SCAN, overrides: [['number-of-rows', '3']] });
  assert.is(hinted(), hinted());
  assert.equal([hinted().source.bounded, openTable(Catalog.EMPTY, entry, SCAN).source.bounded], [true, false]);
});

test.run();
