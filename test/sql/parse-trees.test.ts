import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseExpression, parseQuery, parseStatement, parseType } from '../../src/sql/parse.ts';
import { textOf } from '../../src/support/source.ts';
import { sketch } from '../helpers/syntax.ts';

const EXPRESSIONS = [
  ['a OR b AND NOT c = 1 OR d', 'Logical(OR [a Logical(AND [b Unary(NOT Binary(= c 1))]) d])'],
  ['a - b - c * -d || e', 'Binary(- Binary(- a b) Binary(|| Binary(* c Unary(- d)) e))'],
  ['- 2 - -2.5 * +1e3', 'Binary(- -2 Binary(* decimal:-2.5 double:1e3))'],
  ['a = b IS NULL', 'Is(NULL Binary(= a b))'],
  ['a IS NOT DISTINCT FROM b', 'Binary(IS NOT DISTINCT FROM a b)'],
  ['a NOT BETWEEN SYMMETRIC 1 AND 2 AND b', 'Logical(AND [Between(negated symmetric a 1 2) b])'],
  ["a NOT LIKE 'x''!%' ESCAPE '!'", "Like(LIKE negated a string:x'!% string:!)"],
  ['(a, b) IN (TABLE t)', 'InQuery(Constructor(ROW [a b]) ExplicitTable(t))'],
  ['a IN ((TABLE t), 1)', 'InList(a [Subquery(ExplicitTable(t)) 1])'],
  ['a < SOME (1, 2)', 'QuantifiedList([1 2] < ANY a)'],
  ['t.r.f[1].g', 'FieldAccess(ItemAccess(t.r.f 1) g)'],
  ['CASE a WHEN 1, 2 THEN ? ELSE ? END', 'Case(a [([1 2] Parameter(0))] Parameter(1))'],
  ['TRY_CAST(a AS NUMERIC(5, 2))', 'Cast(safe a SimpleType(DECIMAL 5 2))'],
  ["INTERVAL -'1 2' DAYS(3) TO HOUR", 'IntervalLiteral(negated 1 2 (DAY HOUR 3))'],
  ['INTERVAL (n + 1) DAY', 'IntervalCast(count Binary(+ n 1) (DAY))'],
  ["TIMESTAMP WITH LOCAL TIME ZONE '2020-01-01 00:00:00'", 'timestamp_ltz:2020-01-01 00:00:00'],
  ["U&'caf#00e9' UESCAPE '#'", 'string:café'],
  ["'a'\n'b'", 'string:ab'],
  ["MAP['k', ARRAY[NULL, TRUE]]", 'Constructor(MAP [string:k Constructor(ARRAY [null:NULL boolean:TRUE])])'],
  ['count(DISTINCT a) FILTER (WHERE b)', 'Call(count [a] DISTINCT b)'],
  [
    'COUNT(*) OVER (PARTITION BY a ORDER BY b DESC NULLS FIRST ROWS 2 PRECEDING)',
    'Call(COUNT star ([a] [(b descending FIRST)] (ROWS PRECEDING(2) CURRENT ROW())))',
  ],
  ['f(x => 1)', 'Call(f [1] [x])'],
  ['CURRENT_DATE', 'Call(CURRENT_DATE)'],
  ['TRIM(LEADING FROM s)', 'Call(TRIM [Keyword(LEADING) string:  s])'],
  ["TRIM('x' FROM s)", 'Call(TRIM [Keyword(BOTH) string:x s])'],
  ['POSITION(a IN b FROM 2)', 'Call(POSITION [a b 2])'],
  ['SUBSTRING(s FROM 1 FOR 2)', 'Call(SUBSTRING [s 1 2])'],
  ['TIMESTAMPADD(sql_tsi_day, 1, d)', 'Call(TIMESTAMPADD [Keyword(DAY) 1 d])'],
  ['FLOOR(d TO hour)', 'Call(FLOOR [d Keyword(HOUR)])'],
  [
    "JSON_VALUE(j, '$' RETURNING INT DEFAULT 0 ON ERROR)",
    'Call(JSON_VALUE [j string:$] (SimpleType(INTEGER) (DEFAULT 0)))',
  ],
  ["JSON_OBJECT(KEY 'a' VALUE 1, 'b': 2 ABSENT ON NULL)", 'Call(JSON_OBJECT [string:a 1 string:b 2] (ABSENT))'],
  ['JSON_ARRAY(NULL ON NULL)', 'Call(JSON_ARRAY (NULL))'],
  ['j IS NOT JSON', 'Is(negated JSON VALUE j)'],
];

