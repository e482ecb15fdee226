import { test } from 'uvu';
import { groupBy, sum } from '../../src/support/lists.ts';
import { environment } from '../helpers/environment.ts';
import { analyze, assertWithin, luck, rowsFrom } from '../helpers/statistics.ts';

const upTo = (limit: number, chance: number) => Math.floor(limit * chance);
const count = (rows, holds) => rows.filter(holds).length;

/** Sales cover 4 of a calendar's 100 years, and double each year. A receipt has one buyer, and lines that ship soon. */
const days = Array.from({ length: 36_000 }, (_, id) => ({
  id,
  yr: Math.floor(id / 360),
  mon: Math.floor(id / 30) % 12,
  wk: Math.floor(id / 6),
}));
const receipts = Array.from({ length: 6000 }, (_, id) => ({
  id,
  sold: 18_000 + upTo(360, Math.log2(1 + 15 * luck(id, 1))),
  buyer: upTo(2000, luck(id, 2)),
  shop: upTo(400, luck(id, 3) ** 6),
}));
const lines = receipts.flatMap(({ id, sold, buyer }) =>
  Array.from({ length: 2 + upTo(9, luck(id, 4)) }, (_, i) => ({
    receipt: id,
    sold,
    buyer,
    shipped: sold + upTo(60, luck(16 * id + i, 5)),
    item: upTo(3000, luck(16 * id + i, 6)),
    amount: 1 + upTo(50, luck(16 * id + i, 7)),
  })),
);
const items = Array.from({ length: 3000 }, (_, id) => ({ id, brand: upTo(50, luck(id, 8)) }));

const env = await environment(`
  CREATE TABLE calendar (id INT, yr INT, mon INT, wk INT, PRIMARY KEY (id) NOT ENFORCED);
  CREATE TABLE receipts (id INT, sold INT, buyer INT, shop INT, PRIMARY KEY (id) NOT ENFORCED);
  CREATE TABLE lines (receipt INT, sold INT, buyer INT, shipped INT, item INT, amount INT);
  CREATE TABLE items (id INT, brand INT, PRIMARY KEY (id) NOT ENFORCED)`);
for (const [name, rows] of Object.entries({ calendar: days, receipts, lines, items })) {
  analyze(
    env,
    name,
    rowsFrom(rows.length, (i) => Object.values(rows[i])),
  );
}

const check = (factor, sql, truth) => assertWithin(factor, env.planSql(sql).rowCount, truth, sql);
const soldIn = (holds) => lines.filter(({ sold }) => holds(days[sold]));
const DATED = 'FROM lines l JOIN calendar d ON l.sold = d.id';

test("a calendar's year gives the range of its keys", () => {
  for (const year of [49, 50, 53])
    check(1.05, `SELECT 1 ${DATED} WHERE yr = ${year}`, soldIn(({ yr }) => yr === year).length);
  check(1.3, `SELECT 1 ${DATED} WHERE yr = 52 AND mon = 5`, soldIn(({ yr, mon }) => yr === 52 && mon === 5).length);
});

test('a range passes through a join or a semi join to the keys that rise with it', () => {
  const truth = soldIn(({ yr }) => yr === 51).length;
  check(1.1, `SELECT 1 ${DATED} JOIN calendar e ON d.wk = e.wk WHERE e.yr = 51`, 6 * truth);
  check(
    1.1,
    `SELECT 1 FROM lines WHERE sold IN (SELECT id FROM calendar WHERE wk IN (SELECT wk FROM calendar WHERE yr = 51))`,
    truth,
  );
});

test('columns that show no link count as independent, though few sampled rows pass', () => {
  for (let mon = 0; mon < 12; mon++) check(1.5, `SELECT 1 FROM calendar WHERE yr = 7 AND mon = ${mon}`, 30);
});

test('the joined samples show how filters on two tables go together', () => {
  const truth = count(lines, ({ sold, shipped }) => sold < 19_000 && shipped > 19_000);
  check(
    1.5,
    'SELECT 1 FROM receipts r JOIN lines l ON r.id = l.receipt WHERE r.sold < 19000 AND shipped > 19000',
    truth,
  );
});

test('a filter that is applied twice counts once', () => {
  const chosen = 'SELECT id FROM items WHERE brand = 3';
  check(
    1.1,
    `SELECT total FROM (${chosen}) JOIN (SELECT item, SUM(amount) AS total FROM lines WHERE item IN (${chosen}) GROUP BY item) ON id = item`,
    count(items, ({ brand }) => brand === 3),
  );
});

test('rows that share a key are kept together', () => {
  const buyers = groupBy(
    soldIn(({ yr }) => yr === 50),
    ({ buyer }) => buyer,
  ).size;
  check(1.3, `SELECT buyer ${DATED} WHERE yr = 50 GROUP BY buyer`, buyers);
});

test('a filter leaves the frequent values of a skewed column, and few of the rare ones', () => {
  const shops = groupBy(
    receipts.filter(({ buyer }) => buyer < 100),
    ({ shop }) => shop,
  ).size;
  check(1.2, 'SELECT DISTINCT shop FROM receipts WHERE buyer < 100', shops);
});

test('HAVING is judged by how sums and counts spread', () => {
  const totals = [...groupBy(lines, ({ receipt }) => receipt).values()].map((own) => sum(own, ({ amount }) => amount));
  for (const [limit, factor] of [
    [0, 1.01],
    [100, 1.2],
    [280, 2.5],
  ]) {
    check(
      factor,
      `SELECT receipt FROM lines GROUP BY receipt HAVING SUM(amount) > ${limit}`,
      count(totals, (total) => total > limit),
    );
  }
  const shops = [...groupBy(receipts, ({ shop }) => shop).values()];
  check(
    1.3,
    'SELECT shop FROM receipts GROUP BY shop HAVING COUNT(*) > 20',
    count(shops, ({ length }) => length > 20),
  );
});

test('a row number has as many values as a partition has rows', () => {
  const numbered = 'SELECT buyer, ROW_NUMBER() OVER (PARTITION BY buyer ORDER BY amount) AS n FROM lines';
  const buyers = groupBy(lines, ({ buyer }) => buyer).size;
  check(
    1.5,
    `SELECT 1 FROM (${numbered}) a JOIN (${numbered}) b ON a.buyer = b.buyer AND a.n = b.n + 1`,
    lines.length - buyers,
  );
});

test.run();
