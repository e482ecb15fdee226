import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createEstimator } from '../../src/cost/statistical-estimator.ts';
import { Options } from '../../src/options/option.ts';
import { call } from '../../src/rel/expr/expr.ts';
import { IS_NULL } from '../../src/rel/functions/core.ts';
import { filter, select } from '../../src/rel/logical/index.ts';
import { columnFactoryFor } from '../../src/rel/transform.ts';
import { on } from '../../src/search/pattern.ts';
import { fixpoint } from '../../src/search/program.ts';
import { rewrite } from '../../src/search/rewriter.ts';
import { expressionRule, required, rule } from '../../src/search/rule.ts';
import { environment, errorOf } from '../helpers/environment.ts';

async function rewriteWith(each, options = Options.DEFAULTS) {
  const { logical } = (await environment('CREATE TABLE t (a INT, b INT)')).planSql('SELECT a FROM t WHERE b IS NULL');
  const context = { columns: columnFactoryFor(logical), options, estimator: createEstimator(() => undefined, options) };
  return [logical, rewrite(logical, [fixpoint('Test', [each])], context)];
}

const throwing = rule('Throwing', on('Filter'), () => {
  throw new TypeError('oops');
});

const BROKEN = [
  [throwing, /Throwing threw TypeError: oops/],
  [
    rule('Narrowing', on('Filter'), (node) => select(node, [node.columns[0]])),
    /Narrowing changed the columns of a Filter/,
  ],
  [rule('Spinning', on('Filter'), (node) => filter(node.input, node.conjuncts)), /Spinning keeps firing/],
  [
    rule('Growing', on('Scan'), (node) =>
      filter(node.with({}), [call(IS_NULL, [node.columns[0]], { kind: 'BOOLEAN' })]),
    ),
    /Growing keeps firing/,
  ],
  [expressionRule('Copying', [IS_NULL], ({ fn, args, type }) => call(fn, args, type)), /Copying keeps firing/],
];

for (const [broken, message] of BROKEN) {
  test(`a broken rule is reported by name: ${broken.name}`, async () => {
    const error = await errorOf(() => rewriteWith(broken));
    assert.is(error.code, 'EXTENSION');
    assert.match(error.message, message);
  });
}

test('an optional rule can be switched off, which leaves the very same plan, and a required one cannot', async () => {
  const options = Options.DEFAULTS.set('scoria.optimizer.disabled-rules', 'Other, Throwing');
  const [before, after] = await rewriteWith(throwing, options);
  assert.is(after, before);
  assert.is((await errorOf(() => rewriteWith(required(throwing), options))).code, 'EXTENSION');
});

test.run();
