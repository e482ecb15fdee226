// Each case is an expression, its value as text, and its declared type where that is of interest.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { environment, errorOf, rowsOf } from '../../helpers/environment.ts';

const NULL_INT = 'CAST(NULL AS INT)';
const LARGEST = `CAST('${'9'.repeat(38)}' AS DECIMAL(38, 0))`;

const CASES: Record<string, [string, string | null, string?][]> = {
  arithmetic: [
    ['2147483647 + 1', '-2147483648', 'INT NOT NULL'],
    ['9223372036854775807 + 1', '-9223372036854775808'],
    ['CAST(127 AS TINYINT) + CAST(1 AS TINYINT)', '-128', 'TINYINT NOT NULL'],
    ['-7 / 2', '-3'],
    ['MOD(-7, 2)', '-1'],
    ['MOD(1000, CAST(7 AS TINYINT))', '6', 'TINYINT NOT NULL'],
    ['2.0 / 3', '0.666666666667', 'DECIMAL(13, 12) NOT NULL'],
    ['1.25 * 1.5', '1.875', 'DECIMAL(6, 3) NOT NULL'],
    ['CAST(1 AS DECIMAL(38, 10)) / 3', '0.3333333333', 'DECIMAL(38, 10) NOT NULL'],
    ['-7.5 % 2', '-1.5'],
    [`${LARGEST} + 1`, null],
    ['CAST(1.1 AS FLOAT) * 3', '3.3000002', 'FLOAT NOT NULL'],
    ['1e7 * 1', '1.0E7'],
    ['1e0 / 0', 'Infinity'],
  ],
  logic: [
    [`1 IN (2, ${NULL_INT})`, null],
    [`1 IN (${NULL_INT}, 1)`, 'TRUE'],
    [`${NULL_INT} IS NOT DISTINCT FROM ${NULL_INT}`, 'TRUE', 'BOOLEAN NOT NULL'],
    [`${NULL_INT} > 1 OR TRUE`, 'TRUE'],
    [`${LARGEST} > 0.5`, 'TRUE'],
    ["DATE '2020-01-02' = '2020-1-2'", 'TRUE'],
    ["'a ' = 'a'", 'FALSE'],
    ['CASE WHEN TRUE THEN 1 ELSE 2.5 END', '1.0', 'DECIMAL(11, 1) NOT NULL'],
    ['CASE WHEN FALSE THEN 1 / 0 ELSE 2 END', '2'],
    ['NULLIF(1, 1.0)', null, 'INT'],
    [`GREATEST(1, ${NULL_INT})`, null],
    ['LEAST(1, 2.5)', '1.0'],
    ["IF(1 > 2, 'a', 'bc')", 'bc', 'VARCHAR(2) NOT NULL'],
  ],
  casts: [
    ['CAST(-2.7 AS INT)', '-2'],
    ['CAST(1e20 AS INT)', '2147483647'],
    ['CAST(301 AS TINYINT)', '45'],
    ['CAST(1.255 AS DECIMAL(4, 2))', '1.26'],
    ['CAST(124.456 AS DECIMAL(4, 2))', null],
    ["CAST(' 1.9 ' AS INT)", '1'],
    ["TRY_CAST('300' AS TINYINT)", null],
    ["TRY_CAST('2020-02-30' AS DATE)", null],
    ["CAST('abc' AS CHAR(5)) || 'x'", 'abc  x', 'CHAR(6) NOT NULL'],
    ['CAST(12345 AS VARCHAR(2))', '12'],
    ["CAST('2020-01-02 03:04:05.6789' AS TIMESTAMP(3))", '2020-01-02 03:04:05.678'],
    ["CAST(TIMESTAMP '1969-12-31 23:00:00' AS DATE)", '1969-12-31'],
    ["MAP['b', ARRAY[1, NULL], 'a', ARRAY[2]]", '{a=[2], b=[1, NULL]}'],
    ["INTERVAL '26' HOUR", '+1 02:00:00.000'],
  ],
  mathematics: [
    ['ROUND(-2.5e0)', '-3.0'],
    ['ROUND(1.005e0, 2)', '1.01'],
    ['ROUND(155, -1)', '160'],
    ['ROUND(9.995, 2)', '10.00', 'DECIMAL(4, 2) NOT NULL'],
    ['TRUNCATE(12.345, 2)', '12.34'],
    ['FLOOR(-1.5)', '-2', 'DECIMAL(2, 0) NOT NULL'],
    ['SIGN(-1.50)', '-1.00'],
    ['LOG(2, 8)', '3.0'],
    ['HEX(-1)', 'FFFFFFFFFFFFFFFF'],
    ["HASH_CODE('hello world')", '1794106052'],
  ],
  strings: [
    ["PRINTF('%s-%5d|%-5d|%05d|%+d|%,d', 'a', 7, 7, -7, 7, 1234567)", 'a-    7|7    |-0007|+7|1,234,567', 'STRING'],
    [
      "PRINTF('%x %X %o %% %b %S %.2s %2$s %c', 255, -1, 8, TRUE, 'abc', 'abc', 65)",
      'ff FFFFFFFF 10 % true ABC ab -1 A',
    ],
    ["PRINTF('%.1f %.0f %.2f %(d % d', 0.25e0, 2.5e0, 1.005e0, -3, 3)", '0.3 3 1.01 (3)  3'],
    ["PRINTF('%,.1f %e %.1e %f', 12345.65, 0.00125e0, 9.99e0, 1e7)", '12,345.7 1.250000e-03 1.0e+01 10000000.000000'],
    [`PRINTF('%d %b %5s', ${NULL_INT}, ${NULL_INT}, ${NULL_INT})`, 'null false  null'],
    ["PRINTF('%d', 'a')", null],
    ["PRINTF('%s')", null],
    ['TYPEOF(ARRAY[1.5])', 'ARRAY<DECIMAL(2, 1) NOT NULL> NOT NULL', 'STRING'],
    ['TYPEOF(NULL)', 'NULL'],
    ['TYPEOF(CAST(NULL AS ROW<`STRING` STRING>), TRUE)', 'ROW<`STRING` VARCHAR(2147483647)>'],
    ['CURRENT_DATABASE()', 'default_database', 'STRING NOT NULL'],
    ["CHAR_LENGTH('a😀')", '2'],
    ["SUBSTRING('abcde', 0, 2)", 'ab', 'VARCHAR(5)'],
    ["SUBSTRING('abcde', -2)", 'de'],
    ["SUBSTRING('abcde', 2, -1)", null],
    ["TRIM(LEADING 'ab' FROM 'abac')", 'c'],
    ["OVERLAY('abcdef' PLACING 'X' FROM 2 FOR 3)", 'aXef'],
    ["POSITION('b' IN 'abcb' FROM 3)", '4'],
    ["INSTR('abcb', 'b', -1, 2)", '2'],
    ["REPLACE('aa', 'a', '$&')", '$&$&'],
    ["REPEAT('ab', 2)", 'abab'],
    ["LPAD('ab', 5, 'xy')", 'xyxab'],
    ["CONCAT_WS('-', 'a', CAST(NULL AS STRING), '')", 'a-'],
    ["INITCAP('aB c_d')", 'Ab C_D'],
    ["SPLIT_INDEX('a,b', ',', 2)", null],
    ["STR_TO_MAP('a=1,b')", '{a=1, b=NULL}'],
    ["STR_TO_MAP('aa=1;b=2,c=3', '(;)|(,)', '=')", '{aa=1, b=2, c=3}'],
    ["'a_' LIKE 'a!_' ESCAPE '!'", 'TRUE'],
    [`'${'a'.repeat(200)}' LIKE '${'%a'.repeat(40)}%b'`, 'FALSE'],
    ["'ab' SIMILAR TO '(a|c)[a-c]+'", 'TRUE'],
    ["REGEXP('ABC', '(?i)b')", 'TRUE'],
    ["REGEXP_SUBSTR('ab1', '[0-9]') || REGEXP_SUBSTR('2ab', '[0-9]')", '12'],
    ["REGEXP_EXTRACT('k=v&c=9', '(&|^)c=([^&]*)', 2)", '9'],
    ["REGEXP_REPLACE('a', '(', 'x')", null],
    ["REGEXP_REPLACE('a-1é!', '[\\p{Alpha}\\p{Punct}]', '#')", '##1é#'],
    ["REGEXP_REPLACE('abc-_', '[a-z&&[^b]]|[\\w-]_', '#')", '#b##'],
    ["REGEXP_REPLACE('é@😀', '\\p{L}\\@.', '#')", '#'],
    ["REGEXP_REPLACE('a,b,c', '(?:[^,],)+', '#')", '#c'],
    ["REGEXP('\u00a0', '\\s')", 'FALSE'],
    ["REGEXP('12\n', '^\\d+$')", 'TRUE'],
    ["REGEXP_REPLACE('a\r\nb\n', '(?m)^', '#')", '#a\r\n#b\n'],
    ["REGEXP('É', '(?iu)é')", 'TRUE'],
    ["URL_DECODE(URL_ENCODE('a b&é='))", 'a b&é='],
    ["PARSE_URL('http://u@h.org:80/p?a=1&b=2#r', 'QUERY', 'b')", '2'],
    ["FROM_BASE64(TO_BASE64('é'))", 'é'],
    ["MD5('a')", '0cc175b9c0f1b6a831c399e269772661', 'CHAR(32) NOT NULL'],
  ],
  times: [
    ["DATE '2024-01-31' + INTERVAL '1' MONTH", '2024-02-29'],
    ["DATE '2024-01-31' - INTERVAL '1' HOUR", '2024-01-31'],
    ["TIME '23:00:00' + INTERVAL '2' HOUR", '01:00:00'],
    ["DAYOFWEEK(DATE '2024-03-03')", '1', 'BIGINT NOT NULL'],
    ["EXTRACT(WEEK FROM DATE '2021-01-03')", '53'],
    ["EXTRACT(DAY FROM INTERVAL '50' HOUR)", '2'],
    ["FLOOR(DATE '2024-03-06' TO WEEK)", '2024-03-03'],
    ["CEIL(TIMESTAMP '2024-03-01 01:00:01' TO DAY)", '2024-03-02 00:00:00'],
    ["TIMESTAMPADD(HOUR, 5, DATE '2024-01-01')", '2024-01-01 05:00:00.000000'],
    ["TIMESTAMPDIFF(MONTH, DATE '2024-01-31', DATE '2024-02-29')", '1'],
    ["TIMESTAMPDIFF(MONTH, DATE '2024-03-15', DATE '2024-01-20')", '-1'],
    [
      "DATE_FORMAT(TIMESTAMP '2024-03-03 13:02:03.456', 'yy/M/d h:mm a EEE MMMM ''at'' SS')",
      '24/3/3 1:02 PM Sun March at 45',
    ],
    ["TO_TIMESTAMP('20240303', 'yyyyMMdd')", '2024-03-03 00:00:00.000'],
    ["TO_DATE('x')", null],
    ["UNIX_TIMESTAMP('1970-01-01 08:00:01 +0800', 'yyyy-MM-dd HH:mm:ss X')", '1'],
    ["CONVERT_TZ('2024-07-01 00:00:00', 'UTC', 'America/New_York')", '2024-06-30 20:00:00'],
    ["CONVERT_TZ('2024-03-10 02:30:00', 'America/New_York', 'UTC')", '2024-03-10 07:30:00'],
  ],
  collections: [
    ['ARRAY[1, 2][3]', null],
    ["MAP['a', 1, 'a', 2]['a']", '2'],
    ['MAP[1, 2, 3, 4] = MAP[3, 4, 1, 2]', 'TRUE'],
    ['ARRAY[1, 2.5]', '[1.0, 2.5]', 'ARRAY<DECIMAL(11, 1) NOT NULL> NOT NULL'],
    ['ARRAY_SLICE(ARRAY[1, 2, 3, 4], 2, -2)', '[2, 3]'],
    ['ARRAY_SORT(ARRAY[2, NULL, 1], FALSE)', '[2, 1, NULL]'],
    ['ARRAY_EXCEPT(ARRAY[1, 1, 2, 2], ARRAY[1])', '[2]'],
    ["ARRAY_JOIN(ARRAY['a', NULL], '-', '?')", 'a-?'],
  ],
  json: [
    ["JSON_ARRAY(JSON('[1, 2]'), '[3]')", '[[1,2],"[3]"]'],
    ["'[]' IS JSON SCALAR", 'FALSE'],
    [`JSON_VALUE('{"a":[0,12345678901234567890]}', '$.a[1]')`, '12345678901234567890'],
    [`JSON_VALUE('{"a":2}', '$.a' RETURNING INT)`, '2', 'INT'],
    ["JSON_VALUE('{}', '$.a' DEFAULT 'e' ON EMPTY DEFAULT 'x' ON ERROR)", 'x'],
    ["JSON_VALUE('{}', 'lax $.a' DEFAULT 'e' ON EMPTY DEFAULT 'x' ON ERROR)", 'e'],
    ["JSON_EXISTS('{}', '$.b' UNKNOWN ON ERROR)", null],
    [`JSON_QUERY('[{"a":1},{"a":2}]', '$[*].a')`, '[1,2]'],
    ["JSON_QUERY('1', '$' WITH CONDITIONAL ARRAY WRAPPER)", '[1]'],
    [
      `JSON_OBJECT('z' VALUE 1.50, 'a' VALUE ${NULL_INT}, 'o' VALUE JSON_ARRAY('[', ${NULL_INT}))`,
      '{"a":null,"o":["["],"z":1.50}',
    ],
  ],
};

