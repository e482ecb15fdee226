import { test } from 'uvu';
import { examplesFor, SETTINGS } from './examples.ts';
import { CHANGES, streams, UPSERT_SINK } from './schema.ts';

const examples = examplesFor(streams);

const PER_CUSTOMER = 'SELECT customer, COUNT(*) FROM clicks GROUP BY customer';
const JOIN = 'SELECT page, name FROM clicks k JOIN customers c ON k.customer = c.customer';
const top = (over: string, from: string, n = 3) =>
  `SELECT * FROM (SELECT *, ROW_NUMBER() OVER (${over}) AS n FROM ${from}) WHERE n <= ${n}`;

examples(
  'two-phase-aggregation',
  [
    { sql: PER_CUSTOMER, at: 'SELECT', says: /mini-batch.enabled/, run: SETTINGS },
    {
      sql: `SET 'table.optimizer.agg-phase-strategy' = 'ONE_PHASE'; ${PER_CUSTOMER}`,
      at: 'SELECT',
      says: /'AUTO'/,
      run: SETTINGS,
    },
  ],
  ['SELECT customer, FIRST_VALUE(page) FROM clicks GROUP BY customer'],
);

examples(
  'unbounded-state',
  [
    {
      sql: PER_CUSTOMER,
      at: 'SELECT',
      says: /a row for each \(customer\), and nothing expires\. if/,
      run: SETTINGS,
      edits: [['SELECT', "SELECT /*+ STATE_TTL('clicks' = '1 d') */"]],
    },
    {
      sql: PER_CUSTOMER.replace('clicks', 'counted'),
      at: 'SELECT',
      says: /about 2,000,000 rows and 24 MB/,
      run: SETTINGS,
    },
    { sql: 'SELECT COUNT(DISTINCT page) FROM clicks', at: 'SELECT', says: /every value of \(page\)/, run: SETTINGS },
    { sql: 'SELECT MAX(city) FROM customers', at: 'SELECT', says: /every value of \(city\)/, run: SETTINGS },
    {
      sql: JOIN,
      at: 'JOIN',
      says: /every row of both inputs/,
      run: SETTINGS,
      edits: [['SELECT', "SELECT /*+ STATE_TTL('k' = '1 d', 'c' = '7 d') */"]],
    },
    {
      sql: JOIN.replace('SELECT', "SELECT /*+ STATE_TTL('k' = '1 d') */"),
      at: 'JOIN',
      says: /every row of its right input/,
      run: SETTINGS,
    },
    {
      sql: `SET 'table.exec.state.ttl' = '1 h'; ${JOIN.replace('SELECT', "SELECT /*+ STATE_TTL('k' = '0') */")}`,
      at: 'JOIN',
      says: /its left input/,
      edits: [["'0'", "'1 d'"]],
    },
    {
      sql: top('PARTITION BY customer ORDER BY page', 'clicks'),
      at: 'ROW_NUMBER',
      says: /up to 3 rows for each \(customer\)/,
      run: SETTINGS,
    },
    { sql: top('ORDER BY city', 'customers'), at: 'ROW_NUMBER', says: /top-N keeps every row/, run: SETTINGS },
  ],
  [
    PER_CUSTOMER.replace('clicks', 'history'),
    'SELECT COUNT(*), MAX(page) FROM clicks',
    'SELECT paid, COUNT(*) FROM orders GROUP BY paid',
    top('ORDER BY page', 'clicks'),
    `${JOIN} LIMIT 0`,
  ],
);

const SHUFFLED = 'INSERT INTO keyed SELECT customer, t.name FROM customers c JOIN cities t ON c.city = t.city';
const ON_KEY = ['c.city =', 'c.customer ='] as const;

examples(
  'upsert-key-mismatch',
  [
    {
      sql: SHUFFLED,
      at: 'JOIN',
      says: /no upsert key: the join shuffles rows by \(city\).*materializer/,
      edits: [ON_KEY],
    },
    {
      sql: `SET 'table.exec.sink.upsert-materialize' = 'NONE'; ${SHUFFLED}`,
      kind: 'WARNING',
      at: 'JOIN',
      says: /out of order/,
      edits: [ON_KEY],
    },
    {
      sql: `CREATE TABLE o (k INT, s STRING, PRIMARY KEY (k) NOT ENFORCED) ${UPSERT_SINK}; INSERT INTO o SELECT MAX(customer), page FROM clicks GROUP BY page`,
      at: 'SELECT',
      says: /key \(k\), but the query has the upsert key \(s\).*PRIMARY KEY \(`s`\)/,
      edits: [['KEY (k)', 'KEY (`s`)']],
    },
    {
      sql: 'INSERT INTO keyed SELECT MOD(customer, 10), name FROM customers',
      at: 'MOD',
      says: /computed by MOD/,
      edits: [['MOD(customer, 10)', 'customer']],
    },
    {
      sql: 'INSERT INTO keyed SELECT city, name FROM customers',
      at: 'customers',
      says: /'customers' is keyed by \(customer\)/,
      edits: [['city, name FROM customers', 'city, MAX(name) FROM customers GROUP BY city']],
    },
    {
      sql: `CREATE TABLE c (k INT, s STRING) ${CHANGES}; INSERT INTO keyed SELECT * FROM c`,
      at: 'c',
      says: /'c' has no key/,
      edits: [['k INT', 'k INT PRIMARY KEY NOT ENFORCED']],
    },
    {
      sql: 'INSERT INTO keyed SELECT k, s FROM (SELECT customer k, name s FROM customers UNION ALL SELECT * FROM cities) u',
      at: 'SELECT customer',
      says: /UNION ALL may give several rows/,
      edits: [
        [
          'k, s FROM (SELECT customer k, name s FROM customers UNION ALL SELECT * FROM cities) u',
          'k, MAX(s) FROM (SELECT customer k, name s FROM customers UNION ALL SELECT * FROM cities) GROUP BY k',
        ],
      ],
    },
  ],
  [
    'INSERT INTO keyed SELECT * FROM clicks',
    SHUFFLED.replace('keyed', 'printed'),
    "SET 'table.exec.sink.upsert-materialize' = 'FORCE'; INSERT INTO keyed SELECT * FROM cities",
  ],
);

