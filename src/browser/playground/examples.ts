import type { Draft } from './protocol.ts';

const JOIN_ORDER: Draft = {
  mode: 'batch',
  sql: `-- Change a filter or a row count: the plan follows.
CREATE TABLE orders (
  customer BIGINT, product INT, amount DOUBLE);
CREATE TABLE customers (id BIGINT, country STRING);
CREATE TABLE products (id INT, category STRING);

SELECT p.category, SUM(o.amount) AS revenue
FROM orders o
JOIN products p ON p.id = o.product
JOIN customers c ON c.id = o.customer
WHERE c.country = 'Iceland'
GROUP BY p.category;
`,
  statistics: `{
  "orders": { "rowCount": 50000000, "columns": {
    "customer": { "ndv": 2000000 },
    "product": { "ndv": 8000 } } },
  "customers": { "rowCount": 2000000, "columns": {
    "id": { "ndv": 2000000 },
    "country": { "ndv": 150 } } },
  "products": { "rowCount": 8000, "columns": {
    "id": { "ndv": 8000 },
    "category": { "ndv": 40 } } }
}
`,
};

const CHANGELOG: Draft = {
  mode: 'streaming',
  sql: `-- Delete + RAND() and the warning goes away.
CREATE TABLE readings (sensor INT, celsius DOUBLE)
  WITH ('connector' = 'datagen');
CREATE TABLE sensors (id INT, site STRING)
  WITH ('connector' = 'datagen');
CREATE TABLE alerts (site STRING, peak DOUBLE)
  WITH ('connector' = 'print');

INSERT INTO alerts
SELECT site, MAX(celsius) + RAND() AS peak
FROM readings r
LEFT JOIN sensors s ON s.id = r.sensor
GROUP BY site;
`,
  statistics: '{\n  "sensors": { "rowCount": 500 }\n}\n',
};

const SUBQUERIES: Draft = {
  mode: 'batch',
  sql: `-- The Rewrites tab shows how subqueries become joins.
CREATE TABLE books (id INT, shelf INT, pages INT);
CREATE TABLE loans (book INT, days INT);

SELECT id FROM books b
WHERE pages > (
    SELECT AVG(pages) FROM books WHERE shelf = b.shelf)
  AND NOT EXISTS (
    SELECT * FROM loans
    WHERE book = b.id AND days > 2 * 7);
`,
  statistics: '{\n  "books": { "rowCount": 90000 },\n  "loans": { "rowCount": 4000000 }\n}\n',
};

const ACTUAL_ROWS: Draft = {
  mode: 'batch',
  sql: `-- Without ANALYZE TABLE, estimates are guesses.
CREATE TABLE digits (d INT);
INSERT INTO digits
VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9);
CREATE TABLE throws AS
SELECT a.d + b.d + c.d AS total, a.d AS first_digit
FROM digits a, digits b, digits c;
ANALYZE TABLE throws
COMPUTE STATISTICS FOR ALL COLUMNS;

EXPLAIN ANALYZE
SELECT first_digit, COUNT(*) FROM throws
WHERE total > 23 GROUP BY first_digit;
`,
  statistics: '{}\n',
};

export const EXAMPLES: ReadonlyMap<string, Draft> = new Map([
  ['Join order', JOIN_ORDER],
  ['Changelog and advice', CHANGELOG],
  ['Subqueries', SUBQUERIES],
  ['Estimated and actual rows', ACTUAL_ROWS],
]);

export const FIRST_EXAMPLE: Draft = JOIN_ORDER;
