import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import { quoteText } from '../../src/support/text.ts';
import type { Query } from './workload.ts';

/** A shop whose early customers order most, whose cheap products sell most, and whose cities lie in one country each. */
const TABLES = {
  customers: {
    columns: 'id INT, city STRING, country STRING, points INT',
    rows: `SELECT i, 'city ' || c, 'country ' || c // 10, (3e5 * luck(i, 2) / (i + 10))::INT
           FROM (SELECT i, floor(200 * luck(i, 1) ** 2)::INT AS c FROM range(20000) t(i))`,
  },
  products: {
    columns: 'id INT, price DECIMAL(8, 2), kind STRING',
    rows: `SELECT i, round(1 + i * luck(i, 3) / 10, 2), 'kind ' || floor(i * luck(i, 4) / 250)::INT FROM range(5000) t(i)`,
  },
  orders: {
    columns: 'id INT, customer INT, product INT, placed INT, shipped INT',
    rows: `SELECT i, floor(20000 * luck(i, 5) ** 3)::INT, floor(5000 * luck(i, 6) ** 2)::INT, i // 200,
           CASE WHEN luck(i, 7) > i / 1e6 THEN i // 200 + (9 * luck(i, 8))::INT END FROM range(200000) t(i)`,
  },
  reviews: {
    columns: 'id INT, customer INT, stars INT',
    rows: 'SELECT i, floor(20000 * luck(i, 9) ** 2)::INT, ceil(5 * sqrt(luck(i, 10)))::INT FROM range(50000) t(i)',
  },
};

const FILTERS: Record<string, readonly string[]> = {
  'customers c': [
    'c.points > 500',
    'c.points <= 10',
    "c.city = 'city 3' AND c.country = 'country 0'",
    "c.country IN ('country 4', 'country 9')",
    "c.city LIKE '%7' AND c.points > 20",
  ],
  'products p': [
    'p.price < 20',
    "p.kind = 'kind 0' AND p.price > 50",
    "p.kind <> 'kind 1'",
    'p.price BETWEEN 100 AND 120',
  ],
  'orders o': [
    'o.placed > 900 AND o.shipped IS NULL',
    'o.placed < 300 AND o.shipped < 310',
    'o.shipped > o.placed + 7',
  ],
  'reviews r': ['r.stars = 1', 'r.stars >= 4'],
};

const JOINS: readonly (readonly [tables: readonly string[], on: string])[] = [
  ...Object.keys(FILTERS).map((table) => [[table], 'TRUE'] as const),
  [['customers c', 'orders o'], 'c.id = o.customer'],
  [['products p', 'orders o'], 'p.id = o.product'],
  [['orders o', 'reviews r'], 'o.customer = r.customer'],
  [['customers c', 'orders o', 'reviews r'], 'c.id = o.customer AND c.id = r.customer'],
  [['customers c', 'orders o', 'products p'], 'c.id = o.customer AND p.id = o.product'],
];

/** Each join under every choice of one filter for each of its tables. */
function queries(): Query[] {
  return JOINS.flatMap(([tables, on]) =>
    tables
      .reduce(
        (conditions, table) => conditions.flatMap((given) => FILTERS[table].map((next) => `${given} AND ${next}`)),
        [on],
      )
      .map((condition) => ({ sql: `SELECT 1 FROM ${tables.join(', ')} WHERE ${condition}`, tables: tables.length })),
  );
}

export async function generateWorkload(connection: DuckDBConnection, folder: string): Promise<void> {
  await connection.run('CREATE MACRO luck(i, salt) AS hash(i * 16 + salt) / 2 ** 64');
  const schema: string[] = [];
  for (const [name, { columns, rows }] of Object.entries(TABLES)) {
    const file = quoteText(join(folder, `${name}.csv`));
    await connection.run(
      `CREATE TABLE made (${columns}); INSERT INTO made ${rows}; COPY made TO ${file}; DROP TABLE made`,
    );
    schema.push(`CREATE TABLE ${name} (${columns}, PRIMARY KEY (id) NOT ENFORCED)
      WITH ('connector' = 'filesystem', 'path' = '${name}.csv', 'format' = 'csv');`);
  }
  writeFileSync(join(folder, 'schema.sql'), schema.join('\n'));
  writeFileSync(
    join(folder, 'queries.jsonl'),
    queries()
      .map((query) => JSON.stringify(query))
      .join('\n'),
  );
}
