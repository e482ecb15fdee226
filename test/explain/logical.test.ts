import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { bindScript, logicalText } from '../helpers/binding.ts';
import { testFixtures } from '../helpers/fixtures.ts';

const SCHEMA = `
  CREATE TABLE trees (id INT NOT NULL, species STRING, height DECIMAL(4, 1), planted DATE, tags ARRAY<STRING>);
  CREATE TABLE visits (tree INT, note STRING);`;

const syntaxTree = (script) => logicalText(bindScript(SCHEMA + script).roots);

testFixtures(new URL('fixtures/', import.meta.url), (_env, sql) => syntaxTree(sql));

test('views that each use the one before twice do not double the text', () => {
  const views = Array.from({ length: 30 }, (_, i) => `CREATE VIEW v${i + 1} AS TABLE v${i} UNION ALL TABLE v${i};`);
  const tree = syntaxTree(`CREATE TABLE v0 (a INT); ${views.join('')} TABLE v30`);
  assert.ok(tree.split('\n').length < 3000);
  assert.match(tree, /LogicalViewScan\(name=\[.*?\], id=\[1\]\)/);
  assert.match(tree, /^LogicalView\(name=\[.*?\], id=\[1\]\)/m);
});

test.run();
