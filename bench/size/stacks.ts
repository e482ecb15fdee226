import { type Family, family, type Instance, list, nest, SINK, tables, times } from './family.ts';

const BASE = 'SELECT a, b FROM t';

type Step = (before: string, i: number) => string;

const TWICE: Readonly<Record<string, Step>> = {
  joined: (v) => `SELECT x.a, y.b FROM ${v} x JOIN ${v} y ON x.b = y.a`,
  united: (v, i) => `SELECT a, b FROM ${v} WHERE b > ${i} UNION ALL SELECT a + 1, b FROM ${v}`,
  'in a subquery': (v) => `SELECT a, b FROM ${v} WHERE a IN (SELECT b FROM ${v})`,
};

const views = (count: number, step: Step): Instance => ({
  script: `CREATE VIEW v0 AS ${BASE}; ${list(count, (i) => `CREATE VIEW v${i + 1} AS ${step(`v${i}`, i)};`, '\n')}`,
  sql: `SELECT * FROM v${count} WHERE a > 5`,
});

const commonTables = (count: number, step: Step): string =>
  `WITH v0 AS (${BASE}), ${list(count, (i) => `v${i + 1} AS (${step(`v${i}`, i)})`)} SELECT * FROM v${count} WHERE a > 5`;

const branches = (count: number, operator: string): string =>
  list(count, (i) => `SELECT a, b + ${i} AS b FROM t WHERE id > ${i}`, ` ${operator} `);

export const STACKS: readonly Family[] = [
  family(
    'UNION ALL branches',
    1000,
    (n) => `SELECT a, SUM(b) FROM (${branches(n, 'UNION ALL')}) WHERE a > 1 GROUP BY a`,
  ),
  family('UNION ALL of constants', 5000, (n) => list(n, (i) => `SELECT ${i}, 'v${i}'`, ' UNION ALL ')),
  family('UNION branches', 1000, (n) => branches(n, 'UNION')),
  family('INTERSECT branches', 200, (n) => branches(n, 'INTERSECT')),
  family('EXCEPT branches', 200, (n) => branches(n, 'EXCEPT')),
  ...Object.entries(TWICE).flatMap(([how, step]) => [
    family(`views used twice, ${how}`, 100, (n) => views(n, step)),
    family(`CTEs used twice, ${how}`, 100, (n) => commonTables(n, step)),
  ]),
  family('CTEs that use a column twice', 200, (n) =>
    commonTables(n, (v, i) => `SELECT a + a + b AS a, a - b AS b FROM ${v} WHERE a <> ${i}`),
  ),
  family('CTEs that compute on each other', 400, (n) =>
    commonTables(n, (v, i) => `SELECT CASE WHEN b < ${i + 9} THEN 1 + a ELSE 0 END AS a, b FROM ${v}`),
  ),
  family('CTEs that aggregate each other', 200, (n) =>
    commonTables(n, (v) => `SELECT b AS a, MAX(a) AS b FROM ${v} GROUP BY b`),
  ),
  family(
    'CTEs side by side',
    1000,
    (n) =>
      `WITH ${list(n, (i) => `v${i} AS (${BASE} WHERE id = ${i})`)} ${list(n, (i) => `SELECT * FROM v${i}`, ' UNION ALL ')}`,
  ),
  family('nested aggregates', 100, (n) =>
    nest(n, BASE, (inner) => `SELECT b AS a, SUM(a) AS b FROM (${inner}) GROUP BY b`),
  ),
  family('nested limits', 100, (n) =>
    nest(n, BASE, (inner, i) => `SELECT * FROM (${inner}) WHERE a <> ${i} ORDER BY b LIMIT ${1000 - i}`),
  ),
  family('nested IN subqueries', 50, (n) =>
    nest(n, 'SELECT a FROM t', (inner) => `SELECT a FROM u WHERE b NOT IN (${inner})`),
  ),
  family('nested correlated subqueries', 50, (n) =>
    nest(
      n,
      `SELECT a FROM t x0 WHERE x0.a = x${n}.b`,
      (inner, i) => `SELECT a FROM t x${i + 1} WHERE ${i + 1 < n ? `a = x${i + 2}.b AND` : ''} EXISTS (${inner})`,
    ),
  ),
  family('nested scalar subqueries', 50, (n) =>
    nest(
      n,
      'SELECT MAX(a) FROM t',
      (inner, i) => `SELECT MAX(a) FROM t x${i} WHERE ${i + 1 < n ? `a = x${i + 1}.b AND` : ''} b > (${inner})`,
    ),
  ),
  family(
    'nested CASE',
    100,
    (n) => `SELECT s FROM t WHERE ${nest(n, 'b', (inner, i) => `CASE WHEN a > ${i} THEN ${inner} ELSE ${i} END`)} > 7`,
  ),
  family(
    'nested calls',
    100,
    (n) =>
      `SELECT ${nest(n, 'a', (inner, i) => `${['NULLIF', 'COALESCE', 'MOD', 'IFNULL'][i % 4]}(${inner}, b + ${i})`)} FROM t`,
  ),
  family(
    'nested AND and OR',
    100,
    (n) =>
      `SELECT t.s FROM t, u WHERE ${nest(n, 't.a = u.a', (inner, i) => `NOT (${inner} ${i % 3 ? 'OR t.a' : 'AND u.b'} > ${i})`)}`,
  ),
  family(
    'nested parentheses',
    100,
    (n) => `${'('.repeat(n)}SELECT ${'('.repeat(n)}a${')'.repeat(n)} FROM t${')'.repeat(n)}`,
  ),
  family(
    'terms of a sum',
    1000,
    (n) => `SELECT ${list(n, (i) => `a * ${i}`, ' + ')} AS x FROM t WHERE ${list(n, () => 'b', ' - ')} > 0`,
  ),
  family('factors and divisors', 1000, (n) => `SELECT a ${list(n, (i) => (i % 2 ? '/ id' : '* b'), ' ')} FROM t`),
  family('terms of ||', 1000, (n) => `SELECT ${list(n, (i) => (i % 2 ? 's' : `'${i}'`), ' || ')} FROM t`),
  family('statements of a set', 1000, (n) => ({
    script: list(n, (i) => `CREATE TABLE o${i} (a INT, b BIGINT) ${SINK};`, '\n'),
    sql: `EXECUTE STATEMENT SET BEGIN ${list(n, (i) => `INSERT INTO o${i} SELECT a, COUNT(*) FROM t WHERE b = ${i >> 1} GROUP BY a;`, '\n')} END`,
  })),
  family('partitions', 10_000, (n) => ({
    script: `CREATE TABLE p (a INT, d INT) PARTITIONED BY (d) WITH ('connector' = 'filesystem', 'path' = 'p', 'format' = 'csv')`,
    statistics: {
      p: {
        rowCount: n * 100,
        partitions: times(n, (d) => ({
          values: { d },
          rowCount: 100,
          columns: { a: { ndv: 50, min: d, max: d + 99 } },
        })),
      },
    },
    sql: `SELECT s FROM p JOIN t USING (a) WHERE d IN (${list(n / 2, (i) => `${i * 2}`)})`,
  })),
  family('tables in the catalog', 10_000, (n) => ({
    ...tables(times(n, (i) => `t${i}`)),
    sql: `SELECT t0.s FROM t0 JOIN t${n - 1} USING (id)`,
  })),
  family('statements of a script', 10_000, (n) => ({
    script: list(n / 2, (i) => `CREATE VIEW v${i} AS ${BASE}; -- view ${i}\nSET 'pipeline.name' = 'job ${i}';`, '\n'),
    sql: 'SELECT * FROM v0',
  })),
];
