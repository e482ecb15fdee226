// SQL that the tests of pictures share, in Node and in the browser.

export const TABLES = `
  CREATE TABLE orders (customer INT, amount INT);
  CREATE TABLE customers (id INT, country STRING);`;

export const STATISTICS = {
  orders: { rowCount: 50_000_000, columns: { customer: { ndv: 2000 } } },
  customers: { rowCount: 2000, columns: { id: { ndv: 2000 }, country: { ndv: 100 } } },
};

export const JOIN = `SELECT amount FROM orders JOIN customers ON id = customer WHERE country = 'Peru' AND amount > 2 * 7`;

export const STREAM_TABLES = `
  CREATE TABLE readings (sensor INT, celsius INT) WITH ('connector' = 'datagen');
  CREATE TABLE peaks (sensor INT, peak INT, seen TIMESTAMP_LTZ(3)) WITH ('connector' = 'print');`;

export const NON_DETERMINISTIC = 'INSERT INTO peaks SELECT sensor, MAX(celsius), NOW() FROM readings GROUP BY sensor';

/** Each means something to HTML, JSON, Mermaid, DOT or a terminal. */
export const MARKUP = [
  '</script><img src=x onerror=alert(1)>',
  '<!--<script>',
  `"]; x["y"] --> z \\N \\`,
  "%%{init}%% $& $' &amp; #35; **b** _i_",
  '\x1b[31m\x07 \u2028 end',
];

/** A table and a query in which the text is the table's name, a column's name and a literal. */
export function scriptWith(text: string) {
  const name = `\`${text}\``;
  return {
    table: `CREATE TABLE ${name} (${name} STRING, s STRING)`,
    query: `SELECT ${name} FROM ${name} WHERE s = '${text.replaceAll("'", "''")}'`,
  };
}
