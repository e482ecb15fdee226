// Where two engines could agree and both be wrong. The values are those that Flink 2.2.1 gives.
import { readFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { fileSuite } from '../../helpers/files.ts';
import { LISTED, UNTRANSLATED } from './listed.ts';

const { test, project } = fileSuite('values that Flink settles');

const INSTANT = 'CAST(s AS TIMESTAMP_LTZ(3))';
const inUtc = (instant: string) =>
  `CAST(TIMESTAMPDIFF(MINUTE, TO_TIMESTAMP_LTZ(1730592000, 0), ${instant}) AS STRING) || ' minutes into the day'`;

/** An expression, the text `s`, and the value. */
const SETTLED: [string, string, unknown][] = [
  ['TRY_CAST(CAST(s AS BIGINT) AS DECIMAL(3, 0)) > 0', '5000', null],
  ['CAST(s AS DECIMAL(4, 2))', '7e-5', '0.00'],
  ['CAST(CAST(s AS DOUBLE) AS STRING)', '1e23', '1.0E23'],
  ['TRY_CAST(s AS INT)', '\t1', null],
  ['TRY_CAST(s AS DOUBLE)', '\t1', 1],
  ['TRY_CAST(s AS TIMESTAMP(0))', '2024-02-29 10:00', null],
  ['TRY_CAST(s AS TIMESTAMP(0))', '2024-02-29 10:00:00 ', null],
  ['TRY_CAST(s AS TIMESTAMP(0))', '2024-02-29 24:00:00', '2024-03-01 00:00:00'],
  ['TRY_CAST(s AS DATE)', '12024-01-01', null],
  ["s < '😀'", 'ｚ', false],
  ["GREATEST(s, '😀')", 'ｚ', 'ｚ'],
  ["ARRAY_MAX(ARRAY[s, '😀'])", 'ｚ', '😀'],
  ["LPAD('', 2, s)", '😀', '😀'],
  ["RPAD('a', 2, s)", '😀', 'a?'],
  ['CAST(s AS DECIMAL(38, 18)) * CAST(s AS DECIMAL(38, 18))', '123.5', '15252.250000'],
  ['UPPER(s)', 'straße', 'STRASSE'],
  ["JSON_VALUE(s, '$.a')", '{"a":1.50}', '1.50'],
  ["JSON_VALUE(s, '$.a')", '{"a":12345678901234567890.123}', '12345678901234567890.123'],
  ["JSON_VALUE(s, '$.a')", '{"a":1e2}', '1E+2'],
  ["JSON_VALUE(s, '$.a')", '{"a":0.00000001}', '1E-8'],
  ["JSON_VALUE(s, '$.a')", '{"a":-0.0}', '0.0'],
  ["JSON_VALUE(s, '$.a')", '{"a":1,"a":2}', '2'],
  ["JSON_QUERY(s, '$')", '{"a": [1.50, "\\u001f"]}', '{"a":[1.50,"\\u001F"]}'],
  ['s IS JSON', '{"a":1,}', false],
  ['s IS JSON', '{"a":NaN}', false],
  [inUtc(INSTANT), '2024-11-03 01:30:00', '330 minutes into the day'],
  [inUtc(`FLOOR((${INSTANT} + INTERVAL '1' HOUR) TO HOUR)`), '2024-11-03 01:30:00', '360 minutes into the day'],
  [inUtc('TO_TIMESTAMP_LTZ(s)'), '2024-11-03 01:30:00', '90 minutes into the day'],
  ['UNIX_TIMESTAMP(s)', '2024-11-03 01:30:00', 1730615400n],
];

for (const place of ['memory', 'files']) {
  async function tableIn() {
    const { create, rows } = project();
    await rows("SET 'table.local-time-zone' = 'America/New_York'");
    await (place === 'files' ? create('t (s STRING)', 't', 'parquet') : rows('CREATE TABLE t (s STRING)'));
    return rows;
  }

  test(`expressions in ${place}`, async () => {
    const rows = await tableIn();
    for (const [expression, text, value] of SETTLED)
      assert.equal(
        await rows(`INSERT OVERWRITE t VALUES ('${text}'); SELECT ${expression} FROM t`),
        [[value]],
        expression,
      );
  });

  test(`a map's keys are in the order in which catalogs store them, in ${place}`, async () => {
    const rows = await tableIn();
    assert.equal(await rows("INSERT INTO t VALUES ('ｚ'); SELECT MAP_KEYS(MAP[s, 1, '😀', 2]) FROM t"), [
      [['😀', 'ｚ']],
    ]);
  });

  test(`text is sorted by code points in ${place}`, async () => {
    const rows = await tableIn();
    assert.equal(await rows("INSERT INTO t VALUES ('😀'), ('ｚ'); SELECT s FROM t ORDER BY s"), [['ｚ'], ['😀']]);
    assert.equal(await rows('SELECT MIN(s), MAX(s) FROM t'), [['ｚ', '😀']]);
  });
}

test('the manual lists every difference and every refusal', () => {
  const manual = readFileSync('docs/export.md', 'utf8').replace(/\s+/g, ' ');
  const phrases = [...Object.keys(LISTED), ...UNTRANSLATED.map((name) => `\`${name}\``)];
  assert.equal(
    phrases.filter((phrase) => !manual.includes(phrase)),
    [],
  );
});

test.run();