for (const [topic, cases] of Object.entries(CASES)) {
  test(topic, async () => {
    const env = await environment();
    for (const [sql, value, type] of cases) {
      const { rows, columns } = await env.executeSql(`SELECT CAST((${sql}) AS STRING), ${sql}`);
      assert.is(rows[0][0], value, sql);
      if (type) assert.is(columns[1].type, type, sql);
    }
  });
}

const NUMBERS = `CREATE TABLE t (i INT, m DECIMAL(3, 1), s STRING);
  INSERT INTO t VALUES (1, 0.5, 'a'), (2, 1.5, 'b'), (2, 2.0, 'b'), (6, NULL, NULL);`;

test('aggregates', async () => {
  const env = await environment(NUMBERS);
  const calls = 'AVG(i), AVG(m), SUM(m), COUNT(s), VAR_POP(i), STDDEV_SAMP(m), PERCENTILE(i, 0.25), COLLECT(s)';
  const counts = new Map(Object.entries({ a: 1, b: 2 }));
  assert.equal(await rowsOf(env, `SELECT ${calls} FROM t`), [[2, '1.333333', '4.0', 3n, 3, '0.763763', 1.75, counts]]);
  assert.equal(await rowsOf(env, `SELECT ${calls} FROM t WHERE i > 9`), [
    [null, null, null, 0n, null, null, null, new Map()],
  ]);
});

