// Scoria reads Flink's dialect, so it checks its own SQL for Flink: the same rows, columns and stateful operators.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import type { Plan } from '../../src/index.ts';
import { unlessRefused } from '../../src/rel/functions/define.ts';
import { nodesOf } from '../../src/rel/physical/index.ts';
import { formatType } from '../../src/rel/types/format.ts';
import { isAmong, mismatch } from '../../src/verify/compare.ts';
import { outcomesOf } from '../../src/verify/outcomes.ts';
import { environment, errorOf } from '../helpers/environment.ts';
import { bind, SQL_TABLES } from '../verify/sql/schema.ts';
import { checkQueries } from './random.ts';

const TABLES = SQL_TABLES.map(
  ({ name, fields }) => `CREATE TABLE ${name} (${fields.map((field) => `${field.name} ${formatType(field)}`)});`,
);

test('a random query keeps its rows and its columns', async () => {
  const env = await environment(TABLES.join(''));
  const { plans } = await checkQueries('The SQL for Flink', 100, ({ sql, query, database }) => {
    const plan = env.planSql(sql);
    const exported = unlessRefused(() => plan.toSql('flink'));
    if (!exported) return 'undecided';
    // A column that is declared NOT NULL may have to become nullable: Flink declares so some that are not.
    const columns = env.planSql(exported).columns;
    const changed = plan.columns.find(
      ({ name, type }, i) =>
        name !== columns[i].name || ![type, type.replace(/ NOT NULL$/, '')].includes(columns[i].type),
    );
    if (changed) return { fault: `${exported}\nchanges the column ${changed.name} ${changed.type}` };
    const [expected, actual] = [query, bind(exported)].map((root) => outcomesOf(root, { database }));
    if (!expected.isComplete) return 'undecided';
    if (actual.error) return { fault: `${exported}\n${actual.error.message}` };
    const rows = actual.answers[0].flat();
    return isAmong(rows, expected) ? 'holds' : { fault: `${exported}\n${mismatch(query, expected, rows)}` };
  });
  assert.ok(plans >= 70);
});

const STREAMS = `
  CREATE TABLE clicks (visitor INT, page STRING, price DECIMAL(8, 2), tags ARRAY<STRING>, millis BIGINT, ts TIMESTAMP(3),
    arrived AS PROCTIME(), WATERMARK FOR ts AS ts - INTERVAL '5' SECOND) WITH ('connector' = 'values');
  CREATE TABLE orders (visitor INT, millis BIGINT, placed AS TO_TIMESTAMP(FROM_UNIXTIME(millis)), WATERMARK FOR placed AS placed)
    WITH ('connector' = 'kafka', 'topic' = 'o', 'properties.bootstrap.servers' = 'broker', 'properties.group.id' = 'g', 'format' = 'json');
  CREATE TABLE pages (page STRING PRIMARY KEY NOT ENFORCED, title STRING, since TIMESTAMP(3), WATERMARK FOR since AS since)
    WITH ('connector' = 'values', 'changelog-mode' = 'I,UA,D');
  CREATE TABLE visitors (visitor INT PRIMARY KEY NOT ENFORCED, city STRING);
  CREATE TABLE totals (visitor INT PRIMARY KEY NOT ENFORCED, n BIGINT, note STRING) WITH ('connector' = 'blackhole');`;

const tumble = (table: string, time: string) =>
  `TABLE(TUMBLE(TABLE ${table}, DESCRIPTOR(${time}), INTERVAL '150' MINUTE(3)))`;

