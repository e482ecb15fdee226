import * as assert from 'uvu/assert';
import { nodesOf } from '../../src/rel/physical/index.ts';
import { environment, errorOf } from '../helpers/environment.ts';
import { fileSuite } from '../helpers/files.ts';
import { duckdbSuite } from './duckdb.ts';

const { test, run } = duckdbSuite('SQL for DuckDB');

const TABLES = `CREATE TABLE big (a INT, b INT); CREATE TABLE mid (a INT, c INT); CREATE TABLE tiny (c INT);
  INSERT INTO big VALUES (1, 10), (1, 11), (2, 20), (3, 30), (4, 40), (5, 50); INSERT INTO mid VALUES (1, 7), (2, 8), (3, 9); INSERT INTO tiny VALUES (7);`;
const ANALYZE = ['big', 'mid', 'tiny']
  .map((name) => `ANALYZE TABLE ${name} COMPUTE STATISTICS FOR ALL COLUMNS;`)
  .join('');

test('DuckDB runs the joins in the order of the plan, and builds on its build sides', async () => {
  const env = await environment(TABLES + ANALYZE);
  await run(`${TABLES} SET disabled_optimizers = 'join_order,build_side_probe_side,statistics_propagation'`);
  const plan = env.planSql(
    'SELECT b FROM tiny, big, mid WHERE big.a = mid.a AND mid.c = tiny.c AND b NOT IN (SELECT 11 FROM tiny)',
  );
  const ours = (node): string => {
    const inputs = node.inputs.map(ours);
    const turned = node.build === 'left' && node.joinType === 'inner' ? inputs.toReversed() : inputs;
    return inputs.length > 1 ? `(${turned})` : (inputs[0] ?? node.table.path[2]);
  };
  const theirs = ({ children, extra_info }): string =>
    children.length > 1
      ? `(${children.map(theirs)})`
      : children.length > 0
        ? theirs(children[0])
        : extra_info.Table.split('.').at(-1);
  const [[, explained]] = await run(`EXPLAIN (FORMAT JSON) ${plan.toSql('duckdb')}`);
  assert.is(theirs(JSON.parse(String(explained))[0]), ours(plan.physical[0]));
  assert.equal(await run(plan.toSql('duckdb')), [[10]]);
  await run('RESET disabled_optimizers');
});

