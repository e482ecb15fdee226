import { TableEnvironment } from 'scoria';

const SCHEMA = `
  CREATE TABLE orders (id BIGINT, customer INT, note STRING, total DECIMAL(10, 2)) WITH ('connector' = 'values', 'bounded' = 'true');
  CREATE TABLE customers (id INT, name STRING) WITH ('connector' = 'values', 'bounded' = 'true');
  CREATE VIEW dear AS SELECT * FROM orders WHERE total > 100`;

/** No two have the same text, names, literals, patterns or types, so a cache keyed by any of those would grow. */
const QUERIES: readonly ((i: number) => string)[] = [
  (i) =>
    `SELECT id AS id${i}, CAST(note AS VARCHAR(${i + 1})) FROM dear WHERE customer IN (${i}, 7) AND note LIKE 'n${i}%'`,
  (i) =>
    `SELECT name, SUM(total) AS s${i} FROM orders JOIN customers c${i} ON customer = c${i}.id WHERE total < ${i} GROUP BY name`,
  (i) =>
    `SELECT name FROM customers c WHERE EXISTS (SELECT 1 FROM dear WHERE customer = c.id AND id > ${i}) LIMIT ${i}`,
  (i) =>
    `SELECT REGEXP_REPLACE('a${i}', 'a${i}+', ''), 'b' LIKE '%${i}', DATE_FORMAT(TIMESTAMP '2024-01-01 00:00:00', 'yyyy ${i}')`,
];

function heapInUse(): number {
  if (!globalThis.gc) throw new Error('Run Node with --expose-gc');
  globalThis.gc();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

/** The megabytes in use after each of some equal rounds of queries, all planned by one environment. */
export async function heapAfterRounds(rounds: number, queriesInRound: number): Promise<number[]> {
  const env = TableEnvironment.create({ mode: 'batch' });
  await env.executeScript(SCHEMA);
  env.setStatistics('orders', { rowCount: 1e6, columns: { customer: { ndv: 5000, min: 0, max: 1e5 } } });
  const megabytes: number[] = [];
  for (let round = 0; round < rounds; round++) {
    await env.executeSql(`SET 'execution.runtime-mode' = '${round % 2 ? 'streaming' : 'batch'}'`);
    for (let i = round * queriesInRound; i < (round + 1) * queriesInRound; i++)
      env.planSql(QUERIES[i % QUERIES.length](i));
    megabytes.push(heapInUse());
  }
  return megabytes;
}
