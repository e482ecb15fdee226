import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { isDeterministic } from '../../src/rel/expr/expr.ts';
import { extend, filter, limit, project, type Rel, result, select } from '../../src/rel/logical/index.ts';
import { anyNode, on } from '../../src/search/pattern.ts';
import { pass, rule } from '../../src/search/rule.ts';
import type { AnyRule } from '../../src/verify/firings.ts';
import { checkRule } from '../../src/verify/index.ts';

function reportOf(faulty: AnyRule): string {
  try {
    checkRule(faulty, { seed: 7 });
  } catch (error) {
    return (error as Error).message;
  }
  return assert.unreachable(`${faulty.name} passed`) as never;
}

const dropFilter = rule('DropFilter', on('Filter'), (node) => node.input);

test('a counterexample is small, and the same for the same seed', () => {
  const report = reportOf(dropFilter);
  assert.match(
    report,
    /^DropFilter is unsound \(seed 7\)\.\n\nBefore\n {2}Filter where .*\n {4}(Scan|Values) .*\nAfter\n/,
  );
  assert.ok(report.length < 350, report);
  assert.is(reportOf(dropFilter), report);
});

test('a rule that hardly fires does not pass', () => {
  const rare = rule('Rare', on('Limit'), (node) => (node.fetch === 12345 ? node.input : undefined));
  assert.throws(() => checkRule(rare, { seed: 7, runs: 40 }), /Rare fired too rarely to be checked: on 0 plans/);
});

test('cases are drawn until 30 plans have been compared, however few runs were asked for', () => {
  const copy = rule('Copy', on('Limit'), (node) => node.with({}));
  assert.ok(checkRule(copy, { seed: 7, runs: 5 }).plans >= 30);
  assert.throws(() => checkRule(dropFilter, { seed: 7, runs: 0 }), /DropFilter is unsound \(seed 7\)/);
});

test('a rule that throws, or makes a plan that reads a missing column, is caught', () => {
  const throwing = rule('Throwing', anyNode, (): Rel => assert.unreachable('out of order') as never);
  assert.match(reportOf(throwing), /The rule threw .*out of order/);
  const blind = rule('Blind', on('Filter', on('Project')), (node, below) =>
    below.withInput(filter(below.input, node.conjuncts)),
  );
  assert.match(reportOf(blind), /The new plan is not valid/);
  const narrow = rule('Narrow', anyNode, (node) => select(node, node.columns.slice(0, 1)));
  assert.match(reportOf(narrow), /The columns were/);
});

test('a rule may settle a tie, and may not open one', () => {
  const settle = rule('Settle', on('Limit'), (node) => {
    if (node.order.length > 0) return;
    return node.with({ order: node.columns.map((column) => ({ column, descending: true, nullsFirst: true })) });
  });
  assert.ok(checkRule(settle, { seed: 7, runs: 100 }).plans >= 30);
  const open = rule('Open', on('Limit'), (node) => limit(node.input, node.order.slice(0, 1), node.offset, node.fetch));
  assert.match(reportOf(open), /Open is unsound/);
});

test('merging two random calls is caught, though it gives no new answer', () => {
  const merge = rule('Merge', on('Project'), (node) => {
    const [a, b] = node.items.slice(-2);
    if (!b || isDeterministic(a.expr) || a.expr.hash !== b.expr.hash || a.expr.type !== b.expr.type) return;
    const first = project(node.input, node.items.slice(0, -1));
    return extend(first, [{ column: b.column, expr: a.column }]);
  });
  assert.match(reportOf(merge), /Chance could give this before, and no longer can/);
});

test('a pass must keep the order of a result', () => {
  const unsort = pass('Unsort', (roots) => roots.map((root) => result(root.input, root.columns)));
  assert.match(reportOf(unsort), /Before\n {2}Result .* order by/);
});

test.run();
