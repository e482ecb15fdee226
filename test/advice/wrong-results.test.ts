// Which of these go wrong is taken from the plans of Flink 2.2.1.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { environment } from '../helpers/environment.ts';
import { examplesFor } from './examples.ts';
import { CHANGES, connector, UPSERT_SINK } from './schema.ts';

const filtering = (mode: string) => connector(`'changelog-mode' = '${mode}', 'filterable-fields' = 'id;size;name'`);
const PARCEL = 'id INT PRIMARY KEY NOT ENFORCED, size INT, depot INT, name STRING';
const TIMED = 'ts TIMESTAMP(3), WATERMARK FOR ts AS ts';

const env = environment(
  `
  CREATE TABLE parcels (${PARCEL}, pt AS PROCTIME()) ${CHANGES};
  CREATE TABLE timed (${PARCEL}, ${TIMED}) ${filtering('I,UB,UA,D')};
  CREATE TABLE retracted (${PARCEL}) ${filtering('I,UB,UA,D')};
  CREATE TABLE upserted (${PARCEL}) ${filtering('I,UA,D')};
  CREATE TABLE appended (${PARCEL}) ${filtering('I')};
  CREATE TABLE filed (${PARCEL}) WITH ('connector' = 'filesystem', 'path' = 'p', 'format' = 'debezium-json');
  CREATE TABLE slots (id INT PRIMARY KEY NOT ENFORCED, room INT) ${connector()};
  CREATE TABLE scans (id INT, size INT, ${TIMED}, pt AS PROCTIME()) ${connector()};
  CREATE TABLE fitting (id INT PRIMARY KEY NOT ENFORCED, size INT) ${UPSERT_SINK};
  CREATE TABLE printed (id INT, size INT) WITH ('connector' = 'print');
  CREATE VIEW latest AS SELECT id, size, ts
    FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY id ORDER BY ts DESC) AS n FROM scans) WHERE n = 1;
  CREATE VIEW visits AS SELECT * FROM SESSION(TABLE scans PARTITION BY id, DESCRIPTOR(ts), INTERVAL '1' MINUTE)`,
  'streaming',
);
const examples = examplesFor(env);

const warning = (sql: string, at: string, says: RegExp, ...edits: (readonly [string, string])[]) =>
  ({ sql, at, says, edits, kind: 'WARNING' }) as const;
const hidden = (condition: string) => [condition, `IF(${condition}, TRUE, FALSE)`] as const;

const INTO = 'INSERT INTO fitting SELECT p.id, p.size FROM';
const SLOTS = 'slots FOR SYSTEM_TIME AS OF p.pt AS s';
const lookUp = (condition: string, from = 'parcels') => `${INTO} ${from} p JOIN ${SLOTS} ON ${condition}`;
const COUNTS = '(SELECT id, CAST(COUNT(*) AS INT) AS size, COUNT(*) AS n, PROCTIME() AS pt FROM scans GROUP BY id)';

/** A lookup with both forms of its fix. */
function badLookup(condition: string, column: string, from = 'parcels') {
  const sql = lookUp(condition, from);
  const left = sql.replace(' JOIN', ' LEFT JOIN').replace(' WHERE', ' AND');
  const says = new RegExp(`update to \\(${column}\\).* stays in 'fitting'.*IF\\(\`s\`.\`id\` IS NULL, FALSE, TRUE\\)`);
  return warning(sql, 'JOIN', says, [sql, left], [sql, `${left} WHERE IF(s.id IS NULL, FALSE, TRUE)`]);
}

const versioned = (condition: string) => `${INTO} timed p JOIN latest FOR SYSTEM_TIME AS OF p.ts AS v ON ${condition}`;

