import { type Family, family, type Instance, list, SINK, SOURCE, times } from './family.ts';

const where = (condition: string): string => `SELECT s FROM t WHERE ${condition}`;

function wide(count: number, sql: string, more: string = ''): Instance {
  const columns = Object.fromEntries(times(count, (i) => [`c${i}`, { ndv: 10 + i, min: 0, max: 1000 + i }]));
  const script = `CREATE TABLE w (${list(count, (i) => `c${i} INT`)}) ${SOURCE}; ${more}`;
  return { script, statistics: { w: { rowCount: 1e6, columns } }, sql };
}

const columns = (count: number): string => list(count, (i) => `c${i}`);

export const LISTS: readonly Family[] = [
  family('IN list', 100_000, (n) => where(`a IN (${list(n, (i) => `${i * 3}`)})`)),
  family('NOT IN list of strings', 100_000, (n) => where(`s NOT IN (${list(n, (i) => `'k${i}'`)})`)),
  family(
    'IN list on a join key',
    100_000,
    (n) => `SELECT t.s FROM t JOIN u ON t.a = u.id WHERE t.a IN (${list(n, (i) => `${i * 3}`)})`,
  ),
  family('IN list of rows', 5000, (n) => where(`(a, b) IN (${list(n, (i) => `(${i}, ${i % 70})`)})`)),
  family('IN list of expressions', 5000, (n) => where(`a IN (${list(n, (i) => `b + ${i}`)})`)),
  family('ANDs on one column', 5000, (n) => where(list(n, (i) => `a <> ${i * 2}`, ' AND '))),
  family('ANDs on many columns', 5000, (n) =>
    wide(n, `SELECT c0 FROM w WHERE ${list(n, (i) => `c${i} > ${i}`, ' AND ')}`),
  ),
  family('ANDs of equal columns', 5000, (n) =>
    wide(n, `SELECT c0 FROM w WHERE ${list(n - 1, (i) => `c${i} = c${i + 1}`, ' AND ')}`),
  ),
  family('ANDs of ORs', 5000, (n) => where(list(n, (i) => `(a > ${i} OR b <> ${i})`, ' AND '))),
  family('ORs of equalities', 5000, (n) => where(list(n, (i) => `a = ${i * 2}`, ' OR '))),
  family('ORs of ranges', 5000, (n) => where(list(n, (i) => `a BETWEEN ${i * 9} AND ${i * 9 + 4}`, ' OR '))),
  family('ORs of LIKEs', 5000, (n) => where(list(n, (i) => `s LIKE '%k${i}%'`, ' OR '))),
  family(
    'ORs of ANDs across a join',
    5000,
    (n) => `SELECT t.s FROM t, u WHERE ${list(n, (i) => `(t.id = u.id AND t.a = ${i} AND u.b > ${i})`, ' OR ')}`,
  ),
  family(
    'CASE branches',
    5000,
    (n) => `SELECT CASE ${list(n, (i) => `WHEN a = ${i} AND b > ${i} THEN 'v${i}'`, ' ')} END FROM t`,
  ),
  family('CASE branches in WHERE', 5000, (n) =>
    where(`CASE a ${list(n, (i) => `WHEN ${i} THEN ${i % 7}`, ' ')} END = 3`),
  ),
  family('arguments', 5000, (n) =>
    wide(n, `SELECT COALESCE(${columns(n)}), GREATEST(${columns(n)}), ARRAY[${columns(n)}] FROM w`),
  ),
  family('columns', 5000, (n) => wide(n, 'SELECT * FROM (SELECT * FROM w WHERE c0 > 1) LIMIT 5')),
  family('computed columns', 5000, (n) =>
    wide(n, `SELECT ${list(n, (i) => `d${i} * 2`)} FROM (SELECT ${list(n, (i) => `c${i} + c0 AS d${i}`)} FROM w)`),
  ),
  family('columns of one name', 5000, (n) => `SELECT ${list(n, () => 'a')} FROM t`),
  family('columns through a join', 5000, (n) => wide(n, 'SELECT * FROM w x LEFT JOIN w y ON x.c0 = y.c1')),
  family('join keys', 5000, (n) => wide(n, 'SELECT c0 FROM w NATURAL JOIN (SELECT * FROM w WHERE c1 > 0)')),
  family('grouping keys', 5000, (n) => wide(n, `SELECT ${columns(n)}, COUNT(*) FROM w GROUP BY ${columns(n)}`)),
  family('sort keys', 5000, (n) => wide(n, `SELECT * FROM w ORDER BY ${columns(n)} LIMIT 10`)),
  family('columns of set operations', 5000, (n) =>
    wide(n, 'SELECT * FROM w UNION SELECT * FROM w WHERE c0 > 1 EXCEPT SELECT * FROM w WHERE c1 > 2'),
  ),
  family('aggregates', 5000, (n) =>
    wide(n, `SELECT c0, ${list(n, (i) => `${['SUM', 'AVG', 'MAX'][i % 3]}(c${i})`)} FROM w GROUP BY c0`),
  ),
  family(
    'pivoted aggregates',
    5000,
    (n) => `SELECT s, ${list(n, (i) => `SUM(CASE WHEN a = ${i} THEN b END)`)} FROM t GROUP BY s`,
  ),
  family('DISTINCT aggregates', 200, (n) =>
    wide(n, `SELECT c0, ${list(n, (i) => `COUNT(DISTINCT c${i})`)} FROM w GROUP BY c0`),
  ),
  family('grouping sets', 4096, (n) =>
    wide(12, `SELECT COUNT(*) FROM w GROUP BY CUBE (${columns(Math.round(Math.log2(n)))})`),
  ),
  family('ROLLUP keys', 60, (n) => wide(n, `SELECT ${columns(n)}, COUNT(*) FROM w GROUP BY ROLLUP (${columns(n)})`)),
  family(
    'functions of one window',
    5000,
    (n) => `SELECT ${list(n, (i) => `SUM(b + ${i}) OVER (PARTITION BY a ORDER BY ts)`)} FROM t`,
  ),
  family(
    'windows',
    480,
    (n) => wide(n, `SELECT ${list(n, (i) => `SUM(c0) OVER (PARTITION BY c${i >> 1} ORDER BY c${i})`)} FROM w`),
    'batch',
  ),
  family(
    'windows over expressions',
    480,
    (n) => `SELECT id, ${list(n, (i) => `SUM(b) OVER (PARTITION BY MOD(a, ${i + 2}) ORDER BY id)`)} FROM t`,
    'batch',
  ),
  family('fields of a ROW', 5000, (n) => ({
    script: `CREATE TABLE r (x ROW<${list(n, (i) => `f${i} INT`)}>) ${SOURCE}`,
    sql: `SELECT x, ${list(n, (i) => `x.f${i}`)} FROM r`,
  })),
  family('rows of VALUES', 20_000, (n) => ({
    script: `CREATE TABLE o (a BIGINT, s STRING, d DOUBLE) ${SINK}`,
    sql: `INSERT INTO o VALUES ${list(n, (i) => `(${i}, 'v${i}', ${i}.5)`)}`,
  })),
  family(
    'rows of computed VALUES',
    5000,
    (n) => `SELECT * FROM (VALUES ${list(n, (i) => `(${i} + 1, UPPER('v${i}'), CURRENT_DATE)`)})`,
  ),
  family('columns of an INSERT', 5000, (n) =>
    wide(
      n,
      `INSERT INTO o (${columns(n)}) SELECT * FROM w`,
      `CREATE TABLE o (${list(n, (i) => `c${i} BIGINT`)}) ${SINK}`,
    ),
  ),
  family('characters of a string', 5_000_000, (n) =>
    where(`s = '${'x'.repeat(n)}' OR s LIKE '${'y'.repeat(n / 50)}%'`),
  ),
  family(
    'characters of a name',
    1_000_000,
    (n) => `SELECT ${'x'.repeat(n)} FROM (SELECT a AS ${'x'.repeat(n)} FROM t)`,
  ),
];
