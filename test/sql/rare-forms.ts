// Queries and their rows, sorted. The rows are those that Flink 2.2.1 gave, but where a comment says otherwise.

export const TABLES = {
  'pets (name STRING, age INT)': "('a', 1), ('b', CAST(NULL AS INT)), ('c', 3)",
  'readings (g INT, v INT)': `(1, 1), (1, 1), (1, 3), (2, -4), (2, 4), (2, 5), (2, CAST(NULL AS INT)), (3, 2),
    (4, 100), (4, -90), (4, 17), (5, CAST(NULL AS INT))`,
};

export const VIEWS = [
  "CREATE VIEW cards AS SELECT name, age, JSON_OBJECT('k' VALUE age) AS card FROM pets",
  `CREATE VIEW typed AS SELECT g, v, CAST(v AS TINYINT) AS t, CAST(v * 9 AS SMALLINT) AS s, v * 1000 AS i,
    CAST(v AS BIGINT) * 100000000 AS b, CAST(v / 7.0 AS DECIMAL(10, 2)) AS m, CAST(v / 7.0 AS DECIMAL(38, 18)) AS w FROM readings`,
  'CREATE VIEW pairs AS SELECT CAST(ROW(age, ROW(name)) AS ROW<a INT, b ROW<c STRING>>) AS r FROM pets',
];