test('a shared subplan is computed once', async () => {
  const env = await environment(TABLES);
  const sql = env
    .planSql('WITH s AS (SELECT a, SUM(b) AS t FROM big GROUP BY a) SELECT x.a FROM s x, s y WHERE x.t < y.t')
    .toSql('duckdb');
  assert.equal([sql.match(/AS MATERIALIZED/g)?.length, sql.match(/sum\(/g)?.length], [1, 1]);
});

test('a regular expression means what it does in Java, or is refused', async () => {
  const table = "CREATE TABLE notes (s STRING); INSERT INTO notes VALUES ('a.\v é\r');";
  const env = await environment(table);
  await run(table);
  const replaced = (pattern: string) => env.planSql(`SELECT REGEXP_REPLACE(s, '${pattern}', '#') FROM notes`);
  const expected = { '.+': '#\r', '(?s).+': '#', '\\s': 'a.##é#', '[^\\s.]': '#.\v #\r', '\\.|\\p{L}': '##\v #\r' };
  for (const [pattern, text] of Object.entries(expected))
    assert.equal(await run(replaced(pattern).toSql('duckdb')), [[text]], pattern);
  for (const pattern of ['[a-z&&[^b]]', '\\p{Alpha}', 'x*'])
    assert.throws(() => replaced(pattern).toSql('duckdb'), /REGEXP_REPLACE with a pattern/);
});

test('a cast pairs the fields of rows by place', async () => {
  const env = await environment('CREATE TABLE pairs (r ROW<a INT, b INT>)');
  await run("CREATE TABLE pairs AS SELECT {'a': 1, 'b': 2} AS r");
  const plan = env.planSql('SELECT CAST(r AS ROW<b BIGINT, a BIGINT>) FROM pairs');
  assert.is(String(await run(plan.toSql('duckdb'))), "{'b': 1, 'a': 2}");
});

test('a sum of decimal products takes 64 bits for the rows that fit, and is exact for the rest', async () => {
  const table = 'CREATE TABLE sales (k INT, price DECIMAL(15, 2), rate DECIMAL(15, 2), units BIGINT);';
  const row = (values: string) => `INSERT INTO sales VALUES (${values});`;
  const usual = row('1, 104949.50, 0.07, 3') + row('2, -7.25, 0.10, 50') + row('4, 1.00, CAST(NULL AS INT), 1');
  const unforeseen = row('2, 9999999999999.99, -9999999.99, 1') + row('3, -0.01, 1.00, 9223372036854775807');
  const env = await environment(
    `${table} ${usual} ANALYZE TABLE sales COMPUTE STATISTICS FOR ALL COLUMNS; ${unforeseen}`,
  );
  await run(table + usual + unforeseen);
  const query = `SELECT k, SUM(price * (1 - rate) * (1 + rate)), SUM(price * units) FILTER (WHERE k > 1)
    FROM sales GROUP BY k ORDER BY k`;
  const sql = env.planSql(query).toSql('duckdb');
  assert.equal(String(await run(sql)), String((await env.executeSql(query)).rows));
  // The statistics have given the price the most room.
  assert.match(sql, /"price" < CAST\('10000000.00' .*"rate" < CAST\('100.00' .* AS DECIMAL\(18, 6\)\) ELSE/);
});

test('names and strings stay text', async () => {
  const env = await environment('CREATE TABLE `q"; --` (`a" b` STRING, `A" B ` INT)');
  await run(`CREATE TABLE "q""; --" AS SELECT 'x' AS "a"" b", 1 AS "A"" B "`);
  const sql = env
    .planSql('SELECT `a" b` || \'\'\'); --\n  (\' || CHR(0) AS `"`, `A" B ` FROM (SELECT DISTINCT * FROM `q"; --`)')
    .toSql('duckdb');
  assert.equal(await run(sql), [["x'); --\n  (\0", 1]]);
});

test('nested calls do not multiply the text, and a random operand is drawn once', async () => {
  const env = await environment(TABLES);
  const nested = Array(20)
    .fill('a')
    .reduce((sql) => `(b / ${sql})`);
  assert.ok(env.planSql(`SELECT ${nested} FROM big`).toSql('duckdb').length < 20_000);
  const rows = await run(env.planSql('SELECT 6 / (RAND_INTEGER(3) + 1), UUID(), RAND() FROM big').toSql('duckdb'));
  assert.ok(rows.every(([n, id, r]) => [2, 3, 6].includes(Number(n)) && String(id).length === 36 && Number(r) < 1));
  assert.is(
    env
      .planSql('SELECT a / RAND_INTEGER(3) FROM big')
      .toSql('duckdb')
      .match(/random\(/g)?.length,
    1,
  );
});

for (const [sql, reason, column] of [
  ['SELECT a, SHA512(CAST(a AS STRING)) FROM big', 'SHA512 in SQL for DuckDB is not supported', 11],
  [
    'SELECT ROUND(1.5 * a, b) FROM big',
    'ROUND with places that are not a constant up to 17 in SQL for DuckDB is not supported',
    8,
  ],
  ['INSERT OVERWRITE tiny SELECT a FROM big', 'INSERT OVERWRITE in SQL for DuckDB is not supported', 18],
] as const) {
  test(`refuses ${sql}`, async () => {
    const env = await environment(TABLES);
    const error = await errorOf(() => env.planSql(sql).toSql('duckdb'));
    assert.equal([error.code, error.reason, error.column], ['UNSUPPORTED', reason, column]);
  });
}

test.run();

const { test: onFiles, project } = fileSuite('files and memory agree');

const ROWS =
  "(1, 'x', 1.50, TIMESTAMP '2024-01-01 00:00:10'), (1, CAST(NULL AS STRING), 2.25, TIMESTAMP '2024-01-01 00:01:20'), (2, 'y,z', CAST(NULL AS DECIMAL(5, 2)), TIMESTAMP '2024-01-01 00:00:59'), (CAST(NULL AS INT), 'w', -0.05, TIMESTAMP '1969-12-31 23:59:59')";

/** The table `t` in a file, and in memory. */
async function both() {
  const declaration = 't (k INT, s STRING, d DECIMAL(5, 2), ts TIMESTAMP(3))';
  const files = project();
  await files.create(declaration, 't', 'parquet');
  await files.rows(`INSERT INTO t VALUES ${ROWS}`);
  return [files.env, await environment(`CREATE TABLE ${declaration}; INSERT INTO t VALUES ${ROWS}`)];
}

const windowed = (call: string, lengths: string) =>
  `SELECT k, window_start, window_end, window_time FROM TABLE(${call}(TABLE t, DESCRIPTOR(ts), ${lengths.replace(/\d+/g, "INTERVAL '$&' SECOND")})) ORDER BY ts, 2, 3`;

onFiles('operators that random queries lack', async () => {
  const envs = await both();
  for (const sql of [
    "SELECT k, p, n FROM t LEFT JOIN UNNEST(SPLIT(s, ',')) AS u (p) ON TRUE CROSS JOIN UNNEST(ARRAY[d, 1]) WITH ORDINALITY AS v (x, n) ORDER BY 1, 2, 3",
    "SELECT a, b FROM t, UNNEST(MAP['k', k]) AS m (a, b) ORDER BY 2",
    'SELECT x FROM (SELECT COLLECT(k) AS c FROM t), UNNEST(c) AS u (x) ORDER BY 1',
    'SELECT k FROM t INTERSECT ALL SELECT 1 FROM t ORDER BY 1',
    "SELECT ARRAY_AGG(s ORDER BY ts DESC), LISTAGG(s, '') FILTER (WHERE k = 2), PERCENTILE(d, 0.5) FROM t",
    `SELECT LAG(s, 1, 'none') OVER w, LEAD(d) IGNORE NULLS OVER w, NTILE(3) OVER w, CUME_DIST() OVER w, PERCENT_RANK() OVER w, LAST_VALUE(s) OVER w,
       FIRST_VALUE(k) OVER w, AVG(d) OVER (ORDER BY ts RANGE INTERVAL '1' MINUTE PRECEDING) FROM t WINDOW w AS (ORDER BY ts) ORDER BY ts`,
    'SELECT d * d + 1, SUM(d * 12345678901234.56 * 12345678901234.56) FROM t GROUP BY d ORDER BY 1, 2',
    'SELECT CAST(d * 1e10 AS DECIMAL(15, 2)) * CAST(d * 1e9 AS DECIMAL(15, 2)) FROM t ORDER BY 1',
    windowed('TUMBLE', '60, 15'),
    windowed('HOP', '20, 60'),
    windowed('CUMULATE', '20, 60'),
  ]) {
    const [onFile, inMemory] = [await envs[0].executeSql(sql), await envs[1].executeSql(sql)];
    assert.equal(onFile.rows, inMemory.rows, sql);
  }
});

onFiles('EXPLAIN ANALYZE counts the rows of every operator, and writes nothing', async () => {
  for (const env of await both()) {
    await env.executeSql("SET 'execution.runtime-mode' = 'streaming'");
    const { plan, rows } = await env.executeSql(
      'EXPLAIN ANALYZE INSERT INTO t SELECT a.* FROM t a JOIN t b ON a.k = b.k WHERE a.d > 0',
    );
    const counts = (kind: RegExp) =>
      nodesOf(plan.physical)
        .filter((node) => kind.test(node.kind))
        .map((node) => plan.actualRowsOf(node));
    assert.equal([counts(/Sink/), counts(/Join/), [...new Set(counts(/Scan/))]], [[4], [4], [4]]);
    assert.ok(counts(/Calc/).includes(2));
    assert.match(String(rows[0][0]), /Join\(.*: rowcount = [\d.E]+, actual rows = 4\n/);
    assert.equal((await env.executeSql('SELECT COUNT(*) FROM t')).rows, [[4n]]);
  }
});

onFiles.run();