const upsertTopic = "'connector' = 'upsert-kafka', 'key.format' = 'json', 'value.format' = 'json'";

examples(
  'changelog-normalize',
  [
    {
      sql: `CREATE TABLE u (k INT PRIMARY KEY NOT ENFORCED, v INT) WITH (${upsertTopic}, 'topic' = 'u', 'properties.bootstrap.servers' = 'b'); SELECT SUM(v) FROM u`,
      at: 'u',
      says: /by \(k\).*to give the aggregation the old row/,
      edits: [
        [upsertTopic, "'connector' = 'kafka', 'format' = 'debezium-json', 'scan.startup.mode' = 'earliest-offset'"],
      ],
    },
    {
      sql: "INSERT INTO keyed SELECT item, 'low' FROM stock WHERE amount < 5",
      at: 'stock',
      says: /rows that leave the filter/,
      edits: [[' WHERE amount < 5', '']],
    },
    {
      sql: "SET 'table.exec.source.cdc-events-duplicate' = 'true'; SELECT * FROM cities",
      at: 'cities',
      says: /repeated changes/,
      run: SETTINGS,
    },
  ],
  ['SELECT COUNT(*) FROM cities'],
);

examples(
  'single-task',
  [
    { sql: 'SELECT COUNT(*) FROM clicks', at: 'SELECT', says: /aggregation has no key/, run: SETTINGS },
    {
      sql: top('ORDER BY page', 'clicks'),
      at: 'ROW_NUMBER',
      says: /top-N has no key/,
      edits: [
        ['ORDER BY', 'PARTITION BY customer ORDER BY'],
        [
          'FROM clicks',
          `FROM (${top('PARTITION BY MOD(customer, 64) ORDER BY page', 'clicks').replace('*', 'customer, page')})`,
        ],
      ],
    },
  ],
  [PER_CUSTOMER, 'SELECT * FROM clicks LIMIT 5'],
);

examples(
  'cross-product',
  [
    {
      sql: 'SELECT page, name FROM clicks k CROSS JOIN customers c',
      at: 'CROSS',
      says: /no condition/,
      edits: [['customers c', 'customers c WHERE k.customer = c.customer']],
    },
  ],
  ['SELECT * FROM clicks WHERE customer > (SELECT AVG(city) FROM cities)'],
);

examples(
  'unknown-connector',
  [
    {
      sql: "CREATE TABLE d (a INT) WITH ('connector' = 'datagne'); SELECT * FROM d UNION ALL SELECT * FROM d",
      kind: 'WARNING',
      at: 'd',
      says: /did you mean 'datagen'.*assumed/,
      edits: [['datagne', 'datagen']],
    },
    {
      sql: "CREATE TABLE d (a INT) WITH ('connector' = 'lake'); INSERT INTO d VALUES (1)",
      kind: 'WARNING',
      at: 'd',
      says: /-unknown-connector/,
      edits: [['; INSERT', "; SET 'scoria.advice.analyzers' = '-unknown-connector'; INSERT"]],
    },
  ],
  ["CREATE TABLE d (a INT) WITH ('connector' = 'lake'); SELECT * FROM clicks"],
);

examples(
  'non-deterministic-update',
  [
    {
      sql: 'INSERT INTO printed SELECT city, UUID() FROM cities',
      kind: 'WARNING',
      at: 'UUID',
      says: /function: UUID/,
      edits: [
        ['printed', 'keyed'],
        ['UUID()', 'MD5(name)'],
      ],
    },
    {
      sql: 'INSERT INTO printed SELECT * FROM cities WHERE city > RAND()',
      kind: 'WARNING',
      at: 'RAND',
      says: /in condition/,
      edits: [['RAND()', '0']],
    },
  ],
  ['INSERT INTO printed SELECT customer, UUID() FROM clicks'],
);

const PLACED =
  'INSERT INTO keyed SELECT city, CAST(n AS STRING) FROM (SELECT *, ROW_NUMBER() OVER (ORDER BY name) AS n FROM cities) WHERE n <= 3';
const MATCHED =
  'INSERT INTO keyed SELECT customer, t.name FROM customers c JOIN cities t ON c.customer = t.city AND c.name > t.name';

examples(
  'stale-row',
  [
    {
      sql: PLACED,
      kind: 'WARNING',
      at: 'ROW_NUMBER',
      says: /not keyed by the place/,
      edits: [
        ['CAST(n AS STRING)', 'name'],
        [
          PLACED,
          `CREATE TABLE o (k INT, n BIGINT PRIMARY KEY NOT ENFORCED) ${UPSERT_SINK}; ${PLACED.replace('keyed', 'o').replace('CAST(n AS STRING)', 'n')}`,
        ],
      ],
    },
    {
      sql: MATCHED,
      kind: 'WARNING',
      at: 'JOIN',
      says: /An update to \(name/,
      edits: [
        [MATCHED, MATCHED.replace(' AND c.name > t.name', '').replace('t.name', 'CAST(c.name > t.name AS STRING)')],
      ],
    },
  ],
  [
    PLACED.replace('keyed', 'printed'),
    MATCHED.replace('keyed', 'printed'),
    MATCHED.replace('c.customer =', 'c.city ='),
  ],
);

test.run();