test('window functions', async () => {
  const env = await environment(NUMBERS);
  const calls = ['RANK()', 'DENSE_RANK()', 'CUME_DIST()', 'PERCENT_RANK()', 'NTILE(3)', 'LAG(i, 1, 0)', 'ROW_NUMBER()'];
  assert.equal(await rowsOf(env, `SELECT ${calls.map((call) => `${call} OVER (ORDER BY i)`)} FROM t ORDER BY 7`), [
    [1n, 1n, 0.25, 0, 1n, 0, 1n],
    [2n, 2n, 0.75, 1 / 3, 1n, 1, 2n],
    [2n, 2n, 0.75, 1 / 3, 2n, 2, 3n],
    [4n, 3n, 1, 1, 3n, 2, 4n],
  ]);
});

test('a RANGE of months goes by the calendar', async () => {
  const days = "(VALUES DATE '2024-01-28', DATE '2024-01-29', DATE '2024-02-29', DATE '2024-03-31') AS days (d)";
  const counts = ['d', 'd DESC'].map((key) => `COUNT(*) OVER (ORDER BY ${key} RANGE INTERVAL '1' MONTH PRECEDING)`);
  assert.equal(await rowsOf(await environment(), `SELECT ${counts} FROM ${days} ORDER BY d`), [
    [1n, 2n],
    [2n, 2n],
    [2n, 1n],
    [2n, 1n],
  ]);
});

