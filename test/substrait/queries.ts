import { TableEnvironment } from '../../src/index.ts';

export const env = TableEnvironment.create({ mode: 'batch' });

await env.executeScript(`
  CREATE TABLE nested (r ROW<x INT, y ARRAY<INT>>, m MAP<STRING, INT>);
  INSERT INTO nested VALUES (ROW(1, ARRAY[2]), MAP['a', 1]);
  CREATE TABLE t (k INT NOT NULL, i INT, b BIGINT, m DECIMAL(7, 2), f DOUBLE, s STRING, d DATE, ts TIMESTAMP(3), p BOOLEAN);
  INSERT INTO t VALUES
    (1, 2, 9007199254740993, 12.55, 2.5, ' basalt ', DATE '2024-01-31', TIMESTAMP '2024-02-29 23:05:09.125', TRUE),
    (2, -3, -7, -0.05, 0.25, 'tuff', DATE '1969-12-31', TIMESTAMP '1969-07-20 02:56:00', FALSE),
    (3, 0, 5, 100, 4, '', DATE '2021-01-03', TIMESTAMP '2021-01-03 00:00:00', TRUE),
    (4, -9, 5, 1.01, 1, 'ash', NULL, NULL, TRUE),
    (5, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)`);

const ROW_WISE = [
  'i + b, i - 1, i * i, b / 2, MOD(b, 3), -i, ABS(i), ABS(m), -m',
  'm + 1, m * m, m / 7, MOD(m, 3), m + f, i / 3.0, m * 0.1234567890123456789012345678901234 > m',
  'ROUND(m, 1), ROUND(m), ROUND(f, 0), FLOOR(m), CEIL(m), FLOOR(f), CEIL(i), SQRT(f), POWER(f, i), LN(f)',
  'i = b, i <> 2, m < i, f >= m, i IS DISTINCT FROM 2, i IN (2, 0, 7), NOT p, p IS NOT TRUE, p OR i > 0',
  "CASE WHEN i > 0 THEN 'up' WHEN i < 0 THEN s END, IF(p, i, b), COALESCE(i, b), IFNULL(i, 1), NULLIF(i, 2)",
  'GREATEST(i, k), LEAST(m, k, 2)',
  "s || '!' || s, CONCAT(s, 'x'), UPPER(s), CHAR_LENGTH(s), POSITION('a' IN s), s LIKE '%a_%', REPLACE(s, 'a', 'o')",
  "TRIM(s), TRIM(LEADING 't' FROM s), RTRIM(s), STARTSWITH(s, 't'), REVERSE(s)",
  'SUBSTRING(s, 2, 2), SUBSTRING(s, i), SUBSTRING(s, i, 2), SUBSTRING(s, 1, i), SUBSTRING(s, -9, i)',
  'CAST(s AS CHAR(5)), CAST(s AS VARCHAR(2)), CAST(i AS STRING), CAST(m AS INT), CAST(f AS INT), TRY_CAST(s AS INT)',
  'CAST(m AS DECIMAL(7, 1)), CAST(m AS STRING), CAST(d AS TIMESTAMP(3)), CAST(ts AS DATE), CAST(d AS STRING)',
  'YEAR(d), MONTH(d), DAYOFMONTH(ts), HOUR(ts), MINUTE(ts), SECOND(ts)',
  'QUARTER(d), WEEK(d), DAYOFWEEK(d), DAYOFYEAR(ts)',
  "d + INTERVAL '1' MONTH, d - INTERVAL '3' DAY, ts + INTERVAL '1:30' HOUR TO MINUTE, ts - INTERVAL '1' YEAR",
  "CAST(ts AS TIMESTAMP(6)) + INTERVAL '1.25' SECOND, CAST(ts AS TIMESTAMP(0)) - INTERVAL '2' HOUR, d + INTERVAL '3' DAY",
  '-CAST(m AS DECIMAL(38, 18)), -CAST(m AS DECIMAL(38, 2))',
  "-1.50, X'00FF' IS NULL, DATE '1900-01-01', TIMESTAMP '1960-01-01 00:00:00.123456', TIME '12:30:01', '\"é\\'",
  'ROW_NUMBER() OVER (ORDER BY k DESC), RANK() OVER (ORDER BY b), DENSE_RANK() OVER (PARTITION BY p ORDER BY b)',
  'LAG(i) OVER (ORDER BY k), LEAD(i, 2, 7) OVER (ORDER BY k), NTILE(2) OVER (ORDER BY k), CUME_DIST() OVER (ORDER BY b)',
  'SUM(i) OVER (ORDER BY k ROWS 1 PRECEDING), AVG(m) OVER (PARTITION BY p)',
  'COUNT(*) OVER (ORDER BY b RANGE 2 PRECEDING), SUM(k) OVER (ORDER BY b RANGE 2 PRECEDING)',

  '(SELECT u.s FROM t u WHERE u.i = t.k), i NOT IN (SELECT k FROM t)',
];

export const QUERIES = [
  ...ROW_WISE.map((items) => `SELECT k, ${items} FROM t`),
  'SELECT p, COUNT(*), COUNT(i), SUM(i), SUM(m), AVG(i), AVG(m), AVG(f), MIN(s), MAX(d), MIN(p) FROM t GROUP BY p',
  'SELECT COUNT(DISTINCT b), COUNT(DISTINCT p), SUM(i) FILTER (WHERE p), ROUND(STDDEV_SAMP(f), 6), ROUND(VAR_POP(f), 6) FROM t',
  'SELECT p, b, GROUPING(p, b), SUM(k) FROM t GROUP BY CUBE (p, b)',
  'SELECT k FROM (SELECT k, ROW_NUMBER() OVER (PARTITION BY p ORDER BY k) AS n FROM t) WHERE n = 2',
  'SELECT s FROM t ORDER BY i DESC LIMIT 2 OFFSET 1',
  'SELECT COUNT(*) FROM (SELECT b FROM t EXCEPT SELECT k FROM t)',
  'SELECT b, p FROM t INTERSECT ALL SELECT b, p FROM t WHERE k > 1 INTERSECT ALL SELECT b, p FROM t WHERE k <> 2',
  'SELECT p FROM t EXCEPT ALL SELECT p FROM t WHERE k = 1 EXCEPT ALL SELECT p FROM t WHERE k > 4',
  'SELECT k FROM t WHERE 2 = (SELECT COUNT(*) FROM (SELECT 1 FROM t EXCEPT ALL SELECT 1 FROM t u WHERE u.k <= t.k))',
  'SELECT VAR_POP(i), STDDEV(m), VAR_SAMP(DISTINCT i), MIN(CAST(ts AS TIME(0))), AVG(m) FILTER (WHERE k > 4) FROM t',
  'SELECT * FROM t WHERE FALSE',
  'SELECT r, r.x FROM nested',
];