const STREAMING = [
  'SELECT visitor, ts, arrived FROM clicks WHERE CURRENT_WATERMARK(ts) IS NULL',
  'SELECT placed FROM orders WHERE visitor > 1',
  'WITH o AS (SELECT * FROM orders) SELECT a.millis FROM orders a, o b, o c WHERE a.placed <> b.placed AND a.visitor = b.visitor AND b.millis = c.millis',
  "SELECT title FROM pages WHERE title <> ''",
  'SELECT page, visitor, COUNT(*) FROM clicks GROUP BY ROLLUP (page, visitor)',
  'SELECT page FROM clicks WHERE visitor NOT IN (SELECT visitor FROM orders)',
  'SELECT visitor, tag FROM clicks LEFT JOIN UNNEST(tags) AS t (tag) ON TRUE',
  'SELECT page FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY visitor ORDER BY ts DESC) AS n FROM clicks) WHERE n = 1',
  'SELECT page FROM clicks ORDER BY price DESC LIMIT 3',
  'SELECT page, ts FROM clicks ORDER BY ts',
  "SELECT SUM(price) OVER (PARTITION BY visitor ORDER BY ts RANGE INTERVAL '1' HOUR PRECEDING) FROM clicks",
  `SELECT window_time, COUNT(*) FROM ${tumble('orders', 'placed')} GROUP BY window_start, window_end, window_time`,
  `SELECT visitor, COUNT(*) FROM TABLE(SESSION(TABLE clicks PARTITION BY visitor, DESCRIPTOR(ts), INTERVAL '1' MINUTE))
   GROUP BY visitor, window_start, window_end`,
  "SELECT HOP_ROWTIME(ts, INTERVAL '1' MINUTE, INTERVAL '1' HOUR), MAX(price) FROM clicks GROUP BY HOP(ts, INTERVAL '1' MINUTE, INTERVAL '1' HOUR)",
  `SELECT page FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY window_start, window_end ORDER BY price) AS n FROM ${tumble('clicks', 'ts')}) WHERE n <= 3`,
  `SELECT c.page FROM (SELECT * FROM ${tumble('clicks', 'ts')}) c JOIN (SELECT * FROM ${tumble('orders', 'placed')}) o
   ON c.visitor = o.visitor AND c.window_start = o.window_start AND c.window_end = o.window_end`,
  "SELECT page, placed FROM clicks c JOIN orders o ON c.visitor = o.visitor AND placed BETWEEN ts AND ts + INTERVAL '1' HOUR",
  'SELECT UPPER(title) FROM clicks c LEFT JOIN pages FOR SYSTEM_TIME AS OF c.ts p ON c.page = p.page',
  "SELECT page, city FROM clicks c LEFT JOIN visitors FOR SYSTEM_TIME AS OF c.arrived v ON c.visitor = v.visitor AND city <> 'Oslo'",
  `SELECT * FROM clicks MATCH_RECOGNIZE (PARTITION BY visitor ORDER BY ts MEASURES FIRST(A.price) AS low, COUNT(B.page) AS steps,
   MATCH_ROWTIME() AS ended AFTER MATCH SKIP PAST LAST ROW PATTERN (A B{2,} C) WITHIN INTERVAL '1' HOUR
   DEFINE B AS B.price > LAST(B.price, 1), C AS C.price < A.price)`,
  `EXECUTE STATEMENT SET BEGIN INSERT INTO totals (n, visitor) SELECT COUNT(*), visitor FROM clicks GROUP BY visitor;
   INSERT INTO totals SELECT visitor, millis, 'raw' FROM orders; END`,
];

const STATELESS = ['Calc', 'Exchange', 'Expand', 'Correlate', 'Reference'];

const behaviourOf = ({ columns, physical }: Plan) => ({
  columns,
  operators: nodesOf(physical)
    .filter(({ kind }) => !STATELESS.includes(kind))
    .map(({ kind, changelogMode }) => `${kind} ${changelogMode}`),
});

for (const sql of STREAMING) {
  test(`a stream keeps its behaviour: ${sql.slice(0, 70)}`, async () => {
    const env = await environment(STREAMS, 'streaming');
    const plan = env.planSql(sql);
    assert.equal(behaviourOf(env.planSql(plan.toSql('flink'))), behaviourOf(plan));
  });
}

test('hints that change behaviour are kept', async () => {
  const env = await environment(STREAMS, 'streaming');
  const sql = env
    .planSql(
      `SELECT /*+ STATE_TTL('c' = '1 d', 'o' = '2 h') */ page FROM clicks c JOIN orders /*+ OPTIONS('topic' = 'it''s') */ o ON c.visitor = o.visitor`,
    )
    .toSql('flink');
  assert.match(sql, /STATE_TTL\('clicks_\d' = '1 d', 'orders_\d' = '2 h'\)/);
  assert.match(sql, "`orders` /*+ OPTIONS('topic' = 'it''s') */");
});

test('the joins come back in the same order and with the same methods, with no reordering', async () => {
  const env = await environment(
    'CREATE TABLE big (a INT, b INT); CREATE TABLE mid (a INT, c INT); CREATE TABLE tiny (c INT)',
  );
  await env.executeScript('INSERT INTO tiny VALUES (1); ANALYZE TABLE tiny COMPUTE STATISTICS FOR ALL COLUMNS');
  const shapeOf = (node: Plan['physical'][number]): string => {
    const inputs = node.inputs.map(shapeOf);
    if (node.kind === 'TableSourceScan') return node.table.path[2];
    if (inputs.length < 2) return inputs[0];
    return `${node.kind} ${node.isBroadcast}(${node.build === 'left' ? inputs.toReversed() : inputs})`;
  };
  const plan = env.planSql('SELECT b FROM big, mid, tiny WHERE big.a = mid.a AND mid.c = tiny.c');
  await env.executeSql("SET 'table.optimizer.join-reorder-enabled' = 'false'");
  assert.match(shapeOf(plan.physical[0]), '(mid,tiny)');
  assert.is(shapeOf(env.planSql(plan.toSql('flink')).physical[0]), shapeOf(plan.physical[0]));
});

