import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { streams } from './schema.ts';

const check = async (...lines: string[]) =>
  (await streams)
    .fork()
    .checkScript(lines.join('\n'))
    .map(({ line, column, severity, code }) => `${line}:${column} ${severity} ${code}`);

const JOIN = 'SELECT a.page FROM clicks a JOIN clicks b ON a.customer = b.customer';

test('all analyzers run unless the script chooses', async () => {
  const without = "SET 'scoria.advice.analyzers' = 'all, -unbounded-state';";
  assert.equal(await check(`${JOIN};`, without, `${JOIN};`, "RESET 'scoria.advice.analyzers';", JOIN), [
    '1:29 advice unbounded-state',
    '5:29 advice unbounded-state',
  ]);
});

test('advice about a view stands once, in the view', async () => {
  const uses = ['SELECT * FROM v;', "SELECT * FROM v WHERE page > ''"];
  assert.equal(await check('CREATE VIEW v AS', `${JOIN};`, ...uses), ['2:29 advice unbounded-state']);
  assert.equal(await check('CREATE VIEW v AS -- scoria-ignore unbounded-state', `${JOIN};`, ...uses), []);
});

test('advice about a view from another script stands at the statement', async () => {
  const env = (await streams).fork();
  assert.equal(env.checkScript(`CREATE VIEW v AS ${JOIN}`), []);
  assert.equal(
    env.checkScript('\n\n  SELECT * FROM v').map(({ line, column }) => [line, column]),
    [[3, 3]],
  );
});

test('each INSERT of a statement set has its error reported', async () => {
  const found = await check(
    'EXECUTE STATEMENT SET BEGIN',
    'INSERT INTO printed SELECT a, page FROM clicks;',
    'INSERT INTO printed SELECT * FROM clicks;',
    'INSERT INTO nowhere SELECT * FROM clicks;',
    'END',
  );
  assert.equal(found, ['2:28 error NOT_FOUND', '4:13 error NOT_FOUND']);
});

test('a table that the script analyzes is not said to lack statistics', async () => {
  const query = 'SELECT page, COUNT(*) FROM history GROUP BY page;';
  const found = await check(
    "SET 'execution.runtime-mode' = 'batch';",
    query,
    'ANALYZE TABLE history COMPUTE STATISTICS FOR ALL COLUMNS;',
    query,
  );
  assert.equal(found, ['2:28 advice missing-statistics']);
});

test.run();