const GAPS = 'CREATE VIEW g (id, x) AS VALUES (1, 10), (2, CAST(NULL AS INT)), (3, 30), (4, 10)';

test('IGNORE NULLS with OVER', async () => {
  const calls = ['LAG(x)', 'LAG(x, 2)', 'LEAD(x, 1, 9)', 'ARRAY_AGG(x)'].map(
    (call) => `${call} IGNORE NULLS OVER (ORDER BY id)`,
  );
  assert.equal(await rowsOf(await environment(GAPS), `SELECT ${calls} FROM g ORDER BY id`), [
    [null, null, 30, [10]],
    [10, null, 30, [10]],
    [10, null, 10, [10, 30]],
    [30, 10, 9, [10, 30, 10]],
  ]);
});

test('aggregates with an order or with several values', async () => {
  const env = await environment(GAPS);
  const cases = {
    'ARRAY_AGG(id ORDER BY x DESC NULLS FIRST, id DESC)': [2, 3, 4, 1],
    'ARRAY_AGG(DISTINCT x ORDER BY x DESC)': [30, 10, null],
    'ARRAY_AGG(x ORDER BY -id) FILTER (WHERE id > 1)': [10, 30, null],
    'PERCENTILE(id, ARRAY[0.5, 1])': [2.5, 4],
    'COUNT(id, x)': 3n,
    'COUNT(id, x) FILTER (WHERE id > 1)': 2n,
  };
  assert.equal(await rowsOf(env, `SELECT ${Object.keys(cases)} FROM g`), [Object.values(cases)]);
  assert.is((await errorOf(() => env.executeSql('SELECT ARRAY_AGG(DISTINCT x ORDER BY id) FROM g'))).code, 'INVALID');
});