test('literals, names and special forms come back as they were', async () => {
  const env = await environment(`CREATE TABLE \`a\`\`b\` (\`x'y\` STRING, n INT, r ROW<\`f g\` INT>, ts TIMESTAMP(3));
    INSERT INTO \`a\`\`b\` VALUES ('{"k": [1]}', -3, ROW(4), TIMESTAMP '2024-02-29 10:30:00.5')`);
  const items = [
    "`x'y` || 'it''s -- \n /* \\'",
    'n * -2147483648',
    'n + 0.10',
    'n + CAST(0.9 AS DECIMAL(38, 30))',
    'n + 9223372036854775807',
    'n + 1e10',
    "n * CAST('NaN' AS FLOAT)",
    'r.`f g`',
    'MAP[n, ARRAY[1.5]][n][1]',
    "X'00ff'",
    "ts + INTERVAL '400 01:02:03.004' DAY(3) TO SECOND",
    "ts - INTERVAL '101' MONTH(3)",
    'FLOOR(ts TO HOUR)',
    'EXTRACT(DOY FROM ts)',
    'TIMESTAMPADD(DAY, n, ts)',
    "(ts, INTERVAL '1' DAY) OVERLAPS (ts, ts)",
    "TRIM(LEADING '{' FROM `x'y`)",
    "POSITION('k' IN `x'y` FROM 2)",
    "OVERLAY(`x'y` PLACING 'z' FROM 2 FOR 3)",
    "`x'y` LIKE '!%%' ESCAPE '!'",
    "`x'y` IS JSON OBJECT",
    "JSON_EXISTS(`x'y`, '$.z' TRUE ON ERROR)",
    "JSON_VALUE(`x'y`, 'lax $.z' RETURNING INT DEFAULT 7 ON EMPTY)",
    "JSON_QUERY(`x'y`, '$.k' WITH UNCONDITIONAL ARRAY WRAPPER)",
    "JSON_OBJECT('a' VALUE JSON_ARRAY(1), 'b' VALUE n ABSENT ON NULL)",
    "TRY_CAST(`x'y` AS DATE)",
    "CAST(TIME '01:02:03' AS TIME(0))",
    'TO_TIMESTAMP_LTZ(5, 0)',
  ];
  const sql = `SELECT ${items.join(', ')} FROM \`a\`\`b\``;
  const [before, after] = [await env.executeSql(sql), await env.executeSql(env.planSql(sql).toSql('flink'))];
  assert.equal([after.columns, after.rows], [before.columns, before.rows]);
});

test('no OR reads the outer row of an EXISTS, where Flink would lose NULLs', async () => {
  const env = await environment(`CREATE TABLE t (a INT, b INT);
    INSERT INTO t VALUES (1, 2), (3, CAST(NULL AS INT)), (CAST(NULL AS INT), 5), (7, 7)`);
  for (const test of [
    'x.a = y.b OR x.b > y.a',
    'x.b IS NOT DISTINCT FROM y.a',
    'x.a IN (y.b, y.a + 2)',
    'CASE WHEN x.a > 1 THEN x.b IS DISTINCT FROM y.b ELSE y.a > 7 END',
  ]) {
    for (const quantifier of ['EXISTS', 'NOT EXISTS']) {
      const sql = `SELECT * FROM t x WHERE ${quantifier} (SELECT 1 FROM t y WHERE ${test}) ORDER BY a`;
      const exported = env.planSql(sql).toSql('flink');
      assert.not.match(exported, /EXISTS.*( OR | IN |DISTINCT)/s);
      assert.equal((await env.executeSql(exported)).rows, (await env.executeSql(sql)).rows);
    }
  }
});

test('a subquery over VALUES stays uncorrelated', async () => {
  const env = await environment('CREATE TABLE t (a INT); INSERT INTO t VALUES (1), (2), (CAST(NULL AS INT))');
  for (const [operator, rows] of [
    ['IN', [[1]]],
    ['NOT IN', [[2]]],
  ]) {
    const exported = env
      .planSql(`SELECT a FROM t WHERE a ${operator} (SELECT n FROM (VALUES (1), (1), (3)) AS v (n))`)
      .toSql('flink');
    assert.not.match(exported, 'EXISTS');
    assert.equal((await env.executeSql(exported)).rows, rows);
  }
});

test('columns keep their nullability when a rewrite changes it', async () => {
  const env = await environment('CREATE TABLE t (a INT NOT NULL); CREATE TABLE u (b INT NOT NULL)');
  for (const sql of [
    'SELECT b FROM t LEFT JOIN u ON a = b WHERE b > 0',
    'SELECT a, (SELECT COUNT(*) FROM u WHERE b = a), EXISTS (SELECT 1 FROM u WHERE b > a) FROM t',
  ]) {
    const plan = env.planSql(sql);
    assert.equal(env.planSql(plan.toSql('flink')).columns, plan.columns);
  }
});

test('what cannot be written is named', async () => {
  const env = await environment('CREATE TABLE t (a INT)');
  const error = await errorOf(() => env.planSql('SELECT ARRAY_AGG(a ORDER BY a DESC) FROM t').toSql('flink'));
  assert.equal(
    [error.code, error.reason],
    ['UNSUPPORTED', 'ARRAY_AGG with ORDER BY in SQL for Flink is not supported'],
  );
  assert.is((await errorOf(() => env.planSql('SELECT 1').toSql('flnk'))).hint, "did you mean 'flink'?");
});

test.run();