const TYPES = [
  ['INT NOT NULL', 'SimpleType(INTEGER)!'],
  ['CHAR VARYING(3) ARRAY', 'ArrayType(SimpleType(VARCHAR 3))'],
  ['TIMESTAMP(3) WITH LOCAL TIME ZONE', 'SimpleType(TIMESTAMP_LTZ 3)'],
  ['MAP<STRING, ARRAY<REAL NOT NULL>>', 'MapType(SimpleType(STRING) ArrayType(SimpleType(FLOAT)!))'],
  ["ROW(a DOUBLE PRECISION 'note')", 'RowType([(a SimpleType(DOUBLE) note)])'],
  ['VARIANT', 'OpaqueType(VARIANT builtIn)'],
  ['text', 'OpaqueType(text)'],
];

const QUERIES = [
  ['SELECT DISTINCT *, t.*, a b FROM t', 'Select(distinct [Star() Star([t]) SelectExpression(a b)] NamedTable(t))'],
  [
    'TABLE a UNION ALL TABLE b UNION ALL TABLE c UNION TABLE d INTERSECT TABLE e',
    'SetOperation(UNION [SetOperation(UNION all [ExplicitTable(a) ExplicitTable(b) ExplicitTable(c)]) SetOperation(INTERSECT [ExplicitTable(d) ExplicitTable(e)])])',
  ],
  [
    'WITH w (x) AS (VALUES (1, 2), 3) TABLE w ORDER BY x LIMIT 1 OFFSET 2',
    'With([(w [x] Values([([1 2]) ([3])]))] Ordered(ExplicitTable(w) [(x)] 2 1))',
  ],
  ['TABLE t OFFSET 1 ROW FETCH NEXT 2 ROWS ONLY', 'Ordered(ExplicitTable(t) 1 2)'],
  [
    'SELECT 1 GROUP BY (), (a, b), ROLLUP (c, (d, e)), GROUPING SETS (CUBE (f))',
    'Select([SelectExpression(1)] [GroupKeys() GroupKeys([a b]) Rollup([GroupKeys([c]) GroupKeys([d e])]) GroupingSets([Cube([GroupKeys([f])])])])',
  ],
  [
    'SELECT 1 WINDOW w AS (ORDER BY a) QUALIFY RANK() OVER w = 1',
    'Select([SelectExpression(1)] [(w ([(a)]))] Binary(= Call(RANK (w)) 1))',
  ],
  [
    'SELECT * FROM a, b LEFT OUTER JOIN (c NATURAL JOIN d) USING (k)',
    'Select([Star()] Join(LEFT Join(COMMA NamedTable(a) NamedTable(b)) Join(INNER natural NamedTable(c) NamedTable(d)) [k]))',
  ],
  [
    "SELECT /*+ BROADCAST(a) */ * FROM a /*+ OPTIONS('k' = 'v') */ FOR SYSTEM_TIME AS OF p AS x",
    'Select([(BROADCAST [a])] [Star()] NamedTable(a [(OPTIONS [(k v)])] p (x)))',
  ],
  [
    'SELECT * FROM LATERAL TABLE(f(a)) x (y), UNNEST(b) WITH ORDINALITY',
    'Select([Star()] Join(COMMA TableFunction(lateral f [a] (x [y])) Unnest([b] ordinality)))',
  ],
  [
    'SELECT * FROM SESSION(TABLE t PARTITION BY a, b, DESCRIPTOR(ts), gap)',
    'Select([Star()] TableFunction(SESSION [TableArgument(ExplicitTable(t) [a b]) Descriptor([ts]) gap]))',
  ],
  [
    'SELECT * FROM t MATCH_RECOGNIZE (MEASURES FINAL COUNT(A.*) AS n AFTER MATCH SKIP TO B PATTERN (^ A+? (B | C){2,} $) DEFINE A AS x) m',
    'Select([Star()] MatchRecognize(NamedTable(t) [(n Call(COUNT [A.*] FINAL))] TO LAST(B) PatternSequence([PatternRepeat(PatternVariable(A) 1 reluctant) PatternRepeat(PatternAlternatives([PatternVariable(B) PatternVariable(C)]) 2)]) anchoredAtStart anchoredAtEnd [(A x)] (m)))',
  ],
];