examples(
  'stale-row',
  [
    badLookup('p.id = s.id WHERE size < room', 'size'),
    badLookup('p.id = s.id AND size = room', 'size'),
    badLookup('p.id = s.id WHERE size IS NOT NULL AND size < room', 'size'),
    badLookup('p.depot = s.id', 'depot'),
    badLookup('p.depot + 1 = s.id', 'depot'),
    badLookup('p.id = s.id AND n < room', 'n', COUNTS),
    warning(`${INTO} parcels p LEFT JOIN ${SLOTS} ON p.id = s.id WHERE size < room`, 'LEFT JOIN', /\(size\)/, [
      'WHERE',
      'AND',
    ]),
    warning(versioned('p.id = v.id AND p.size < v.size'), 'JOIN', /\(size\)/, [' JOIN', ' LEFT JOIN']),
    warning(versioned('p.id = v.id AND v.size > 1'), 'JOIN', /\(ts\)/, [' JOIN', ' LEFT JOIN']),
    warning(
      `${INTO} parcels p JOIN parcels q ON p.id = q.id AND p.size < q.depot LEFT JOIN slots s ON p.id = s.id`,
      'JOIN parcels q',
      /\(size, depot\)/,
      [' AND p.size < q.depot', ''],
    ),
  ],
  [
    lookUp('p.id = s.id'),
    lookUp('p.id + 1 = s.id AND p.id < room'),
    lookUp('p.id = s.id WHERE room > 1'),
    lookUp('p.id = s.id WHERE size > 1 AND size < room'),
    lookUp('p.id = s.id WHERE 10 / size > 1'),
    lookUp('p.id = s.id WHERE (size = 1 AND room = 1) OR (size = 2 AND room = 2)'),
    lookUp('p.depot = s.id WHERE s.id > 5'),
    lookUp('p.depot = s.room'),
    lookUp('p.id = s.id JOIN slots FOR SYSTEM_TIME AS OF p.pt AS t ON s.room = t.id'),
    lookUp('p.id = s.id AND size < room', 'scans'),
    lookUp('p.id = s.id AND n > room', COUNTS),
    lookUp('p.id = s.id AND size < room').replace('fitting', 'printed'),
    lookUp('p.id = s.id AND size < room').replace('INSERT INTO fitting', ''),
    versioned('p.id = v.id'),
    versioned('p.id = v.id WHERE p.size < v.size'),
    `${INTO} parcels p LEFT JOIN slots s ON p.id = s.id AND size < room`,
  ],
);

const pushed = (sql: string, condition: string, says = /test of \(size\) into the source/) =>
  warning(sql.replace('?', condition), condition, says, hidden(condition));

examples(
  'stale-row',
  [
    pushed(`${INTO} retracted p WHERE ?`, 'size < 5', /source of 'retracted'.* stays in 'fitting'/),
    pushed(`${INTO} retracted p WHERE ? AND MOD(id, 2) = 0`, 'size <> 5'),
    pushed(`${INTO} retracted p WHERE ?`, 'size BETWEEN 1 AND 5'),
    pushed(`${INTO} retracted p WHERE ?`, 'size NOT IN (1, 5)'),
    pushed(`${INTO} retracted p WHERE ?`, "UPPER(name) = 'A'", /\(name\)/),
    pushed(`${INTO} retracted p WHERE size IS NOT NULL AND ?`, 'size < id'),
    pushed(`${INTO} parcels p JOIN (SELECT id FROM retracted WHERE ?) r ON p.id = r.id`, 'size < 5'),
    pushed(`${INTO} upserted p WHERE ?`, 'size < 5'),
    pushed(`${INTO} upserted p WHERE depot > 1 AND ?`, 'size < 5'),
    pushed('SELECT COUNT(*) FROM upserted WHERE ?', 'size < 5', /stays in the result/),
    pushed('SELECT * FROM upserted WHERE ? UNION ALL SELECT * FROM upserted WHERE depot > 1', 'size < 5'),
    pushed("SET 'table.exec.source.cdc-events-duplicate' = 'true'; SELECT * FROM retracted WHERE ?", 'size < 5'),
  ],
  [
    `${INTO} retracted p WHERE id < 5`,
    `${INTO} retracted p WHERE size < 5 AND depot > 1`,
    `${INTO} retracted p WHERE size < 5 OR id > 1`,
    `${INTO} retracted p WHERE size + 1 < 5`,
    `${INTO} retracted p WHERE size IS DISTINCT FROM 5`,
    `${INTO} upserted p WHERE id < 5 AND depot > 1`,
    `${INTO} appended p WHERE size < 5`,
    `${INTO} timed p WHERE size < 5`,
    `${INTO} filed p WHERE size < 5`,
    'INSERT INTO printed SELECT id, size FROM retracted WHERE size < 5',
    'INSERT INTO fitting SELECT depot, MAX(size) FROM retracted WHERE size < 5 GROUP BY depot',
    'SELECT * FROM retracted WHERE size < 5',
  ],
);

