import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { environment, physicalSection } from '../helpers/environment.ts';
import { analyze, assertWithin, luck, rowsFrom } from '../helpers/statistics.ts';

const [DAY, HOUR] = [19_000, 3_600_000_000_000n];

const root = await environment(`
  CREATE TABLE logins (id INT, person INT, seen TIMESTAMP(3), born DATE);
  CREATE TABLE people (id INT);
  CREATE TABLE clicks (login INT)`);

/** A login an hour, from the 8th of January 2022. */
const loginAt = (i: number) => [i, i % 200, BigInt(24 * DAY + i) * HOUR, Math.floor(9000 * luck(i, 1))];

function grown(rows: number, factor: number) {
  const env = root.fork();
  const tables = {
    logins: rowsFrom(rows, loginAt),
    clicks: rowsFrom(3 * rows, (i) => [i % rows]),
    people: rowsFrom(200, (i) => [i]),
  };
  for (const [name, old] of Object.entries(tables)) {
    analyze(env, name, old);
    if (name !== 'people') env.setStatistics(name, { ...env.getStatistics(name), rowCount: old.length * factor });
  }
  return env;
}

const check = (env, condition, truth, from = 'logins') =>
  assertWithin(3, env.planSql(`SELECT * FROM ${from} WHERE ${condition}`).rowCount, truth, condition);

const doubled = grown(5000, 2);

test('a table that has not grown has nothing beyond its range', () => {
  const env = grown(5000, 1);
  for (const condition of ['id >= 5000', 'id < 0', 'id = 6000', 'person > 300', 'YEAR(seen) = 2023'])
    assert.ok(env.planSql(`SELECT * FROM logins WHERE ${condition}`).rowCount <= 1, condition);
});

test('new rows may lie below the minimum', () => {
  check(doubled, 'id < 0', 5000);
  check(doubled, 'id BETWEEN -600 AND -101', 500);
  check(doubled, "id < 0 AND seen < TIMESTAMP '2022-01-01 00:00:00'", 4832);
});

test('new rows may come after a long pause', () => {
  check(doubled, "seen >= TIMESTAMP '2024-01-01 00:00:00'", 5000);
  check(doubled, 'YEAR(seen) = 2024', 5000);
  check(doubled, "CAST(seen AS DATE) = DATE '2024-02-02'", 24);
  check(doubled, "CAST(seen AS DATE) BETWEEN DATE '2024-02-01' AND DATE '2024-02-10'", 240);
  check(doubled, 'id >= 100000 AND YEAR(seen) >= 2024 AND person < 20', 500);
});

test('a date that has nothing to do with the ids keeps its range', () => {
  const env = grown(5000, 20);
  check(env, "born < DATE '1982-04-28'", 50_000);
  check(env, 'id < 1000', 1000);
});

test('a table small enough to be listed and sampled whole grows too', () => {
  const env = grown(300, 3);
  check(env, 'id >= 300', 600);
  check(env, 'id IN (400, 401, 402, 403, 404, 405)', 6);
  check(env, 'id >= 600 AND person < 100', 200);
});

test('a key grows with the key that it refers to', () => {
  check(doubled, "seen >= TIMESTAMP '2022-09-01 00:00:00'", 13_008, 'logins JOIN clicks ON id = login');
});

test('the small side of a join is built, though the large one is filtered to its new rows', () => {
  const plan = doubled.planSql('SELECT * FROM logins l JOIN people m ON person = m.id WHERE l.id >= 5000');
  assert.match(physicalSection(plan.explain()), /broadcast\]\)\n.*people/);
});

test('declared figures remember their rows when the table is counted', async () => {
  const env = await environment(`CREATE TABLE t (a INT); INSERT INTO t VALUES ${rowsFrom(200, (i) => [`(${i})`])}`);
  env.setStatistics('t', { rowCount: 100, columns: { a: { ndv: 100, min: 0, max: 99 } } });
  await env.executeSql('ANALYZE TABLE t COMPUTE STATISTICS');
  check(env, 'a >= 100', 100, 't');
});

test('partitions that were only counted hold new rows', async () => {
  const values = (from: number) => rowsFrom(400, (i) => [`(${from + i}, ${Math.floor((from + i) / 100)})`]);
  const env = await environment(`CREATE TABLE t (a INT, p INT) PARTITIONED BY (p);
    INSERT INTO t VALUES ${values(0)}; ANALYZE TABLE t PARTITION (p) COMPUTE STATISTICS FOR COLUMNS a;
    INSERT INTO t VALUES ${values(400)}; ANALYZE TABLE t PARTITION (p) COMPUTE STATISTICS`);
  check(env, 'a >= 400', 400, 't');
  check(env, 'a >= 400 AND p >= 4', 400, 't');
  check(env, 'a >= 400 AND p < 4', 0, 't');
});

test.run();