const STATEMENTS = [
  ['INSERT OVERWRITE t PARTITION (p = -1) (a) (TABLE u)', 'Insert(overwrite t ([(p -1)]) [a] ExplicitTable(u))'],
  ['BEGIN STATEMENT SET; INSERT INTO t TABLE u; END', 'StatementSet([Insert(t ExplicitTable(u))])'],
  ['EXPLAIN (ESTIMATED_COST, PLAN_ADVICE) TABLE t', 'Explain([ESTIMATED_COST PLAN_ADVICE] Query(ExplicitTable(t)))'],
  [
    'EXPLAIN PLAN FOR STATEMENT SET BEGIN INSERT INTO t TABLE u; END',
    'Explain(StatementSet([Insert(t ExplicitTable(u))]))',
  ],
  ['EXPLAIN ANALYZE TABLE t', 'Explain(analyze Query(ExplicitTable(t)))'],
  [
    "CREATE TEMPORARY TABLE IF NOT EXISTS d.t (a INT PRIMARY KEY NOT ENFORCED, b AS a COMMENT 'c', m DATE METADATA FROM 'k' VIRTUAL, WATERMARK FOR m AS m)",
    'CreateTable(CREATE temporary ifNotExists d.t [PhysicalColumn(a SimpleType(INTEGER) KeyConstraint(PRIMARY KEY [a])) ComputedColumn(b a c) MetadataColumn(m SimpleType(DATE) k virtual) Watermark(m m)])',
  ],
  [
    "CREATE TABLE t DISTRIBUTED BY HASH(a) INTO 2 BUCKETS PARTITIONED BY (p) WITH ('k' = 'v') LIKE u (EXCLUDING ALL)",
    'CreateTable(CREATE t (HASH [a] 2) [p] [(k v)] (u [(EXCLUDING ALL)]))',
  ],
  ['CREATE OR REPLACE TABLE t (b, a) AS TABLE u', 'CreateTable(CREATE OR REPLACE t [b a] ExplicitTable(u))'],
  ['CREATE VIEW v (a) AS TABLE t', 'CreateView(v [a] ExplicitTable(t))'],
  [
    "CREATE TEMPORARY SYSTEM FUNCTION f AS 'a.F' LANGUAGE JAVA USING JAR 'f.jar'",
    'CreateFunction(temporary system f a.F JAVA [f.jar])',
  ],
  ['DROP DATABASE IF EXISTS d CASCADE', 'Drop(DATABASE ifExists d cascade)'],
  [
    'ALTER TABLE t ADD (a INT FIRST, b INT AFTER a)',
    'AlterTable(t AddElements([(PhysicalColumn(a SimpleType(INTEGER)) first) (PhysicalColumn(b SimpleType(INTEGER)) a)]))',
  ],
  ['ALTER TABLE t RENAME a TO b', 'AlterTable(t RenameColumn(a b))'],
  [
    'ALTER TABLE t DROP IF EXISTS PARTITION (p = 1), PARTITION (p = 2)',
    'AlterTable(t DropPartitions(ifExists [([(p 1)]) ([(p 2)])]))',
  ],
  ['ALTER TABLE t DROP WATERMARK', 'AlterTable(t DropWatermark())'],
  ['USE CATALOG c', 'Use(CATALOG c)'],
  ['USE catalog', 'Use(DATABASE catalog)'],
  ['DESC CATALOG EXTENDED c', 'Describe(CATALOG extended c)'],
  ["SHOW USER FUNCTIONS IN d NOT ILIKE 'f%'", 'ShowObjects(USER FUNCTIONS d (negated ignoreCase f%))'],
  ['SHOW STATS FOR t PARTITION (p = 1)', 'ShowStats(t ([(p 1)]))'],
  ['SET table.exec.state.ttl = 5s', 'Set((table.exec.state.ttl 5s))'],
  ['RESET', 'Reset()'],
  [
    "ANALYZE TABLE t PARTITION (p, q = 'x') COMPUTE STATISTICS FOR ALL COLUMNS",
    'AnalyzeTable(t ([(p) (q string:x)]) ALL)',
  ],
];

for (const [parse, cases] of [
  [parseExpression, EXPRESSIONS],
  [parseType, TYPES],
  [parseQuery, QUERIES],
  [parseStatement, STATEMENTS],
]) {
  for (const [text, tree] of cases) test(text, () => assert.is(sketch(parse({ text })), tree));
}

test('a span covers its node, without the spaces and comments around it', () => {
  const { span, query } = parseStatement({ text: '/* a */ SELECT (a + b) * c /* b */ FROM t JOIN u ON x -- c\n;' });
  const product = query.items[0].expression;
  assert.equal([span, product.span, product.left.span, query.from.span, query.from.clause].map(textOf), [
    'SELECT (a + b) * c /* b */ FROM t JOIN u ON x',
    '(a + b) * c',
    'a + b',
    't JOIN u ON x',
    'JOIN u ON x',
  ]);
});

test.run();
