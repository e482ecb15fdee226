import { test } from 'uvu';
import { environment } from '../helpers/environment.ts';
import { examplesFor, SETTINGS } from './examples.ts';

/** Of 400 sales, 70% are in one shop and half have no coupon. Items are spread evenly. */
const SALES = Array.from(
  { length: 400 },
  (_, i) => `(${i}, '${i % 10 < 7 ? "O''Hare" : `shop ${i % 30}`}', ${i % 4}, ${i % 2 ? 'CAST(NULL AS INT)' : i})`,
);

const tables = environment(`
  CREATE TABLE sales (id INT, shop STRING, item INT, coupon INT);
  INSERT INTO sales VALUES ${SALES};
  ANALYZE TABLE sales COMPUTE STATISTICS FOR ALL COLUMNS;
  CREATE TABLE shops (shop STRING, \`size\` INT);
  CREATE TABLE visits (shop STRING, n INT, dt STRING) PARTITIONED BY (dt) WITH ('connector' = 'filesystem', 'path' = 'visits', 'format' = 'csv');
  SET 'table.optimizer.join.broadcast-threshold' = '-1'`);

const examples = examplesFor(tables);

const JOIN = 'SELECT id, `size` FROM sales a JOIN shops b ON a.shop = b.shop';

examples(
  'cross-product',
  [
    {
      sql: 'SELECT * FROM sales a, sales b',
      at: ', sales',
      says: /no condition.*160,000 pairs/,
      edits: [['sales b', 'sales b WHERE a.id = b.id']],
    },
    { sql: `${JOIN} OR id = \`size\``, at: 'JOIN', says: /no equality.*UNION ALL/, edits: [[' OR ', ' AND ']] },
  ],
  [JOIN, 'SELECT * FROM sales WHERE id > (SELECT AVG(id) FROM sales)', 'SELECT * FROM sales, (VALUES (1), (2))'],
);

const ANALYZE = /ANALYZE.*/;

examples(
  'missing-statistics',
  [
    { sql: JOIN, at: 'shops', says: /'shops' has no row count/, run: ANALYZE },
    {
      sql: 'ANALYZE TABLE shops COMPUTE STATISTICS; SELECT `size`, MAX(shop) FROM shops GROUP BY `size`',
      at: 'shops',
      says: /no distinct count for its key \(size\)/,
      run: ANALYZE,
    },
  ],
  [
    'SELECT * FROM shops WHERE `size` > 1',
    'SELECT shop, COUNT(*) FROM sales GROUP BY shop',
    `SET 'execution.runtime-mode' = 'streaming'; ${JOIN}`,
  ],
);

examples(
  'partition-pruning',
  [
    {
      sql: "SELECT * FROM visits WHERE dt = '2024-01-01' OR n > 5",
      at: 'dt =',
      says: /\(dt\).*also reads \(n\)/,
      edits: [["dt = '2024-01-01' OR n > 5", "dt >= '2023' AND (dt = '2024-01-01' OR n > 5)"]],
    },
    {
      sql: "SELECT * FROM visits WHERE CAST(dt AS DATE) > DATE '2024-01-01'",
      at: 'CAST',
      says: /can raise an error/,
      edits: [
        ['CAST', 'TRY_CAST'],
        ['CAST(dt AS DATE) > DATE', 'dt >'],
      ],
    },
    {
      sql: 'SELECT * FROM visits WHERE dt > UUID()',
      at: 'dt >',
      says: /from row to row/,
      edits: [['UUID()', "'2024'"]],
    },
  ],
  ["SELECT * FROM visits WHERE SUBSTRING(dt, 1, 4) = '2024' AND n > 5", 'SELECT * FROM visits WHERE n > 5'],
);

const running = (over: string, table: string) => `SELECT shop, COUNT(*) OVER (${over}) FROM ${table}`;
const ONE_PHASE = "SET 'table.optimizer.agg-phase-strategy' = 'ONE_PHASE';";

examples(
  'single-task',
  [
    {
      sql: running('ORDER BY n', 'visits'),
      at: 'COUNT',
      says: /OVER window has no key/,
      edits: [['ORDER', 'PARTITION BY shop ORDER']],
    },
    { sql: `${ONE_PHASE} SELECT SUM(n) FROM visits`, at: 'SELECT', says: /aggregation has no key/, run: SETTINGS },
  ],
  [
    running('ORDER BY id', 'sales'),
    'SELECT SUM(n) FROM visits',
    'SELECT * FROM visits ORDER BY n LIMIT 3',
    'SELECT * FROM (SELECT *, RANK() OVER (ORDER BY n) r FROM visits) WHERE r <= 3',
  ],
);

const PER_SHOP = 'SELECT shop, COUNT(*) FROM sales GROUP BY shop';

examples(
  'skewed-key',
  [
    {
      sql: JOIN,
      at: 'JOIN',
      says: /\(shop\), and about 70% of the rows have \('O''Hare'\)/,
      edits: [
        ['SELECT', 'SELECT /*+ BROADCAST(b) */'],
        ['b.shop', "b.shop WHERE a.shop <> 'O''Hare'"],
      ],
    },
    {
      sql: running('PARTITION BY coupon ORDER BY id', 'sales'),
      at: 'COUNT',
      says: /50% of the rows have \(NULL\)/,
      edits: [['sales', 'sales WHERE coupon IS NOT NULL']],
    },
    {
      sql: `SET 'execution.runtime-mode' = 'streaming'; ${PER_SHOP}`,
      at: 'SELECT',
      says: /aggregation.*70%/,
      run: SETTINGS,
    },
  ],
  [
    PER_SHOP,
    running('PARTITION BY item ORDER BY id', 'sales'),
    running('PARTITION BY shop, id ORDER BY item', 'sales'),
    running('PARTITION BY shop ORDER BY n', 'visits'),
  ],
);

test.run();
