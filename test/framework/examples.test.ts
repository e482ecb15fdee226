import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { environment } from '../helpers/environment.ts';
import { bagOf } from './shop.ts';

async function load(example: string) {
  const { log } = console;
  const printed: string[] = [];
  console.log = (line) => printed.push(line);
  try {
    return { ...(await import(`../../examples/${example}.ts`)), output: printed.join('\n') };
  } finally {
    console.log = log;
  }
}

test('examples/engine.ts uses its indexes when they pay, and gives right rows', async () => {
  const { env, ARRAYS, output } = await load('engine');
  assert.match(output, /IndexJoin[\s\S]*IndexScan[\s\S]*book 1001[\s\S]*HashJoin[\s\S]*1900 \| +8100/);
  const values = (rows) =>
    rows.map((row) => `(${row.map((value) => (typeof value === 'string' ? `'${value}'` : value))})`);
  const reference = await environment(`
    CREATE TABLE authors (id INT, name STRING, born INT); INSERT INTO authors VALUES ${values(ARRAYS.authors)};
    CREATE TABLE books (id INT, author INT, title STRING, pages INT); INSERT INTO books VALUES ${values(ARRAYS.books)}`);
  const operators = {
    'SELECT pages + 1 FROM books WHERE author = 3 AND pages < 400': 'IndexScan',
    'SELECT * FROM authors WHERE id = 1000': 'IndexScan',
    'SELECT name, title FROM books b JOIN authors a ON a.id = b.author AND born < pages + 1800 WHERE b.id < 4':
      'IndexJoin',
    'SELECT x.id, y.id FROM books x, books y WHERE x.author = y.author AND x.id = 5 AND y.id <> x.id': 'IndexJoin',
    'SELECT name, title FROM authors a LEFT JOIN books b ON b.author = a.id AND pages > 450 WHERE a.id = 9':
      'IndexScan',
    'SELECT name FROM authors a WHERE id < 9 AND NOT EXISTS (SELECT 1 FROM books WHERE author = a.id AND pages < 150)':
      'Join',
  };
  for (const [sql, operator] of Object.entries(operators)) {
    assert.match(env.explainSql(sql).split('Optimized')[1], operator);
    assert.equal(await bagOf(env, sql), await bagOf(reference, sql), sql);
  }
});

test('examples/experiment.ts finds no regret without errors, and some with them', async () => {
  const { output } = await load('experiment');
  const rows = [...output.matchAll(/(\d+)x +([\d.]+) +([\d.]+)/g)].map((match) => match.slice(1).map(Number));
  assert.equal(rows[0], [1, 1, 1]);
  assert.ok(rows[4][1] > 1.1 && rows[4][2] > rows[1][2], output);
});

test.run();