export const ANSWERS: Record<string, string> = {
  // Variances divide in their own type, and wrap around in it.
  'SELECT g, VAR_POP(t), VAR_SAMP(t), STDDEV(t), VAR_POP(s), STDDEV_POP(s), VAR_SAMP(v), STDDEV_POP(v) FROM typed GROUP BY g':
    '1 1 1 1 72 8 1 1 | 2 16 24 4 1314 36 24 4 | 3 0 null null 0 0 null 0 | 4 -10 -15 0 -5219 0 9073 77 | 5 null null null null null null null',
  'SELECT g, VARIANCE(i), STDDEV_SAMP(i), VAR_POP(b), STDDEV(b) FROM typed WHERE g IN (1, 4) GROUP BY g':
    '1 1333333 1154 8888888888888889 115470053 | 4 483065408 21978 -1002480245698505386 0',
  'SELECT g, VAR_POP(m), VAR_SAMP(m), STDDEV(m) FROM typed WHERE g < 5 GROUP BY g':
    '1 0.018689 0.028034 0.167434 | 2 0.328622 0.492934 0.702093 | 3 0.000000 null null | 4 123.507356 185.261034 13.611063',
  'SELECT g, VAR_POP(w), STDDEV_POP(w) FROM typed WHERE g < 3 GROUP BY g':
    '1 0.018140000000000000 0.134684817258665050 | 2 0.331066000000000000 0.575383350471666000',
  'SELECT g, VAR_POP(DISTINCT v), STDDEV(DISTINCT v), VAR_POP(DISTINCT m) FROM typed GROUP BY g':
    '1 1 1 0.021025 | 2 16 4 0.328622 | 3 0 null 0.000000 | 4 6048 95 123.507356 | 5 null null null',
  'SELECT DISTINCT g, VAR_POP(t) OVER x, STDDEV(t) OVER x, VARIANCE(i) OVER x, STDDEV_POP(i) OVER x, VAR_POP(m) OVER x FROM typed WINDOW x AS (PARTITION BY g)':
    '1 1 1 1333333 942 0.018689 | 2 16 4 24333333 4027 0.328622 | 3 0 null null 0 0.000000 | 4 -10 0 483065408 17945 123.507356 | 5 null null null null null',
  'SELECT DISTINCT STDDEV(w) OVER (PARTITION BY g) FROM typed WHERE g = 1': '0.164956054753985920',
  'SELECT VAR_POP(v) FILTER (WHERE g = 1), STDDEV_POP(v) FILTER (WHERE g = 9) FROM readings': '1 null',
  'SELECT VAR_POP(v + RAND_INTEGER(1)) FROM readings WHERE g = 1': '1',
  // Flink fails here, on the root of a variance that rounding has made negative.
  'SELECT STDDEV(g * 1.00058) FROM readings WHERE v = 1': '0.000000',

  'SELECT JSON_ARRAYAGG(age NULL ON NULL), JSON_ARRAYAGG(age), JSON_OBJECTAGG(name VALUE age ABSENT ON NULL), JSON_OBJECTAGG(name VALUE age) FROM pets':
    '[1,null,3] [1,3] {"a":1,"c":3} {"a":1,"b":null,"c":3}',
  'SELECT JSON_ARRAYAGG(age NULL ON NULL), JSON_OBJECTAGG(name VALUE age ABSENT ON NULL) FROM pets WHERE age > 9':
    '[] {}',
  'SELECT JSON_OBJECTAGG(CAST(age AS STRING) VALUE age ABSENT ON NULL) FROM pets': '{"1":1,"3":3}',
  'SELECT JSON_ARRAYAGG(JSON_ARRAY(age)), JSON_OBJECTAGG(name VALUE JSON_ARRAY(age NULL ON NULL)) FROM pets':
    '[[1],[],[3]] {"a":[1],"b":[null],"c":[3]}',
  "SELECT JSON_ARRAYAGG(JSON_OBJECT('k' VALUE 1)) FROM pets": '[{"k":1},{"k":1},{"k":1}]',
  'SELECT JSON_ARRAYAGG(card), JSON_OBJECTAGG(name VALUE card) FROM cards WHERE age > 0':
    '[{"k":1},{"k":3}] {"a":{"k":1},"c":{"k":3}}',
  'SELECT JSON_ARRAYAGG(card) FROM (SELECT DISTINCT card FROM cards WHERE age < 2)': '["{\\"k\\":1}"]',
  'SELECT CHAR_LENGTH(MAX(list)) FROM (SELECT JSON_ARRAYAGG(card) AS list FROM (TABLE cards UNION ALL TABLE cards))':
    '55',
  'SELECT JSON_ARRAYAGG(card), COUNT(DISTINCT name) FROM cards WHERE age < 2 GROUP BY ROLLUP (name)':
    '[{"k":1}] 1 | [{"k":1}] 1',
  "SELECT JSON_ARRAY(card), JSON_OBJECT('a' VALUE card), JSON_STRING(card), JSON_ARRAY(JSON_STRING(card)) FROM cards WHERE age = 1":
    '[{"k":1}] {"a":{"k":1}} {"k":1} ["{\\"k\\":1}"]',
  "SELECT JSON_ARRAYAGG(CASE WHEN age > 1 THEN card ELSE 'no' END), JSON_ARRAYAGG(CASE WHEN age > 1 THEN card END) FROM cards":
    '["no","no","{\\"k\\":3}"] ["{\\"k\\":3}"]',
  "SELECT JSON_ARRAYAGG(JSON_QUERY('{\"a\":[' || CAST(age AS STRING) || ']}', '$.a')), JSON_ARRAYAGG(JSON_STRING(age)) FROM pets":
    '["[1]","[3]"] ["1","3"]',
  "SELECT JSON_OBJECT('b' VALUE 7, COALESCE(name, '') VALUE age), JSON_OBJECT('b' VALUE 7, COALESCE(name, '') VALUE age ABSENT ON NULL) FROM pets":
    '{"a":1,"b":7} {"a":1,"b":7} | {"b":7,"c":3} {"b":7,"c":3} | {"b":null} {"b":7}',
  "SELECT JSON_OBJECT('a' VALUE JSON_ARRAYAGG(age)) FROM pets": '{"a":"[1,3]"}',
  "SELECT JSON_ARRAYAGG(CAST(age AS DOUBLE)), JSON_ARRAYAGG(ROW(age, name)), JSON_ARRAYAGG(ARRAY[age]), JSON_ARRAYAGG(MAP[name, age]) FROM pets WHERE name < 'c'":
    '[1.0] [{"EXPR$0":1,"EXPR$1":"a"},{"EXPR$0":null,"EXPR$1":"b"}] [[1],[null]] [{"a":1},{"b":null}]',
  'SELECT JSON_ARRAYAGG(age ORDER BY name DESC NULL ON NULL), JSON_ARRAYAGG(age) WITHIN GROUP (ORDER BY age DESC) FROM pets':
    '[1,null,3] [1,3]',
  'SELECT e FROM (SELECT COLLECT(age) WITHIN GROUP (ORDER BY name DESC) AS c FROM pets), UNNEST(c) AS u (e)': '1 | 3',

  'SELECT GROUP_ID(), COUNT(*) FROM pets HAVING GROUP_ID() = 0': '0 3',
  'SELECT GROUP_ID(), COUNT(*) FROM pets GROUP BY GROUPING SETS ((), ())': '0 3 | 1 3',
  'SELECT name, GROUP_ID(), COUNT(*) FROM pets WHERE age = 1 GROUP BY GROUPING SETS ((name), (name), ())':
    'a 0 1 | a 1 1 | null 0 1',

  "SELECT DECIMAL '1.5' + 1, DECIMAL '-1e2', DECIMAL '+.5', DECIMAL '1.50E-3', DECIMAL ' 007.10 ', DECIMAL '1.5e1' / 2":
    '2.5 -100 0.5 0.00150 7.10 7',
  "SELECT {d '2020-01-01'} = DATE '2020-01-01', HOUR({t '10:00:00'}), MINUTE({ts '2020-01-01 10:07:00'})": 'true 10 7',
  "SELECT r['a'], r['b'][1], r[2].c, r[CAST(1 AS BIGINT)] FROM pairs": '1 a a 1 | 3 c c 3 | null b b null',

  'SELECT age > SOME (0, NULL), age > ALL (0, NULL), age = ANY (1, NULL), age <> ALL (1, NULL), age <= ALL (NULL, 2), age <> SOME (1, NULL), age = ALL (1, NULL) FROM pets WHERE age > 0':
    'true null null null false true false | true null true false null null null',
  "SELECT age > SOME (NULL), NULL > SOME (1, 2), name > SOME ('a', NULL), age > SOME (1.5, NULL, 2) FROM pets":
    'null null null null | null null true null | null null true true',

  'SELECT name FROM pets TABLESAMPLE BERNOULLI (1e2) REPEATABLE (1)': 'a | b | c',
  "SELECT name FROM pets TABLESAMPLE SUBSTITUTE ('small')": 'a | b | c',
  'SELECT p.name, q.name FROM (TABLE pets) p TABLESAMPLE SYSTEM (100) LEFT JOIN pets q TABLESAMPLE SYSTEM (0) ON p.age = q.age':
    'a null | b null | c null',
};

