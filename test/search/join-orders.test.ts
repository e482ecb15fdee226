import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { TableEnvironment } from '../../src/index.ts';
import { nodesOf } from '../../src/rel/physical/index.ts';

const CONDITIONS = [
  (a, b) => `${a}.x = ${b}.x`,
  (a, b) => `${a}.y = ${b}.x`,
  (a, b) => `${a}.x < ${b}.y`,
  (a, b) => `${a}.x IS NOT DISTINCT FROM ${b}.y`,
  (a, b) => `(${a}.x IS NULL OR ${a}.x = ${b}.x)`,
  (a, b, c) => `${a}.x + ${c}.y > ${b}.x`,
  (a, b, c) => `${a}.x = ${b}.x AND ${c}.y = ${b}.y`,
];
const KINDS = [
  'JOIN',
  'JOIN',
  'LEFT JOIN',
  'LEFT JOIN',
  'LEFT JOIN',
  'RIGHT JOIN',
  'FULL JOIN',
  'EXISTS',
  'NOT EXISTS',
];
const TABLES = 6;

const step = fc.record({
  kind: fc.constantFrom(...KINDS),
  condition: fc.constantFrom(...CONDITIONS),
  picks: fc.array(fc.nat(), { minLength: 5, maxLength: 5 }),
});

/** Joins two of the trees so far at each step, so that any bushy shape can come out. */
function queryOf(steps) {
  const trees = [...Array(steps.length + 1).keys()].map((i) => ({
    sql: `SELECT x AS t${i}_x, y AS t${i}_y FROM t${i}`,
    names: [`t${i}`],
  }));
  for (const { kind, condition, picks } of steps) {
    const [left, right] = [0, 1].map((i) => trees.splice(picks[i] % trees.length, 1)[0]);
    const [a, b, c] = [left, right, left].map(({ names }, i) => names[picks[i + 2] % names.length]);
    const on = condition(a, b, c).replaceAll('.', '_');
    trees.push(
      kind.endsWith('EXISTS')
        ? {
            sql: `SELECT * FROM (${left.sql}) WHERE ${kind} (SELECT 1 FROM (${right.sql}) WHERE ${on})`,
            names: left.names,
          }
        : {
            sql: `SELECT * FROM (${left.sql}) ${kind} (${right.sql}) ON ${on}`,
            names: [...left.names, ...right.names],
          },
    );
  }
  return trees[0].sql;
}

const cell = fc.constantFrom('CAST(NULL AS INT)', 0, 1, 1, 2);
const table = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 4 });

async function environmentWith(tables) {
  const env = TableEnvironment.create({ mode: 'batch' });
  for (const [i, rows] of tables.entries()) {
    await env.executeScript(`CREATE TABLE t${i} (x INT, y INT); INSERT INTO t${i} VALUES (${rows.join('), (')})`);
  }
  return env;
}

const rowsOf = async (env, sql) => (await env.executeSql(sql)).rows.map(String).sort();
const joinsOf = (env, sql) => nodesOf(env.planSql(sql).physical).filter(({ kind }) => kind.endsWith('Join'));

test('every order that the enumerators produce gives the rows of the order written', async () => {
  const steps = fc.array(step, { minLength: 2, maxLength: TABLES - 1, size: 'max' });
  const tables = fc.array(table, { minLength: TABLES, maxLength: TABLES });
  const sizes = fc.infiniteStream(fc.integer({ min: 1, max: 1000 }));
  let reordered = 0;
  const property = fc.asyncProperty(steps.map(queryOf), tables, sizes, async (sql, data, stream) => {
    const env = await environmentWith(data);
    await env.executeSql("SET 'table.optimizer.join-reorder-enabled' = 'false'");
    const expected = await rowsOf(env, sql);
    const shape = () => String(joinsOf(env, sql).map(({ columns }) => columns.map(({ name }) => name).sort()));
    const written = shape();
    await env.executeSql("RESET 'table.optimizer.join-reorder-enabled'");
    env.extend({ estimator: () => ({ joinSizes: () => () => stream.next().value }) });
    for (const enumerator of ['exhaustive', 'linearized', 'greedy']) {
      await env.executeSql(`SET 'scoria.optimizer.join-enumerator' = '${enumerator}'`);
      assert.equal(await rowsOf(env, sql), expected);
    }
    if (shape() !== written) reordered++;
  });
  await fc.assert(property, { seed: 11, numRuns: 100 });
  assert.ok(reordered > 20, `only ${reordered} queries were reordered`);
});

async function sizedTables(rowCounts) {
  const env = TableEnvironment.create({ mode: 'batch' });
  for (const [name, rowCount] of Object.entries(rowCounts)) {
    await env.executeSql(
      `CREATE TABLE ${name} (${name}1 INT, ${name}2 INT) WITH ('connector' = 'values', 'bounded' = 'true')`,
    );
    const column = { ndv: Math.min(rowCount, 100) };
    env.setStatistics(name, { rowCount, columns: { [`${name}1`]: column, [`${name}2`]: column } });
  }
  return env;
}

const tablesBelow = (node) =>
  nodesOf([node])
    .flatMap(({ table }) => table?.path[2] ?? [])
    .sort()
    .join('');

test('two small tables are left-joined to each other before a large one', async () => {
  const env = await sizedTables({ a: 1e7, b: 100, c: 100 });
  const query = (condition) => `SELECT * FROM a LEFT JOIN b ON a1 = b1 LEFT JOIN c ON ${condition}`;
  assert.equal(joinsOf(env, query('b2 = c2')).map(tablesBelow), ['abc', 'bc']);
  assert.equal(joinsOf(env, query('b2 IS NOT DISTINCT FROM c2')).map(tablesBelow), ['abc', 'ab']);
});

test('a condition on three tables joins the third to the other two', async () => {
  const env = await sizedTables({ a: 100, b: 100, c: 100, d: 99 });
  const joins = joinsOf(env, 'SELECT * FROM c, d, a, b WHERE a1 = b1 AND b2 <> d2 AND a2 + b2 < c2');
  assert.equal(joins.map(tablesBelow), ['abcd', 'abc', 'ab']);
});

test.run();
