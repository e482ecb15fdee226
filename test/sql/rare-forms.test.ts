import * as assert from 'uvu/assert';
import { loadPlan, printPlan, savePlan } from '../../src/framework/index.ts';
import type { TableEnvironment } from '../../src/index.ts';
import { environment, errorOf, physicalSection } from '../helpers/environment.ts';
import { fileSuite } from '../helpers/files.ts';
import { ANSWERS, REFUSALS, TABLES, VIEWS } from './rare-forms.ts';

const { test, project } = fileSuite('rare forms');
let memory: TableEnvironment;
let files: TableEnvironment;

test.before(async () => {
  const { env, create } = project();
  [memory, files] = [await environment(), env];
  for (const [declaration, rows] of Object.entries(TABLES)) {
    const [name] = declaration.split(' ');
    await memory.executeSql(`CREATE TABLE ${declaration}`);
    await create(declaration, name, 'parquet');
    for (const each of [memory, files]) await each.executeSql(`INSERT INTO ${name} VALUES ${rows}`);
  }
  for (const each of [memory, files]) await each.executeScript(VIEWS.join(';'));
});

const answerOf = async (env: TableEnvironment, sql: string) =>
  (await env.executeSql(sql)).rows
    .map((row) => row.map(String).join(' '))
    .sort()
    .join(' | ');

for (const [sql, expected] of Object.entries(ANSWERS)) {
  test(sql, async () => {
    assert.is(await answerOf(memory, sql), expected, 'in memory');
    assert.is(await answerOf(files, sql), expected, 'on files');
    const plan = memory.planSql(sql);
    assert.is(await answerOf(memory, plan.toSql('flink')), expected, 'as SQL for Flink');
    assert.is(printPlan(loadPlan(memory, JSON.stringify(savePlan(plan)))), printPlan(plan.physical));
  });
}

for (const [sql, reason] of Object.entries(REFUSALS)) {
  test(`refuses ${sql}`, async () => {
    for (const env of [memory, files]) assert.match((await errorOf(() => answerOf(env, sql))).message, reason);
  });
}

test('SQL for Flink does not cut a long JSON array', async () => {
  const sql = `SELECT JSON_ARRAYAGG(JSON_ARRAY('${'x'.repeat(1000)}')) FROM pets`;
  assert.is((await answerOf(memory, memory.planSql(sql).toSql('flink'))).length, 3016);
});

test('variances are the same in a stream, and in two phases', async () => {
  const stream = memory.fork();
  await stream.executeScript(`SET 'execution.runtime-mode' = 'streaming'; SET 'table.exec.mini-batch.enabled' = 'true';
    SET 'table.exec.mini-batch.allow-latency' = '1 s'; SET 'table.exec.mini-batch.size' = '10'`);
  const grouped = Object.keys(ANSWERS).filter((sql) => /VAR.*GROUP BY g$/.test(sql));
  assert.match(stream.explainSql(grouped[0]), 'LocalGroupAggregate');
  for (const sql of grouped) assert.is(await answerOf(stream, sql), ANSWERS[sql]);
});

test("a stream's plan has Flink's aggregates", async () => {
  const env = await environment("CREATE TABLE u (k STRING, i INT) WITH ('connector' = 'datagen')", 'streaming');
  const planOf = (sql: string) => physicalSection(env.explainSql(sql));
  const variance = planOf('SELECT VAR_POP(i) FROM u GROUP BY k');
  assert.match(variance, 'CAST(/(-($f1, /(*($f2, $f2), $f3)), $f3) AS INTEGER) AS EXPR$0');
  assert.match(variance, 'select=[k, SUM($f1) AS $f1, SUM(i) AS $f2, COUNT(i) AS $f3]');
  assert.match(planOf('SELECT JSON_ARRAYAGG(i NULL ON NULL) FROM u'), 'JSON_ARRAYAGG_NULL_ON_NULL(i)');
  assert.match(planOf('SELECT i > SOME (0, NULL) FROM u'), 'OR(>(i, 0), null:BOOLEAN)');
});

test.run();