export const REFUSALS: Record<string, RegExp> = {
  'SELECT GROUP_ID() FROM pets': /GROUP_ID needs a GROUP BY or an aggregate/,
  'SELECT SUM(age) WITHIN GROUP (ORDER BY age) FROM pets': /SUM does not take an order/,
  'SELECT COLLECT(age) WITHIN GROUP (ORDER BY nope) FROM pets': /nope/,
  'SELECT JSON_ARRAY(age ORDER BY age) FROM pets': /JSON_ARRAY does not take ORDER BY/,
  "SELECT JSON_OBJECTAGG('k' VALUE age ABSENT ON NULL) FROM pets": /distinct and not NULL/,
  'SELECT JSON_OBJECTAGG(CAST(age AS STRING) VALUE name) FROM pets': /distinct and not NULL/,
  'SELECT JSON_OBJECT(name VALUE age) FROM pets': /NOT NULL string VALUE/,
  'SELECT {fn UCASE(name)} FROM pets': /JDBC's \{fn/,
  'SELECT SUM(age) WITHIN DISTINCT (name) FROM pets': /WITHIN DISTINCT is not supported/,
  "SELECT DECIMAL 'ten'": /'ten' is not a valid DECIMAL/,
  "SELECT DECIMAL '1e40'": /does not fit/,
  'SELECT r[0] FROM pairs': /no field 0/,
  'SELECT r[3] FROM pairs': /no field 3/,
  "SELECT r['A'] FROM pairs": /row\[name\]/,
  'SELECT r[r.a] FROM pairs': /constant position or name/,
  'SELECT name FROM pets TABLESAMPLE BERNOULLI (50)': /Flink cannot plan a TABLESAMPLE/,
  'SELECT name FROM pets TABLESAMPLE SYSTEM (101)': /from 0 to 100/,
};
