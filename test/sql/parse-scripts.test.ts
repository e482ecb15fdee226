import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  isComplete,
  parseScript,
  parseStatement,
  parseStatementAt,
  quoteIfNeeded,
  splitStatements,
} from '../../src/sql/parse.ts';
import { textOf } from '../../src/support/source.ts';
import { refusalOf, sketch } from '../helpers/syntax.ts';

const SET = 'EXECUTE STATEMENT SET BEGIN INSERT INTO a SELECT CASE WHEN x THEN 1 END; INSERT INTO b SELECT 2; END';
const CLIENT_SET = 'BEGIN STATEMENT SET; INSERT INTO a SELECT 1; END';
const split = (text) => splitStatements({ text }).map(textOf);

test('an untidy script reads like a clean one', () => {
  const untidy = '\ufeff-- first\r\n;; select /* ; */ 1 ;\r\n// second\r\n\tSELECT\f2 -- no semicolon';
  assert.is(sketch([...parseScript({ text: untidy })]), sketch([...parseScript({ text: 'SELECT 1; SELECT 2;' })]));
  assert.equal([...parseScript({ text: ' ; -- nothing' })], []);
});

test('the statements before a mistake come out first', () => {
  const seen = [];
  const error = refusalOf(() => {
    for (const { span } of parseScript({ text: "USE a;\nUSE b;\nUSE 'c" })) seen.push(textOf(span));
  });
  assert.equal([seen, error.line], [['USE a', 'USE b'], 3]);
});

test('splitting keeps statement sets, strings, names and comments whole', () => {
  const statements = ["SELECT ';', `;` /* ; */ + 1", SET, `EXPLAIN ${SET}`, CLIENT_SET, 'no such statement', 'USE d'];
  assert.equal(split(statements.join(' ;\n')), statements);
});

test('a statement set without its END does not swallow the script', () => {
  const open = 'STATEMENT SET BEGIN INSERT INTO a SELECT 1; INSERT INTO b SELECT 2';
  assert.equal(split(`${open}; USE d; ${SET}`), [open, 'USE d', SET]);
});

test('each statement of a split script parses on its own, at its place', () => {
  const spans = splitStatements({ text: 'SELECT FROM;\nUSE d;\nDROP t' });
  assert.equal(
    spans.map((span) => refusalOf(() => parseStatementAt(span))?.line),
    [1, undefined, 3],
  );
});

test('a prompt knows when it has read enough', () => {
  for (const text of ['', '-- hi', 'SELECT 1;', 'SELECT 1; -- done', 'nonsense;', `${SET};`, `${CLIENT_SET};`]) {
    assert.ok(isComplete(text), text);
  }
  const openSets = [
    SET,
    SET.replace(/END$/, ''),
    'BEGIN STATEMENT SET;',
    'BEGIN STATEMENT SET; INSERT INTO a SELECT 1;',
  ];
  for (const text of ['SELECT 1', 'SELECT 1; SELECT', "SELECT ';", 'SELECT 1 -- ;', 'SELECT 1; /* ;', ...openSets]) {
    assert.not.ok(isComplete(text), text);
  }
});

test('a name is quoted only if it must be, and then reads back the same', () => {
  const names = ['plot', 'größe', 'EXPR$0', 'partitions', 'Value', 'a b', 'a`b', '1st', 'x.y'];
  assert.equal(
    names.filter((name) => quoteIfNeeded(name) === name),
    names.slice(0, 4),
  );
  for (const name of names) assert.is(parseStatement({ text: `USE ${quoteIfNeeded(name)}` }).name.parts[0].name, name);
});

test.run();