test("the session's time zone applies to constants too", async () => {
  const env = await environment("SET 'table.local-time-zone' = 'Asia/Tokyo'");
  assert.equal(await rowsOf(env, 'SELECT FROM_UNIXTIME(0), HOUR(TO_TIMESTAMP_LTZ(0, 3))'), [
    ['1970-01-01 09:00:00', 9n],
  ]);
});

test('errors have a code and point at the call', async () => {
  const env = await environment(NUMBERS);
  const cases = [
    ['i / (i - 1)', 'RUNTIME', /division by zero/],
    ['CAST(s AS INT)', 'RUNTIME', /cannot read 'a' as INT/],
    ['NULLIF(s, 1)', 'TYPE_MISMATCH', /cannot be applied to \(STRING, INT\)/],
    ['LPAD(s, s)', 'TYPE_MISMATCH', /it takes LPAD\(string, length, string\)/],
    ['UPPER(NULL)', 'TYPE_MISMATCH', /give NULL a type/],
    ['UPER(s)', 'NOT_FOUND', /did you mean 'UPPER'/],
    ['PARSE_JSON(s)', 'UNSUPPORTED', /PARSE_JSON/],
    ["REGEXP(s, 'a++')", 'UNSUPPORTED', /a\+\+/],
    ["REGEXP(s, '(?i)é')", 'UNSUPPORTED', /regular expression/],
  ] as const;
  for (const [sql, code, message] of cases) {
    const error = await errorOf(() => env.executeSql(`SELECT ${sql} FROM t`));
    assert.equal([error.code, error.column], [code, 8], sql);
    assert.match(error.message, message);
  }
});

test.run();
