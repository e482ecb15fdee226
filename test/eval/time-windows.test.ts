import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { environment, errorOf, rowsOf } from '../helpers/environment.ts';

const at = (minute: string) => `TIMESTAMP '2024-01-01 10:${minute}:00'`;

const SETUP = `
  CREATE TABLE t (k INT, ts TIMESTAMP(3));
  INSERT INTO t VALUES (1, ${at('00')}), (1, ${at('05')}), (2, ${at('09')}), (1, ${at('11')}), (1, NULL)`;

const minutes = (count: number) => `INTERVAL '${count}' MINUTE`;

/** Each window as 'start-end:rows', in minutes of the hour. */
const CASES = {
  [`TUMBLE(TABLE t, DESCRIPTOR(ts), ${minutes(10)})`]: '0-10:3 10-20:1',
  [`TUMBLE(TABLE t, DESCRIPTOR(ts), ${minutes(10)}, ${minutes(1)})`]: '51-1:1 1-11:2 11-21:1',
  [`HOP(TABLE t, DESCRIPTOR(ts), ${minutes(5)}, ${minutes(10)})`]: '55-5:1 0-10:3 5-15:3 10-20:1',
  [`CUMULATE(TABLE t, DESCRIPTOR(ts), ${minutes(5)}, ${minutes(10)})`]: '0-5:1 0-10:3 10-15:1 10-20:1',
};

for (const [call, expected] of Object.entries(CASES)) {
  test(call, async () => {
    const rows = await rowsOf(
      await environment(SETUP),
      `SELECT MINUTE(window_start), MINUTE(window_end), COUNT(*) FROM TABLE(${call})
       GROUP BY window_start, window_end ORDER BY window_start, window_end`,
    );
    assert.is(rows?.map(([start, end, count]) => `${start}-${end}:${count}`).join(' '), expected);
  });
}

test("windows of an instant follow the session's clock", async () => {
  const env = await environment(`
    SET 'table.local-time-zone' = 'Asia/Tokyo';
    CREATE VIEW v AS SELECT TO_TIMESTAMP_LTZ(0, 3) AS ts`);
  const sql = "SELECT window_start, window_time FROM TABLE(TUMBLE(TABLE v, DESCRIPTOR(ts), INTERVAL '1' DAY))";
  assert.equal(await rowsOf(env, sql), [['1970-01-01 00:00:00.000', '1970-01-01 23:59:59.999']]);
});

test('a subquery has sessions of its own for each outer row', async () => {
  const sql = `SELECT k, (
      WITH w AS (SELECT * FROM t WHERE t.k <= o.k)
      SELECT COUNT(DISTINCT window_start) FROM TABLE(SESSION(TABLE w, DESCRIPTOR(ts), ${minutes(5)}))
    ) FROM (VALUES 1, 2) AS o (k) ORDER BY k`;
  assert.equal(await rowsOf(await environment(SETUP), sql), [
    [1, 2n],
    [2, 1n],
  ]);
});

test('a row cannot be in any number of windows', async () => {
  const env = await environment(SETUP);
  const sql = "SELECT * FROM TABLE(HOP(TABLE t, DESCRIPTOR(ts), INTERVAL '1' SECOND, INTERVAL '99' DAY))";
  assert.is((await errorOf(() => env.executeSql(sql))).code, 'LIMIT_EXCEEDED');
});

test.run();
