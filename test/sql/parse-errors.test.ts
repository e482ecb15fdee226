import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseStatement } from '../../src/sql/parse.ts';
import { MAX_HEIGHT, MAX_LENGTH, MAX_NESTING } from '../../src/sql/parser/limits.ts';
import { refusalOf } from '../helpers/syntax.ts';

const refusal = (text) => refusalOf(() => parseStatement({ text }));

// » marks where the error must point.
const MISTAKES = [
  ['»SELEC 1', 'expected a statement', 'did you mean SELECT?'],
  ['SELECT a »FORM t', "unexpected 'FORM'", 'did you mean FROM?'],
  ['SELECT a FROM t »WHER x = 1', "unexpected 'WHER'", 'did you mean WHERE?'],
  ['SELECT a FROM t »ODER BY a', "unexpected 'ODER'", 'did you mean ORDER?'],
  ['SELECT a FROM t GROUP »BT a', "expected BY, but found 'BT'", 'did you mean BY?'],
  ['SELECT a FROM t WHERE a = 1 »an b = 2', "found 'an'", 'did you mean AND?'],
  ['SELECT a, »FROM t', 'expected an expression', 'remove the comma'],
  ['CREATE TABLE t (a INT,»)', "found ')'", 'remove the comma'],
  ['CREATE TABLE t (a INT »b INT)', "or ')'", 'is a comma missing'],
  ['SELECT 1 »SELECT 2', 'the end of the statement', 'is a semicolon missing'],
  ['SELECT a AS »year FROM t', 'expected a name', 'write `year`'],
  ['SELECT count »FROM t', "expected '('", 'write `count`'],
  ['SELECT a FROM t WHERE»  ', 'expected an expression, but the text ends'],
  ['SELECT a FROM» ', 'expected a table, but the text ends'],
  ['SELECT (a + b »FROM t', "expected an operator, ',' or ')', but found 'FROM'"],
  ['SELECT * FROM a JOIN b ON (x = »)', 'an expression'],
  ["SELECT »'abc FROM t", 'this string is never closed', "''"],
  ['SELECT a »/* b', 'this comment is never closed', '*/'],
  ['SELECT »`a FROM t', 'never closed'],
  ['SELECT »"a"', 'found', 'single quotes'],
  ['SELECT a »!= b', 'found', '<>'],
  ['SELECT * FROM t CROSS »APPLY f(a)', 'expected JOIN', 'LATERAL'],
  ['SELECT »😀', "found '😀'"],
  ["SELECT INTERVAL '1' »YEAR TO DAY", 'no interval from YEAR to DAY'],
  ["SELECT »x'abc'", 'two hexadecimal digits'],
  ["SELECT »'a' 'b'", 'two strings', '||'],
  ['SELECT 1; »SELECT 2', 'expected one statement', 'script'],
];

for (const [marked, reason, hint] of MISTAKES) {
  test(`explains ${marked}`, () => {
    const error = refusal(marked.replace('»', ''));
    assert.equal([error.code, error.line, error.column], ['SYNTAX', 1, marked.indexOf('»') + 1]);
    assert.match(error.reason, reason);
    if (hint) assert.match(error.hint, hint);
    else assert.is(error.hint, undefined);
  });
}

test('what parses but means nothing is invalid', () => {
  for (const text of [
    'SELECT * FROM a JOIN b',
    'SELECT * FROM a CROSS JOIN b ON TRUE',
    'SELECT * FROM a NATURAL JOIN b USING (k)',
    'SELECT f(x => 1, 2)',
    'EXPLAIN ESTIMATED_COST, ESTIMATED_COST SELECT 1',
    'EXPLAIN CREATE TABLE t (a INT)',
  ]) {
    assert.is(refusal(text)?.code, 'INVALID', text);
  }
});

test('what only Flink has is named as unsupported', () => {
  const constructs = {
    'update t set a = 1': 'UPDATE',
    'UNLOAD MODULE core': 'UNLOAD MODULE',
    'USE MODULES hive, core': 'USE MODULES',
    'CREATE MATERIALIZED\n TABLE t AS SELECT 1': 'CREATE MATERIALIZED TABLE',
    'DROP TEMPORARY MODEL m': 'DROP TEMPORARY MODEL',
    "COMPILE PLAN 'p.json' FOR INSERT INTO t SELECT 1": 'COMPILE PLAN',
  };
  for (const [text, name] of Object.entries(constructs)) {
    const { code, reason } = refusal(text);
    assert.equal([code, reason], ['UNSUPPORTED', `${name} is not supported`]);
  }
});

const nested = (depth, open, core, close) => `SELECT ${open.repeat(depth)}${core}${close.repeat(depth)}`;
const NESTINGS = [
  ['(', ')'],
  ['f(', ')'],
  ['a AND b = 1 + 2 * ABS(', ')'],
  ['TRIM(', ')'],
  ['MAP[', ']'],
  ['TIMESTAMPADD(WEEK, 1, ', ')'],
  ['a IN (', ')'],
  ['a = NOT ', ''],
  ['CASE WHEN a THEN ', ' END'],
  ['SUM(a) OVER (ORDER BY ', ')'],
  ['((SELECT 1) + ', ')'],
  ['* FROM (SELECT ', ')'],
];

// Backtracking that doubled at each level would never finish these.
test('nesting works up to its limit, with or without a mistake at the bottom, and is refused beyond', () => {
  for (const [open, close] of NESTINGS) {
    assert.is(refusal(nested(MAX_NESTING - 5, open, '1', close)), undefined, open);
    assert.is(refusal(nested(MAX_NESTING - 5, open, '1 +', close)).code, 'SYNTAX', open);
    assert.is(refusal(nested(10_000, open, '1', close)).code, 'LIMIT_EXCEEDED', open);
  }
});

test('a chain of operators has a limit, and a flat list has none', () => {
  assert.is(refusal(nested(MAX_HEIGHT - 10, 'a + ', '1', '')), undefined);
  for (const link of ['a + ', 'NOT ', '- '])
    assert.is(refusal(nested(MAX_HEIGHT, link, 'a', '')).code, 'LIMIT_EXCEEDED');
  for (const link of ['a OR ', 'a AND ', 'a, ', '1 UNION ALL SELECT ']) {
    assert.is(refusal(nested(5000, link, 'a', '')), undefined, link);
  }
});

test('a statement has a greatest length', () => {
  assert.is(refusal(`SELECT '${'a'.repeat(MAX_LENGTH)}'`).code, 'LIMIT_EXCEEDED');
});

test.run();
