// A key or a condition that can fail raises its error for the rows that the query asks it of, and for no others.
import * as assert from 'uvu/assert';
import { errorOf, physicalSection } from '../helpers/environment.ts';
import { fileSuite } from '../helpers/files.ts';

const { test, project } = fileSuite('conditions that can fail');

const TABLES = {
  seats: ['(id INT, hall INT)', '(1, 2), (2, 4), (7, 6), (1200, 8)'],
  good: ['(code STRING, hall INT, parts INT)', "('1', 2, 2), ('7', 6, 3), (CAST(NULL AS STRING), 4, 1)"],
  mixed: ['(code STRING, hall INT, parts INT)', "('1', 2, 2), ('1,200', 3, 0), ('2', 4, 2)"],
  halls: ['(hall INT)', '(2), (4), (6)'],
};

async function tablesIn(place: string) {
  const { env, create, rows } = project();
  for (const [name, [columns, values]] of Object.entries(TABLES)) {
    await (place === 'files' ? create(name + columns, name, 'parquet') : rows(`CREATE TABLE ${name} ${columns}`));
    await rows(`INSERT INTO ${name} VALUES ${values}`);
  }
  await rows('CREATE VIEW nobody AS SELECT * FROM seats WHERE MOD(hall, 2) = 1');
  return { env, create, rows };
}

const KEY = 'id = CAST(code AS INT)';

/** What follows `SELECT id FROM`, and the ids. */
const ANSWERED: [string, (number | null)[]][] = [
  [`seats JOIN good ON ${KEY}`, [1, 7]],
  [`good LEFT JOIN seats ON ${KEY}`, [null, 1, 7]],
  [`good FULL JOIN seats ON ${KEY}`, [null, 1, 2, 7, 1200]],
  ['seats JOIN good ON id = good.hall / parts', [1, 2]],
  ['seats JOIN good ON id IS NOT DISTINCT FROM CAST(code AS INT)', [1, 7]],
  ['seats WHERE id IN (SELECT CAST(code AS INT) FROM good)', [1, 7]],
  ['seats WHERE 14 / id IN (SELECT hall FROM halls)', [7]],
  ['seats WHERE 14 / id NOT IN (SELECT hall FROM halls)', [1, 2, 1200]],
  [`seats WHERE NOT EXISTS (SELECT 1 FROM good WHERE ${KEY})`, [2, 1200]],
  [`seats JOIN mixed ON parts > 0 AND ${KEY}`, [1, 2]],
  [`mixed LEFT JOIN seats ON parts > 0 AND ${KEY}`, [null, 1, 2]],
  ['mixed FULL JOIN seats ON parts <> 0 AND id = mixed.hall / parts', [null, 1, 2, 7, 1200]],
  [`seats JOIN mixed ON seats.hall = mixed.hall AND ${KEY}`, [1, 2]],
  [`seats JOIN mixed ON seats.hall <= parts AND ${KEY}`, [1]],
  [`seats LEFT JOIN mixed ON seats.hall > 99 AND ${KEY}`, [1, 2, 7, 1200]],
  [`mixed JOIN halls USING (hall) JOIN seats ON ${KEY}`, [1, 2]],
  [`seats, mixed, halls WHERE mixed.hall = halls.hall AND ${KEY}`, [1, 2]],
  [`nobody JOIN mixed ON ${KEY}`, []],
  [`mixed LEFT JOIN nobody ON ${KEY}`, [null, null, null]],
  ['seats JOIN mixed USING (hall) WHERE CAST(code AS INT) > 1', [2]],
  ['seats LEFT JOIN mixed USING (hall) WHERE CAST(code AS INT) > 1', [2]],
  ['seats LEFT JOIN mixed ON seats.hall = mixed.hall AND CAST(code AS INT) > 1', [1, 2, 7, 1200]],
];

