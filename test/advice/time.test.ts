import { test } from 'uvu';
import { examplesFor, SETTINGS } from './examples.ts';
import { connector, streams } from './schema.ts';

const examples = examplesFor(streams);

const SHIPPED = 'SELECT o.customer FROM orders o JOIN shipments s ON o.id = s.id';
const WITHIN_HOUR = "s.ts BETWEEN o.ts AND o.ts + INTERVAL '1' HOUR";

examples(
  'interval-join',
  [
    {
      sql: SHIPPED,
      at: 'JOIN',
      says: /uses neither.*r.`ts` BETWEEN l.`ts`/,
      edits: [['s.id', `s.id AND ${WITHIN_HOUR}`]],
    },
    ...['s.ts >= o.ts', 'TIMESTAMPDIFF(MINUTE, o.ts, s.ts) < 60', 'CAST(s.ts AS DATE) = CAST(o.ts AS DATE)'].map(
      (condition) => ({
        sql: `${SHIPPED} AND ${condition}`,
        at: 'JOIN',
        says: /once each way/,
        edits: [[condition, WITHIN_HOUR] as const],
      }),
    ),
    {
      sql: `CREATE TABLE late (id BIGINT, ts TIMESTAMP(3)) ${connector()}; ${SHIPPED.replace('shipments', 'late')} AND ${WITHIN_HOUR}`,
      at: 'JOIN',
      says: /declare WATERMARK FOR `ts` AS `ts` - INTERVAL '5' SECOND on 'late'/,
      edits: [['(3))', "(3), WATERMARK FOR `ts` AS `ts` - INTERVAL '5' SECOND)"]],
    },
    {
      sql: `CREATE TABLE pushed (id BIGINT, sent TIMESTAMP(3), ts TIMESTAMP(3), pt AS PROCTIME(), WATERMARK FOR ts AS ts) ${connector("'enable-watermark-push-down' = 'true'")};
        SELECT o.id FROM pushed o JOIN pushed s ON o.id = s.id AND ${WITHIN_HOUR.replace('s.ts', 's.sent')}`,
      at: 'JOIN',
      says: /'sent' is not a time attribute.*\. compare `ts` in place of `sent`$/,
      edits: [['s.sent', 's.ts']],
    },
    {
      sql: `SELECT page FROM orders o JOIN clicks k ON o.customer = k.customer JOIN shipments s ON o.id = s.id AND ${WITHIN_HOUR}`,
      at: 'JOIN shipments',
      says: /no longer a time attribute/,
      edits: [
        [
          `JOIN clicks k ON o.customer = k.customer JOIN shipments s ON o.id = s.id AND ${WITHIN_HOUR}`,
          `JOIN shipments s ON o.id = s.id AND ${WITHIN_HOUR} JOIN clicks k ON o.customer = k.customer`,
        ],
      ],
    },
  ],
  [
    'SELECT page FROM orders o JOIN clicks k ON o.customer = k.customer',
    'SELECT price FROM orders o JOIN prices p ON o.item = p.item AND o.ts > p.ts',
  ],
);

const enriched = (table: string) => `SELECT id FROM orders o JOIN ${table} AS t ON o.item = t.item`;

examples(
  'temporal-join',
  [
    {
      sql: enriched('prices'),
      at: 'JOIN',
      says: /at the time, write JOIN `prices` FOR SYSTEM_TIME AS OF the stream's `ts`/,
      edits: [['prices', 'prices FOR SYSTEM_TIME AS OF o.ts']],
    },
    {
      sql: enriched('stock'),
      at: 'JOIN',
      says: /declare a WATERMARK on 'stock'/,
      edits: [
        [
          enriched('stock'),
          `ALTER TABLE stock ADD (ts TIMESTAMP(3), WATERMARK FOR ts AS ts); ${enriched('stock FOR SYSTEM_TIME AS OF o.ts')}`,
        ],
      ],
    },
    { sql: enriched('items'), at: 'JOIN', says: /lookup join/, edits: [['items', 'items FOR SYSTEM_TIME AS OF o.pt']] },
    {
      sql: 'SELECT id FROM items AS t JOIN orders o ON o.item = t.item',
      at: 'JOIN',
      says: /put 'items' on the right/,
      edits: [['items AS t JOIN orders o', 'orders o JOIN items FOR SYSTEM_TIME AS OF o.pt AS t']],
    },
  ],
  [
    enriched('prices').replace('t.item', 't.price'),
    enriched('prices').replace('JOIN', 'FULL JOIN'),
    'SELECT price FROM stock s JOIN prices p ON s.item = p.item',
  ],
);

const minutes = (table: string) => `TABLE(TUMBLE(TABLE ${table}, DESCRIPTOR(ts), INTERVAL '1' MINUTE))`;
const MINI_BATCH =
  "SET 'table.exec.mini-batch.enabled' = 'true'; SET 'table.exec.mini-batch.allow-latency' = '1 s'; SET 'table.exec.mini-batch.size' = '9';";
const BY_START = `SELECT COUNT(*) FROM ${minutes('orders')} GROUP BY item, window_start`;

