// The tests in this folder use only what the package exports.
import { printPlan } from '../../src/framework/index.ts';
import type { TableEnvironment } from '../../src/index.ts';
import { environment } from '../helpers/environment.ts';

const rows = (count: number, row: (id: number) => unknown[]) =>
  Array.from({ length: count }, (_, id) => `(${row(id)})`).join();

const base = await environment(`
  CREATE TABLE customers (id INT, name STRING, city STRING, PRIMARY KEY (id) NOT ENFORCED);
  CREATE TABLE orders (id INT, customer INT, item INT, amount INT);
  CREATE TABLE items (id INT, price DECIMAL(6, 2));
  INSERT INTO customers VALUES ${rows(12, (id) => [id, `'c${id}'`, id % 4 === 0 ? 'CAST(NULL AS STRING)' : `'city${id % 3}'`])};
  INSERT INTO orders VALUES ${rows(60, (id) => [id, (id * id) % 14, id % 7, (id * 13) % 50])};
  INSERT INTO items VALUES ${rows(6, (id) => [id, `${id}.50`])};
  ${['customers', 'orders', 'items'].map((table) => `ANALYZE TABLE ${table} COMPUTE STATISTICS FOR ALL COLUMNS`).join(';')}`);

export const shop = () => base.fork();

export const THREE_TABLES = `SELECT c.name, o.amount, i.price FROM orders o
  JOIN customers c ON c.id = o.customer JOIN items i ON i.id = o.item WHERE c.city = 'city1' AND o.amount > 10`;

export const planText = (env: TableEnvironment, sql: string) => printPlan(env.planSql(sql).physical);

export const bag = (rows: readonly (readonly unknown[])[]) => rows.map(String).sort();

export const bagOf = async (env: TableEnvironment, sql: string) => bag((await env.executeSql(sql)).rows);
