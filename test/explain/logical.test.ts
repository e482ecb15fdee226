import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Catalog } from '../../src/catalog/catalog.ts';
import { printLogical } from '../../src/explain/logical.ts';
import { Options } from '../../src/options/option.ts';
import { BUILT_IN_FUNCTIONS } from '../../src/rel/functions/table.ts';
import { bindStatement } from '../../src/sql/bind.ts';
import { define } from '../../src/sql/ddl/define.ts';
import { parseScript } from '../../src/sql/parse.ts';
import { testFixtures } from '../helpers/fixtures.ts';

const SCHEMA = `
  CREATE TABLE trees (id INT NOT NULL, species STRING, height DECIMAL(4, 1), planted DATE, tags ARRAY<STRING>);
  CREATE TABLE visits (tree INT, note STRING);`;

/** Binds the script's last statement without optimizing it. */
function syntaxTree(script) {
  const statements = [...parseScript({ text: SCHEMA + script })];
  const last = statements.pop();
  const context = { catalog: Catalog.EMPTY, options: Options.DEFAULTS, functions: BUILT_IN_FUNCTIONS };
  for (const statement of statements) context.catalog = define(statement, context);
  return printLogical(bindStatement(last, context).roots).replace(/default_catalog[,.] ?default_database[,.] ?/g, '');
}

testFixtures(new URL('fixtures/', import.meta.url), (_env, sql) => syntaxTree(sql));

test('views that each use the one before twice do not double the text', () => {
  const views = Array.from({ length: 30 }, (_, i) => `CREATE VIEW v${i + 1} AS TABLE v${i} UNION ALL TABLE v${i};`);
  const tree = syntaxTree(`CREATE TABLE v0 (a INT); ${views.join('')} TABLE v30`);
  assert.ok(tree.split('\n').length < 3000);
  assert.match(tree, /LogicalViewScan\(name=\[.*?\], id=\[1\]\)/);
  assert.match(tree, /^LogicalView\(name=\[.*?\], id=\[1\]\)/m);
});

test.run();