examples(
  'one-window-bound',
  [
    ...[BY_START, MINI_BATCH + BY_START].map((sql) => ({
      sql,
      at: 'SELECT',
      says: /add window_end to the GROUP BY/,
      edits: [['item,', 'window_end, item,'] as const],
    })),
    {
      sql: `SELECT id FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY window_end ORDER BY item) AS n FROM ${minutes('orders')}) WHERE n <= 3`,
      at: 'ROW_NUMBER',
      says: /add window_start to the PARTITION BY/,
      edits: [['window_end', 'window_start, window_end']],
    },
    {
      sql: `SELECT item FROM ${minutes('orders')} o JOIN ${minutes('shipments')} s ON o.id = s.id AND o.window_start = s.window_start`,
      at: 'JOIN',
      says: /add window_end to the equalities/,
      edits: [['s.id', 's.id AND o.window_end = s.window_end']],
    },
  ],
  [
    `SELECT COUNT(*) FROM ${minutes('orders')} GROUP BY item`,
    'SELECT COUNT(*) FROM (SELECT ts AS window_start FROM orders) GROUP BY window_start',
  ],
);

examples(
  'split-distinct',
  [
    {
      sql: 'SELECT page, COUNT(DISTINCT customer) FROM counted GROUP BY page',
      at: 'SELECT',
      says: /COUNT\(DISTINCT customer\).*only about 12 values/,
      run: SETTINGS,
    },
    {
      sql: `${MINI_BATCH} SELECT page, COUNT(DISTINCT customer) FROM clicks GROUP BY page`,
      at: 'SELECT',
      says: /If \(page\) has few/,
      run: SETTINGS,
    },
    {
      sql: `SELECT COUNT(DISTINCT id) FROM ${minutes('orders')} GROUP BY window_start, window_end`,
      at: 'SELECT',
      says: /one task/,
      run: SETTINGS,
    },
  ],
  [
    'SELECT customer, COUNT(DISTINCT page) FROM counted GROUP BY customer',
    'SELECT COUNT(DISTINCT page) FROM counted',
    'SELECT page, COUNT(customer) FROM counted GROUP BY page',
    'SELECT item, COUNT(DISTINCT id), FIRST_VALUE(id) FROM orders GROUP BY item',
  ],
);

const RUNNING = 'SELECT SUM(item) OVER (PARTITION BY customer ORDER BY ts) FROM orders';
const MATCH = `SELECT * FROM orders MATCH_RECOGNIZE (PARTITION BY customer ORDER BY ts MEASURES B.id AS id
  PATTERN (A B) DEFINE A AS NOT paid, B AS paid)`;

examples(
  'unbounded-state',
  [
    {
      sql: RUNNING,
      at: 'SUM',
      says: /OVER window keeps a row for each \(customer\)/,
      run: SETTINGS,
      edits: [['ts)', "ts RANGE BETWEEN INTERVAL '1' DAY PRECEDING AND CURRENT ROW)"]],
    },
    {
      sql: `SET 'table.exec.state.ttl' = '1 d'; ${MATCH}`,
      at: '',
      says: /unfinished match/,
      edits: [['(A B)', "(A B) WITHIN INTERVAL '1' HOUR"]],
    },
  ],
  [`${SHIPPED} AND ${WITHIN_HOUR}`, `${BY_START}, window_end`, enriched('prices FOR SYSTEM_TIME AS OF o.ts')],
);

examples(
  'single-task',
  [
    {
      sql: RUNNING.replace('PARTITION BY customer ', ''),
      at: 'SUM',
      says: /OVER window has no key/,
      edits: [['ORDER', 'PARTITION BY item ORDER']],
    },
  ],
  [`SELECT COUNT(*) FROM ${minutes('orders')} GROUP BY window_start, window_end`],
);

const LOOKED_UP =
  'SELECT customer, i.name FROM customers c JOIN items FOR SYSTEM_TIME AS OF c.pt AS i ON c.city = i.item';

examples(
  'non-deterministic-update',
  [
    {
      sql: `INSERT INTO printed ${LOOKED_UP}`,
      kind: 'WARNING',
      at: '',
      says: /upsert materialization for look up join/,
      run: SETTINGS,
    },
  ],
  [`INSERT INTO keyed ${LOOKED_UP}`, `INSERT INTO printed ${LOOKED_UP.replace('i.name', 'c.name')}`],
);

examples(
  'upsert-key-mismatch',
  [
    {
      sql: 'INSERT INTO keyed SELECT customer, i.name FROM customers c JOIN items AS i ON c.city = i.item',
      at: 'JOIN',
      says: /FOR SYSTEM_TIME AS OF a processing time/,
      edits: [['items', 'items FOR SYSTEM_TIME AS OF c.pt']],
    },
    {
      sql: `INSERT INTO keyed ${LOOKED_UP.replace('c.city = i.item', 'c.name = i.name')}`,
      at: '',
      says: /by its whole primary key/,
      edits: [['c.name = i.name', 'c.city = i.item']],
    },
  ],
  [],
);

test.run();
