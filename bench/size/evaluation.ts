// Short statements whose constants, or whose conditions on stored values, take very long to evaluate.
import { type Family, family, type Instance, list, times } from './family.ts';

const constants = (name: string, size: number, write: (i: number) => string): Family =>
  family(name, size, (n) => `SELECT ${list(n, write)} FROM t`);

/** Lines of a log. They are a table's partitions, since conditions on those are tried on every one. */
function logged(count: number, condition: string): Instance {
  const lineOf = (i: number): string => `${i} ${list(60, (j) => `w${(i + j) % 9}`, ' ')}`;
  return {
    script: `CREATE TABLE log (a INT, line STRING) PARTITIONED BY (line) WITH ('connector' = 'filesystem', 'path' = 'log', 'format' = 'csv')`,
    statistics: {
      log: { rowCount: count * 10, partitions: times(count, (i) => ({ values: { line: lineOf(i) }, rowCount: 10 })) },
    },
    sql: `SELECT s FROM log JOIN t USING (a) WHERE ${condition}`,
  };
}

export const EVALUATIONS: readonly Family[] = [
  constants('long constants', 1000, (i) => `REPEAT('${i}', ${i % 2 ? 10_000 : 300_000})`),
  constants('hashes of long constants', 1000, (i) => `SHA512(LPAD('${i}', 300000, 'x'))`),
  constants('padding casts', 1000, (i) => `CAST('${i}' AS CHAR(1000000))`),
  constants('long arrays', 1000, (i) => `CARDINALITY(ARRAY_DISTINCT(SPLIT(REPEAT('${i},', 20000), ',')))`),
  constants('patterns on constants', 1000, (i) => `REGEXP('${'a'.repeat(19)}', '(a+)+${i}')`),
  family(
    'copies of a long constant',
    1000,
    (n) => `SELECT ${list(n, (i) => `x || s || '${i}'`)} FROM (SELECT s, REPEAT('x', 900000) AS x FROM t)`,
  ),
  family('a slow pattern on stored values', 3000, (n) => logged(n, "REGEXP(line, '.* .* .*ERROR')")),
  family('patterns on stored values', 1000, (n) =>
    logged(
      300,
      list(n, (i) => `line SIMILAR TO '%w1%w2%${i}x'`, ' OR '),
    ),
  ),
];
