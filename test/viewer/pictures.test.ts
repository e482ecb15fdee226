import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { from } from '../../src/framework/index.ts';
import { TableEnvironment } from '../../src/index.ts';
import { pictureOf } from '../../src/viewer/describe.ts';
import { shortNumber } from '../../src/viewer/figures.ts';
import { toDot, toHtml, toMermaid } from '../../src/viewer/index.ts';
import { JOIN, MARKUP, NON_DETERMINISTIC, STATISTICS, STREAM_TABLES, scriptWith, TABLES } from './scripts.ts';

async function planOf(sql: string, script = TABLES, mode: 'batch' | 'streaming' = 'batch') {
  const env = TableEnvironment.create({ mode });
  await env.executeScript(script);
  if (script === TABLES) for (const [table, each] of Object.entries(STATISTICS)) env.setStatistics(table, each);
  return env.planSql(sql);
}

const dataOf = (page: string) => /<script type="application\/json" id="data">(.*?)<\/script>/s.exec(page)[1];

test('the graph has the operators of the execution plan, with the cost shared out among them', async () => {
  const plan = await planOf(JOIN);
  const { graph } = pictureOf(plan);
  const names = plan
    .explain()
    .split('Execution Plan ==')[1]
    .match(/(?<=^[ :+-]*)\w+/gm);
  assert.equal(
    graph.map(({ name }) => name),
    names,
  );
  assert.is(graph.reduce((total, { figures }) => total + figures.share, 0).toFixed(6), '1.000000');
  const scans = graph.filter(({ name }) => name === 'TableSourceScan');
  assert.equal(Object.fromEntries(scans.map(({ summary, figures }) => [summary[0], [figures.rows, figures.isHot]])), {
    orders: [50_000_000, true],
    customers: [2000, false],
  });
});

test('a shared subplan is one node with two readers', async () => {
  const totals = 'WITH t AS (SELECT customer, SUM(amount) AS total FROM orders GROUP BY customer)';
  const { graph } = pictureOf(
    await planOf(`${totals} SELECT a.customer, b.customer FROM t a JOIN t b ON a.total < b.total`),
  );
  const inputs = graph.flatMap((node) => node.inputs);
  assert.is(graph.filter(({ name }) => name === 'TableSourceScan').length, 1);
  assert.is(inputs.length, new Set(inputs).size + 1);
});

test('advice and changelog modes are on their operators', async () => {
  const plan = await planOf(NON_DETERMINISTIC, STREAM_TABLES, 'streaming');
  const { graph, advice } = pictureOf(plan);
  assert.is(advice[0].code, 'non-deterministic-update');
  assert.match(graph[advice[0].node].summary[0], 'NOW()');
  assert.equal(graph.find(({ name }) => name === 'GroupAggregate').figures.changelog, ['I', 'UB', 'UA']);
  for (const text of [toDot(plan), toMermaid(plan)]) {
    assert.match(text, 'non-deterministic-update');
    assert.match(text, '(I,UB,UA)');
  }
});

test('a rewrite shows what it changed, and stops at what it left alone', async () => {
  const { rewrites } = pictureOf(await planOf(JOIN));
  const outline = (graph) => graph.map(({ name, summary, mark }) => `${name} ${summary[0]} ${mark}`);
  const folded = rewrites.find(({ rule }) => rule === 'FoldConstant');
  assert.equal([folded.before, folded.after].flatMap(outline), ['Expression 2 * 7 changed', 'Expression 14 changed']);
  const pushed = rewrites.find(({ after }) => outline(after).includes("Filter country = 'Peru' changed"));
  assert.ok(outline(pushed.after).includes('TableScan customers untouched'));
});

test('a page holds only so many rewrites, and counts the rest', async () => {
  const sums = Array.from({ length: 600 }, (_, i) => `${i} + 1`);
  const { rewrites, omittedRewrites } = pictureOf(await planOf(`SELECT ${sums} FROM orders`));
  assert.is(rewrites.length, 500);
  assert.ok(omittedRewrites >= 100);
});

test('diagrams have an edge for each input, as wide as its rows, and keep several plans apart', async () => {
  const plan = await planOf(JOIN);
  const { length } = pictureOf(plan).graph;
  const widthOf = (rows: string) => Number(new RegExp(` ${rows} rows", penwidth=([\\d.]+)`).exec(toDot(plan))[1]);
  assert.ok(widthOf('50M') > 2 * widthOf('2K'));
  assert.is(new Set(toDot([plan, plan]).match(/^ {2}n\d+ \[/gm)).size, 2 * length);
  assert.is(toMermaid([plan, plan]).match(/ -->\|/g).length, 2 * (length - 1));
  assert.match(toDot(plan.withActualRows(() => 7)), '7 rows, estimated 50M');
});

for (const text of MARKUP) {
  test(`${JSON.stringify(text)} stays text`, async () => {
    const [plan, plain] = await Promise.all(
      [text, 'plain'].map(scriptWith).map(({ query, table }) => planOf(query, table)),
    );
    const shown = text.replace(/[\p{Cc}\u2028]/gu, ' ');

    const page = toHtml(plan, { title: text });
    const { title, pictures } = JSON.parse(dataOf(page));
    assert.not.match(dataOf(page), '<');
    assert.equal([title, pictures[0].graph.at(-1).summary[0]], [text, text]);
    assert.ok(
      page.split(dataOf(page)).join('') ===
        toHtml(plain)
          .split(dataOf(toHtml(plain)))
          .join(''),
    );

    const DOT_STRING = /"(?:[^"\\\n]|\\["\\n])*"/g;
    assert.is(toDot(plan).replace(DOT_STRING, '""'), toDot(plain).replace(DOT_STRING, '""'));
    const dotLines = toDot(plan)
      .match(DOT_STRING)
      .flatMap((quoted) => JSON.parse(quoted).split('\n'));
    assert.ok(dotLines.includes(shown.replaceAll('&', '&amp;')));

    const MERMAID_STRING = /"(?:[\w ,.=()+/'…-]|#\d+;|<br\/>)*"/g;
    assert.is(toMermaid(plan).replace(MERMAID_STRING, '""'), toMermaid(plain).replace(MERMAID_STRING, '""'));
    const mermaidLines = toMermaid(plan)
      .match(MERMAID_STRING)
      .flatMap((quoted) => quoted.slice(1, -1).split('<br/>'));
    assert.ok(mermaidLines.some((line) => line.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code)) === shown));
  });
}

test('Mermaid finds no formula or icon in a literal', async () => {
  assert.match(
    toMermaid(await planOf("SELECT * FROM customers WHERE country = '$$x$$ fa:fa-user'")),
    '#36;#8288;#36;x#36;#8288;#36; fa#58;#8288;fa-user',
  );
});

test('a plan that was built without SQL can be drawn', async () => {
  const env = TableEnvironment.create();
  await env.executeScript(TABLES);
  assert.is(pictureOf(env.plan(from('orders'))).graph.at(-1).summary[0], 'orders');
});

test('numbers are shortened to three digits', () => {
  const numbers = [0, 0.6, 999, 999.6, 1234, 999_999, 45e6, 6.12e20, Number.POSITIVE_INFINITY];
  assert.equal(numbers.map(shortNumber), ['0', '1', '999', '1K', '1.23K', '1M', '45M', '6.1e+20', '∞']);
});

test('only plans can be drawn', () => {
  for (const wrong of ['SELECT 1', undefined, [], {}]) {
    for (const draw of [toHtml, toDot, toMermaid])
      assert.throws(
        () => draw(wrong),
        (error) => error.code === 'USAGE',
      );
  }
});

test.run();