const asOf = (condition: string, versions = 'latest', join = 'JOIN') =>
  `SELECT s.id FROM scans s ${join} ${versions} FOR SYSTEM_TIME AS OF s.ts AS v ON s.id = v.id AND ${condition}`;
const SPLIT = /equates \(size\), outside the key.*from ON to WHERE/;

examples(
  'wrong-version',
  [
    ...['s.size = v.size', 's.size = v.size + 1', '10 / s.size = v.size', 's.size IS NOT DISTINCT FROM v.size'].map(
      (equality) => warning(asOf(equality), equality, SPLIT, [' AND', ' WHERE'], hidden(equality)),
    ),
    warning(asOf('s.id = v.size', 'timed'), 's.id = v.size', SPLIT, [' AND', ' WHERE']),
    warning(asOf('(s.size = v.size OR s.size IS NULL AND v.size IS NULL)'), 's.size =', SPLIT, [' AND', ' WHERE']),
    warning(
      asOf('s.size = v.size', 'latest', 'LEFT JOIN'),
      's.size',
      /outdated one\. write it as IF/,
      hidden('s.size = v.size'),
    ),
    warning(
      `CREATE VIEW bulky AS SELECT * FROM latest WHERE size > 5; ${asOf('TRUE', 'bulky')}`,
      'JOIN',
      /versions of this temporal join are filtered/,
      [asOf('TRUE', 'bulky'), asOf('v.size > 5')],
    ),
  ],
  [
    ...['v.size = 5', 's.size = 5', 's.size < v.size', 's.size = v.id + 1', 's.size = v.id', 's.ts = v.ts'].map(
      (condition) => asOf(condition),
    ),
    `CREATE VIEW first_few AS SELECT * FROM latest WHERE id < 5; ${asOf('TRUE', 'first_few')}`,
  ],
);

const WINDOW = 'window_start, window_end';
const perVisit = (condition: string, keys = `id, ${WINDOW}`, from = 'visits') =>
  `SELECT COUNT(*) FROM ${from} WHERE ${condition} GROUP BY ${keys}`;

function earlyFilter(condition: string, keys = `id, ${WINDOW}`, from = 'visits') {
  const sql = perVisit(condition, keys, from);
  const count = `COUNT(*) FILTER (WHERE ${condition})`;
  const fixed = `SELECT ${count} FROM ${from} GROUP BY ${keys} HAVING ${count} > 0`;
  return warning(sql, condition.slice(0, 4), /before SESSION has cut them/, [sql, fixed]);
}

const sessionsOf = (table: string, time = 'ts') => `SESSION(${table}, DESCRIPTOR(${time}), INTERVAL '1' MINUTE)`;
const ROLLED_UP = `SELECT COUNT(*) FROM visits GROUP BY ${WINDOW}, ROLLUP (id)`;

examples(
  'wrong-session',
  [
    earlyFilter('size > 3'),
    earlyFilter('id > 3 OR size > 3'),
    earlyFilter('RAND() > 0.5'),
    earlyFilter('size > 3', `id, ${WINDOW}, ROLLUP (size)`),
    earlyFilter('id > 3', WINDOW, sessionsOf('TABLE scans')),
    earlyFilter('size > 3', `id, ${WINDOW}`, sessionsOf('TABLE scans PARTITION BY id', 'pt')),
    earlyFilter('twice > 3', `id, ${WINDOW}`, '(SELECT *, size * 2 AS twice FROM visits)'),
    warning(ROLLED_UP, 'SESSION', /run together/, [
      ROLLED_UP,
      `${perVisit('TRUE')} UNION ALL ${perVisit('TRUE', WINDOW)}`,
    ]),
  ],
  [
    'SELECT * FROM visits WHERE size > 3',
    perVisit('id > 3'),
    perVisit('id = 3 AND size > 3'),
    perVisit('size > 3', WINDOW),
    perVisit("size > 3 AND window_start > TIMESTAMP '2024-01-01 00:00:00'"),
    perVisit('id > 3', `id, ${WINDOW}, ROLLUP (size)`),
    perVisit('size > 3', `GROUPING SETS ((id, ${WINDOW}), (id))`),
    perVisit('TRUE', `id, ${WINDOW}`, sessionsOf('(SELECT * FROM scans WHERE size > 3) PARTITION BY id')),
    perVisit('odd = 1', `id, ${WINDOW}`, sessionsOf('(SELECT *, MOD(id, 2) AS odd FROM scans) PARTITION BY id')),
    perVisit('size > 3', `id, ${WINDOW}`, "TUMBLE(TABLE scans, DESCRIPTOR(ts), INTERVAL '1' MINUTE)"),
    perVisit('size > 3', "id, SESSION(ts, INTERVAL '1' MINUTE)", 'scans'),
  ],
);

