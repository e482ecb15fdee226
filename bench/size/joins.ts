import { type Family, family, type Instance, list, SOURCE, tables, times } from './family.ts';

const over = (count: number, sql: string): Instance => ({ ...tables(times(count, (i) => `t${i}`)), sql });

const joined = (count: number, join: (i: number) => string, select: string = 't0.s'): Instance =>
  over(count, `SELECT ${select} FROM t0 ${list(count - 1, (i) => join(i + 1), ' ')}`);

const listed = (count: number, conditions: readonly string[]): Instance =>
  over(count, `SELECT COUNT(*) FROM ${list(count, (i) => `t${i}`)} WHERE ${conditions.join(' AND ')}`);

const pairs = (count: number, condition: (i: number, j: number) => string): string[] =>
  times(count, (i) => times(i, (j) => condition(i, j))).flat();

const JOIN_TYPES = ['INNER', 'LEFT', 'INNER', 'RIGHT', 'FULL'];

export const JOINS: readonly Family[] = [
  family('chain of joins', 200, (n) => joined(n, (i) => `JOIN t${i} ON t${i - 1}.a = t${i}.id`)),
  family('chain of joins, every column', 200, (n) =>
    joined(
      n,
      (i) => `JOIN t${i} ON t${i - 1}.a = t${i}.id`,
      list(n, (i) => `t${i}.id, t${i}.b, t${i}.s`),
    ),
  ),
  family('chain of joins in WHERE', 200, (n) =>
    listed(
      n,
      times(n - 1, (i) => `t${i}.a = t${i + 1}.id AND t${i}.b > ${i}`),
    ),
  ),
  family('joins on one key', 200, (n) => joined(n, (i) => `JOIN t${i} ON t0.a = t${i}.id AND t${i}.id > 3`)),
  family('star', 200, (n) => {
    const { script, statistics } = tables(times(n, (i) => `t${i}`));
    return {
      script: `${script} CREATE TABLE fact (${list(n, (i) => `k${i} INT`)}) ${SOURCE}`,
      statistics: { ...statistics, fact: { rowCount: 1e9 } },
      sql: `SELECT t0.s, COUNT(*) FROM fact ${list(n, (i) => `JOIN t${i} ON k${i} = t${i}.id AND t${i}.b < 9`, ' ')} GROUP BY t0.s`,
    };
  }),
  family('clique on one key', 50, (n) =>
    listed(
      n,
      pairs(n, (i, j) => `t${i}.a = t${j}.a`),
    ),
  ),
  family('clique on many keys', 50, (n) =>
    listed(
      n,
      pairs(n, (i, j) => `t${i}.a + ${j} = t${j}.b + ${i}`),
    ),
  ),
  family('cross joins', 200, (n) => joined(n, (i) => `CROSS JOIN t${i}`)),
  family('chain of LEFT JOINs', 200, (n) =>
    joined(
      n,
      (i) => `LEFT JOIN t${i} ON t${i - 1}.a = t${i}.id`,
      list(n, (i) => `t${i}.s`),
    ),
  ),
  family('star of LEFT JOINs', 200, (n) =>
    joined(
      n,
      (i) => `LEFT JOIN t${i} ON t0.a = t${i}.id`,
      list(n, (i) => `t${i}.s`),
    ),
  ),
  family('joins of every type', 200, (n) =>
    joined(n, (i) => `${JOIN_TYPES[i % 5]} JOIN t${i} ON t${i >> 1}.a = t${i}.id`),
  ),
  family('FULL JOINs with USING', 100, (n) => joined(n, (i) => `FULL JOIN t${i} USING (id)`, 'id')),
  family('joined aggregates', 200, (n) =>
    joined(
      n,
      (i) => `JOIN (SELECT a, SUM(b) AS b FROM t${i} GROUP BY a) g${i} ON t0.a = g${i}.a`,
      list(n - 1, (i) => `g${i + 1}.b`),
    ),
  ),
  family(
    'self-joins',
    200,
    (n) => `SELECT x0.s FROM t x0 ${list(n - 1, (i) => `JOIN t x${i + 1} ON x${i}.a = x${i + 1}.id`, ' ')}`,
  ),
  family(
    'joins on computed keys',
    300,
    (n) => `SELECT x0.s FROM t x0 ${list(n - 1, (i) => `LEFT JOIN t x${i + 1} ON x${i}.a + 1 = x${i + 1}.id`, ' ')}`,
  ),
  family(
    'scalar subqueries in SELECT',
    200,
    (n) => `SELECT ${list(n, (i) => `(SELECT MAX(b) FROM u WHERE u.a = t.a AND u.id > ${i})`)} FROM t`,
  ),
  family(
    'scalar subqueries on computed keys',
    300,
    (n) => `SELECT ${list(n, (i) => `(SELECT b FROM u WHERE u.a = t.a + ${i})`, ' + ')} FROM t`,
    'batch',
  ),
  family(
    'uncorrelated subqueries',
    200,
    (n) => `SELECT ${list(n, (i) => `(SELECT MAX(b) FROM u WHERE id > ${i})`)} FROM t`,
  ),
  family(
    'subqueries under AND',
    200,
    (n) =>
      `SELECT s FROM t WHERE ${list(n, (i) => `${i % 2 ? 'NOT EXISTS' : 'a IN'} (SELECT a FROM u WHERE u.b = t.b AND u.id > ${i})`, ' AND ')}`,
  ),
  family(
    'subqueries under OR',
    200,
    (n) =>
      `SELECT s FROM t WHERE ${list(n, (i) => `EXISTS (SELECT a FROM u WHERE u.b = t.b AND u.id > ${i})`, ' OR ')}`,
  ),
  family(
    'subqueries correlated by <',
    100,
    (n) => `SELECT ${list(n, (i) => `(SELECT COUNT(*) FROM u WHERE u.a < t.a + ${i})`)} FROM t`,
    'batch',
  ),
];
