// Whole statements over the same rows in memory and in Parquet, where DuckDB also has statistics and pushes filters.
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import * as assert from 'uvu/assert';
import { constant } from '../../../src/export/flink/literals.ts';
import { isConstructed, isInterval } from '../../../src/rel/types/families.ts';
import { typeName } from '../../../src/rel/types/format.ts';
import { quoteText } from '../../../src/support/text.ts';
import { rowsOf } from '../../helpers/environment.ts';
import { fileSuite } from '../../helpers/files.ts';
import { EDGES } from './edges.ts';
import { diceFor, SCALE, unlessFailing } from './plans.ts';

const { test, project } = fileSuite('tables in memory and in files');

const COMPARISONS = ['=', '<>', '<', '<=', '>', '>=', 'IS DISTINCT FROM'];

/** Flink's Parquet has no intervals, and its SQL has no constant for some values. */
const STORED = EDGES.filter(({ type }) => !isInterval(type))
  .map(({ type, values }) => ({ type, values: values.filter((value) => unlessFailing(() => constant(value, type))) }))
  .filter(({ values }) => values.length > 0);

for (const { type, values } of STORED) {
  test(typeName(type), async () => {
    const dice = diceFor(typeName(type));
    const { env, create, rows } = project();
    const columns = `(id INT, x ${typeName(type)})`;
    await rows(`CREATE TABLE memory ${columns}`);
    await create(`files ${columns}`, 'files', 'parquet');
    const texts = [...values, null].map((value) => constant(value, type));
    await rows(`INSERT INTO memory ${texts.map((text, id) => `SELECT ${id}, ${text}`).join(' UNION ALL ')}`);
    // Two files, each with its own bounds.
    await rows(
      'INSERT INTO files SELECT * FROM memory WHERE id < 3; INSERT INTO files SELECT * FROM memory WHERE id >= 3',
    );
    const some = () => dice.one(texts.slice(0, -1));
    const queries = [
      ...dice
        .combinations([COMPARISONS, texts.slice(0, -1)], 3 * SCALE)
        .map(([op, text]) => `SELECT id FROM $t WHERE x ${op} ${text} ORDER BY id`),
      `SELECT id FROM $t WHERE x IN (${some()}, ${some()}) ORDER BY id`,
      `SELECT a.id, b.id FROM $t a JOIN $t b ON a.x ${dice.one(['=', '<', '>='])} b.x ORDER BY 1, 2`,
      `SELECT a.id, b.id FROM $t a JOIN $t b ON a.x = b.x AND b.id = ${dice.below(values.length)} ORDER BY 1, 2`,
      ...(type.kind === 'MAP'
        ? []
        : [
            `SELECT id FROM $t ORDER BY x ${dice.one(['', 'DESC'])}, id LIMIT ${1 + dice.below(values.length)}`,
            'SELECT MIN(id), COUNT(*) FROM $t GROUP BY x ORDER BY 1',
          ]),
      ...(isConstructed(type)
        ? []
        : ['SELECT id FROM $t WHERE x IN (SELECT MIN(x) FROM $t UNION SELECT MAX(x) FROM $t) ORDER BY id']),
    ];
    for (const query of queries) {
      const [expected, actual] = [
        await rowsOf(env, query.replaceAll('$t', 'memory')),
        await rows(query.replaceAll('$t', 'files')),
      ];
      assert.equal(actual, expected, query);
    }
  });
}

test('the order of the entries in a file makes no difference to a map', async () => {
  const { create, rows, folder } = project();
  const instance = await DuckDBInstance.create();
  const maps =
    "SELECT map {'b': 1, 'a': 2} AS m, [{'n': m}] AS nested UNION ALL SELECT map {'a': 2, 'b': 1} AS m, [{'n': m}]";
  await (await instance.connect()).run(`COPY (${maps}) TO ${quoteText(join(folder, 't.parquet'))}`);
  instance.closeSync();
  await create('t (m MAP<STRING, INT>, nested ARRAY<ROW<n MAP<STRING, INT>>>)', 't.parquet', 'parquet');
  const same = [true, ['a', 'b'], [2, 1]];
  assert.equal(await rows("SELECT m = MAP['a', 2, 'b', 1], MAP_KEYS(m), MAP_VALUES(nested[1].n) FROM t"), [same, same]);
  assert.equal(await rows('SELECT COUNT(*) FROM t x JOIN t y ON x.nested = y.nested'), [[4n]]);
});

test.run();
