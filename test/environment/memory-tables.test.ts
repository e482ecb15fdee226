import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { type Merge, TableRows } from '../../src/catalog/table-rows.ts';
import { environment, rowsOf } from '../helpers/environment.ts';

test('the last row of each key stays, whenever the table is read', async () => {
  const env = await environment('CREATE TABLE t (k INT PRIMARY KEY NOT ENFORCED, v INT)');
  const expected = new Map<number, number>();
  for (let v = 0; v < 60; v++) {
    const k = (v * v) % 23;
    await env.executeSql(`INSERT INTO t VALUES (${k}, ${v})`);
    expected.delete(k);
    expected.set(k, v);
    if (v % 20 === 19) assert.equal(await rowsOf(env, 'SELECT * FROM t'), [...expected]);
  }
});

test('a key that is dropped still applies to the rows written before', async () => {
  const env = await environment(`
    CREATE TABLE t (k INT PRIMARY KEY NOT ENFORCED, v INT);
    INSERT INTO t VALUES (1, 1), (2, 1), (3, 1);
    INSERT INTO t VALUES (1, 2);
    ALTER TABLE t DROP PRIMARY KEY;
    INSERT INTO t VALUES (1, 3)`);
  assert.equal(await rowsOf(env, 'SELECT v FROM t WHERE k = 1'), [[2], [3]]);
});

test('single-row writes merge a linear number of rows, and leave earlier versions as they were', () => {
  let merged = 0;
  const append: Merge = (old, written) => {
    merged += old.length + written.length;
    return old.concat(written);
  };
  const versions = [TableRows.of([])];
  for (let i = 0; i < 1000; i++) versions.push(versions[i].with([[i]], append));
  assert.is(versions[1000].all.length, 1000);
  assert.ok(merged <= 3000, `${merged} rows were merged`);
  assert.equal(versions[5].with([[-1]], append).all.flat(), [0, 1, 2, 3, 4, -1]);
  assert.equal(versions[6].all.flat(), [0, 1, 2, 3, 4, 5]);
});

test.run();
