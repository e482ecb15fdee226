import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { environment } from '../helpers/environment.ts';
import { analyze, luck, rowsFrom } from '../helpers/statistics.ts';

const root = await environment('CREATE TABLE t (a INT, b INT, c DOUBLE); CREATE TABLE u (a INT, b INT, c DOUBLE)');

const SHAPES = [
  (i) => i,
  (i) => i >> 4,
  (i) => -i % 3,
  (i) => Math.floor(luck(i, 1) ** 8 * 2000),
  (i) => (i % 2 === 0 ? null : 1e6 + i),
  () => 7,
  () => null,
];

/** The statistics of tables of awkward sizes and columns. */
const ANALYZED = [0, 1, 40, 300, 300, 300, 5000, 5000].map((rows, n) => {
  const [a, b, c] = [n, 3 * n + 1, 5 * n + 3].map((shape) => SHAPES[shape % SHAPES.length]);
  analyze(
    root,
    't',
    rowsFrom(rows, (i) => [a(i), b(i), c(i) && c(i) * 1e300]),
  );
  return root.getStatistics('t');
});

const PARTS = ['ndv', 'nullCount', 'min', 'max', 'common', 'histogram', 'sample', 'rowCount'];

const statistics = fc
  .tuple(fc.constantFrom(...ANALYZED), fc.subarray(PARTS), fc.option(fc.constantFrom(0, 3, 9000, 1e12), { freq: 2 }))
  .map(([whole, missing, rowCount]) => {
    const rest = JSON.parse(JSON.stringify(whole), (key, value) => (missing.includes(key) ? undefined : value));
    return { ...rest, rowCount: rowCount ?? rest.rowCount };
  });

const column = (table) => fc.constantFrom('a', 'b', 'c').map((name) => `${table}.${name}`);
const TESTS = ['= 7', '<> 0', '< 3', '> 1e7', 'BETWEEN 5 AND 9', 'IN (1, 2, 1000001)', 'IS NULL', '* 2 > 4'];
const filter = (table) =>
  fc
    .array(fc.tuple(column(table), fc.constantFrom(...TESTS)), { maxLength: 2 })
    .map((parts) => ['TRUE', ...parts.map((part) => part.join(' '))].join(' AND '));

const query = fc.tuple(filter('t'), filter('u'), column('t'), column('u'), fc.nat()).map(([onT, onU, x, y, n]) => {
  const forms = [
    `SELECT 1 FROM t, u WHERE ${x} = ${y} AND ${onT} AND ${onU}`,
    `SELECT 1 FROM t, u, t v WHERE ${x} = ${y} AND t.b = u.a AND v.b = t.b AND ${onT} AND ${onU}`,
    `SELECT u.a FROM t FULL JOIN u ON ${x} = ${y} AND ${onU} WHERE ${onT}`,
    `SELECT 1 FROM t WHERE ${onT} AND ${x} IN (SELECT ${y} FROM u WHERE ${onU})`,
    `SELECT 1 FROM t WHERE ${onT} AND NOT EXISTS (SELECT 1 FROM u WHERE ${x} = ${y} AND t.b <> u.b AND ${onU})`,
    `SELECT ${x} FROM t WHERE ${onT} GROUP BY ${x} HAVING COUNT(b) = 2 OR SUM(c) > 9 OR AVG(a) < 1`,
    `SELECT DISTINCT t.a, u.c FROM t JOIN u ON ${x} = ${y} WHERE ${onT} AND ${onU}`,
    `SELECT 1 FROM t, u WHERE ${x} BETWEEN ${y} AND u.b + 5 AND ${onT} AND ${onU}`,
    `SELECT 1 FROM t LEFT JOIN u ON t.a = u.a AND ${x} < ${y} AND t.b > u.c AND ${onU} WHERE ${onT}`,
    `SELECT 1 FROM t WHERE ${onT} AND NOT EXISTS (SELECT 1 FROM t u WHERE t.b = u.b AND ${x} < ${y} AND ${onU})`,
    `SELECT 1 FROM t WHERE ${onT} AND ${x} > (SELECT AVG(${y}) + STDDEV_POP(c) FROM u WHERE ${onU})`,
    `SELECT 1 FROM t WHERE ${onT} AND ${x} <= (SELECT MAX(${y}) FROM u WHERE t.a = u.a AND ${onU})`,
    `SELECT DISTINCT FLOOR(${x} / 100), MOD(b, 7) FROM (SELECT * FROM t WHERE ${onT} UNION ALL SELECT * FROM u) t`,
    `SELECT DISTINCT ROUND(${x}, -1), b FROM t WHERE ${onT}`,
    `SELECT * FROM (SELECT RANK() OVER w AS r, NTILE(4) OVER w AS n FROM t WHERE ${onT}
       WINDOW w AS (PARTITION BY ${x} ORDER BY b)) WHERE r < 3 AND n > 1`,
  ];
  return forms[n % forms.length];
});

test('whichever figures are missing or out of date, every estimate is a finite number', () => {
  const property = fc.property(
    statistics,
    statistics,
    fc.array(query, { minLength: 4, maxLength: 4 }),
    (t, u, queries) => {
      const env = root.fork();
      env.setStatistics('t', t);
      env.setStatistics('u', u);
      const check = (node) => {
        assert.ok(Number.isFinite(node.rowCount) && node.rowCount >= 0, `${node.kind}: ${node.rowCount}`);
        node.inputs.forEach(check);
      };
      for (const sql of queries) env.planSql(sql).physical.forEach(check);
    },
  );
  fc.assert(property, { seed: 3, numRuns: 80, endOnFailure: true });
});

test.run();