const FAILING = [
  `seats JOIN mixed ON ${KEY}`,
  `mixed JOIN seats ON ${KEY}`,
  `mixed LEFT JOIN seats ON ${KEY}`,
  `mixed FULL JOIN seats ON ${KEY}`,
  `seats JOIN mixed ON seats.hall > parts AND ${KEY}`,
  `seats JOIN mixed ON MOD(seats.hall, 3) = parts AND ${KEY}`,
  'seats, mixed WHERE id = 1 AND CAST(code AS INT) NOT IN (SELECT hall FROM halls)',
  `seats LEFT JOIN mixed ON seats.hall > 7 AND ${KEY}`,
  `seats WHERE NOT EXISTS (SELECT 1 FROM mixed WHERE ${KEY})`,
  'seats WHERE id IN (SELECT CAST(code AS INT) FROM mixed)',
  'seats, mixed WHERE id = 1 AND CAST(code AS INT) IN (SELECT hall FROM halls)',
  `seats, halls, mixed WHERE seats.hall = halls.hall AND ${KEY}`,
  `seats, mixed, halls WHERE ${KEY} AND halls.hall = 4 / parts`,
  `seats JOIN (SELECT * FROM mixed WHERE parts = 0) ON ${KEY}`,
];

for (const place of ['memory', 'files']) {
  for (const verb of ['SELECT', 'INSERT']) {
    test(`${verb} in ${place}`, async () => {
      const { create, rows } = await tablesIn(place);
      await (place === 'files' ? create('ids (id INT)', 'ids', 'parquet') : rows('CREATE TABLE ids (id INT)'));
      const idsOf = (from: string) =>
        verb === 'SELECT'
          ? rows(`SELECT id FROM ${from} ORDER BY id`)
          : rows(`INSERT OVERWRITE ids SELECT id FROM ${from}; SELECT id FROM ids ORDER BY id`);
      for (const [from, ids] of ANSWERED) assert.equal((await idsOf(from).catch((e) => [[e]])).flat(), ids, from);
      for (const from of FAILING) {
        const { code, reason } = await errorOf(() => idsOf(from));
        assert.equal([code, reason], ['RUNTIME', "cannot read '1,200' as INT"], from);
      }
    });
  }
}

test('a stream raises the error too', async () => {
  const { rows } = await tablesIn('memory');
  const error = await errorOf(() => rows(`SET 'execution.runtime-mode' = 'streaming'; SELECT id FROM ${FAILING[0]}`));
  assert.is(error.code, 'RUNTIME');
});

test('Flink is given the key as it was written', async () => {
  const { env } = await tablesIn('memory');
  const sql = env.planSql(`SELECT id FROM seats JOIN mixed ON ${KEY}`).toSql('flink');
  assert.match(sql, /\bCAST\(/);
  assert.not.match(sql, /TRY|RECHECK/);
});

test('such keys are hashed, in whatever order the tables are listed', async () => {
  const { env } = await tablesIn('memory');
  for (const tables of ['seats, good, halls', 'seats, halls, good', 'halls, good, seats']) {
    for (const other of ['halls.hall = good.hall', 'halls.hall = good.hall / parts']) {
      const plan = physicalSection(env.explainSql(`SELECT id FROM ${tables} WHERE ${KEY} AND ${other}`));
      assert.is(plan.match(/(Hash|SortMerge)Join/g)?.length, 2, plan);
    }
  }
});

test('so is one beside another key, and one in NOT IN', async () => {
  const { env } = await tablesIn('memory');
  assert.match(env.explainSql(`SELECT id FROM seats JOIN good ON seats.hall = good.hall AND ${KEY}`), /RECHECK/);
  const notIn = env.explainSql('SELECT 1 FROM good WHERE CAST(code AS INT) NOT IN (SELECT id FROM seats)');
  assert.match(notIn, /(Hash|SortMerge)Join\(joinType=\[LeftAntiJoin/);
});

test('DuckDB runs a long list of such conditions', async () => {
  const { rows } = await tablesIn('files');
  const tests = (operator: string) => Array.from({ length: 1100 }, (_, i) => `${i + 6} / parts > 0`).join(operator);
  assert.equal(await rows(`SELECT COUNT(*) FROM seats JOIN mixed ON seats.hall = mixed.hall AND ${tests(' AND ')}`), [
    [2n],
  ]);
  assert.equal(await rows(`SELECT parts = 0 OR ${tests(' OR ')} FROM mixed`), [[true], [true], [true]]);
});

test.run();