const firstBy = (order: string, from = 'scans', bound = '= 1') =>
  `SELECT id, size FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY id ORDER BY ${order}) AS n FROM ${from}) WHERE n ${bound}`;
const lateral = (value: string) =>
  `SELECT s.id, n FROM scans s, LATERAL (SELECT ${value} AS n FROM slots WHERE slots.id = s.id) x`;
const AS_LEFT_JOIN = [/, LATERAL (.*)/, ' LEFT JOIN LATERAL $1 ON TRUE'] as const;
const SPLITTING = "SET 'table.optimizer.distinct-agg.split.enabled' = 'true';";
const BATCHES = ['enabled=true', 'allow-latency=1 s', 'size=100']
  .map((pair) => `SET 'table.exec.mini-batch.${pair.replace('=', "' = '")}';`)
  .join('');
const SESSION_ROWS = `SELECT id, size FROM ${sessionsOf('TABLE timed PARTITION BY id')}`;

examples(
  'wrong-rows',
  [
    warning(
      firstBy('size'),
      'ROW_NUMBER',
      /insert-only/,
      ['BY size', 'BY -size DESC'],
      ['SELECT', `${BATCHES} SELECT`],
    ),
    warning(firstBy('size DESC, ts'), 'ROW_NUMBER', /insert-only/, [', ts)', ')']),
    warning(lateral('COUNT(*)'), ', LATERAL', /loses the rows/, AS_LEFT_JOIN),
    warning(lateral('MAX(room) + 1'), ', LATERAL', /loses the rows/, AS_LEFT_JOIN),
    warning(
      `${SPLITTING} SELECT COUNT(DISTINCT size), LAST_VALUE(size) FROM scans GROUP BY id`,
      'SELECT COUNT',
      /LAST_VALUE of the buckets/,
      ["'true'", "'false'"],
    ),
    warning(SESSION_ROWS, 'SESSION', /drops the old row/, ['SELECT', 'INSERT INTO printed SELECT']),
  ],
  [
    firstBy('ts'),
    firstBy('size', 'scans', '<= 2'),
    firstBy('size', 'retracted'),
    `${lateral('MAX(room)')} WHERE n > 0`,
    'SELECT id, (SELECT COUNT(*) FROM slots WHERE slots.id = s.id) FROM scans s',
    `${SPLITTING} SELECT COUNT(size), LAST_VALUE(size) FROM scans GROUP BY id`,
    'SELECT * FROM visits',
  ],
);

test('the warnings need no setting, in EXPLAIN or in a check', async () => {
  const statements = {
    'stale-row': lookUp('p.depot = s.id'),
    'wrong-version': asOf('s.size = v.size'),
    'wrong-session': perVisit('size > 3'),
  };
  for (const [code, sql] of Object.entries(statements)) {
    const [{ severity, code: found, column }] = (await env)
      .checkScript(sql)
      .filter((each) => each.severity !== 'advice');
    assert.equal([severity, found], ['warning', code]);
    assert.match((await env).explainSql(sql, 'PLAN_ADVICE'), new RegExp(`WARNING.*\n  ${code} at 1:${column}, fix: `));
  }
});

test('each INSERT that shares a sink is warned of', async () => {
  const inserts = ['size < 5', 'id = 7', 'size > 9'].map((condition) => `${INTO} retracted p WHERE ${condition};`);
  const { advice } = (await env).planSql(`STATEMENT SET BEGIN\n${inserts.join('\n')}\nEND`);
  assert.equal(
    advice.map(({ code, line }) => `${code} ${line}`),
    ['stale-row 2', 'stale-row 4'],
  );
});

test.run();
