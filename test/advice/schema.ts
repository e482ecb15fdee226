import { environment } from '../helpers/environment.ts';

export const connector = (options = '') => `WITH ('connector' = 'values'${options && `, ${options}`})`;
export const CHANGES = connector("'changelog-mode' = 'I,UB,UA,D'");
export const UPSERT_SINK = connector("'sink-insert-only' = 'false'");
const BOUNDED = connector("'bounded' = 'true'");

export const streams = environment(
  `
  CREATE TABLE orders (id BIGINT, customer INT, item INT, paid BOOLEAN, ts TIMESTAMP(3), pt AS PROCTIME(), WATERMARK FOR ts AS ts) ${connector()};
  CREATE TABLE shipments (id BIGINT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts) ${connector()};
  CREATE TABLE clicks (customer INT, page STRING) ${connector()};
  CREATE TABLE counted LIKE clicks;
  CREATE TABLE history (customer INT, page STRING) ${BOUNDED};
  CREATE TABLE customers (customer INT PRIMARY KEY NOT ENFORCED, city INT, name STRING, pt AS PROCTIME()) ${CHANGES};
  CREATE TABLE cities (city INT PRIMARY KEY NOT ENFORCED, name STRING) ${CHANGES};
  CREATE TABLE items (item INT PRIMARY KEY NOT ENFORCED, name STRING) ${BOUNDED};
  CREATE TABLE prices (item INT PRIMARY KEY NOT ENFORCED, price INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts) ${CHANGES};
  CREATE TABLE stock (item INT PRIMARY KEY NOT ENFORCED, amount INT) ${connector("'changelog-mode' = 'I,UA,D'")};
  CREATE TABLE keyed (k INT PRIMARY KEY NOT ENFORCED, s STRING) ${UPSERT_SINK};
  CREATE TABLE printed (k INT, s STRING) WITH ('connector' = 'print')`,
  'streaming',
).then((env) => {
  env.setStatistics('counted', { rowCount: 5e7, columns: { customer: { ndv: 2e6 }, page: { ndv: 12, avgLen: 20 } } });
  return env;
});
