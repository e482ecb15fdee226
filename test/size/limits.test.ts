import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { FAMILIES } from '../../bench/size/families.ts';
import { list, prepare } from '../../bench/size/family.ts';
import { environment, errorOf } from '../helpers/environment.ts';

async function instanceOf(name: string, size: number, options = '') {
  const [{ script = '', sql }] = FAMILIES.filter((family) => family.name === name).map(({ write }) => write(size));
  const env = await prepare(await environment(), { script: `${script};${options}`, sql }, false);
  return { env, plan: () => env.planSql(sql) };
}

const AT_A_LIMIT = {
  'self-joins': 500,
  'CTEs used twice, joined': 250,
  'nested aggregates': 240,
  'nested CASE': 240,
  'nested IN subqueries': 100,
  'IN list': 30_000,
  'terms of a sum': 1250,
};

for (const [name, size] of Object.entries(AT_A_LIMIT)) {
  test(`${name}: ${size} fit in the stack`, async () => {
    const plan = (await instanceOf(name, size, "SET 'table.optimizer.join-reorder-enabled' = 'false'")).plan();
    assert.match(plan.explain('PLAN_ADVICE'), 'TableSourceScan');
    assert.match(plan.toSql('duckdb'), 'SELECT');
    if (name.startsWith('terms')) assert.match(plan.toSql('flink'), 'SELECT');
  });
}

const PAST_A_LIMIT: readonly (readonly [string, number, RegExp])[] = [
  ['self-joins', 600, /stacks more than 512/],
  ['self-joins', 5000, /chains or nests more than/],
  ['scalar subqueries in SELECT', 600, /stacks more than 512/],
  ['subqueries under OR', 600, /stacks more than 512/],
  ['EXCEPT branches', 600, /stacks more than 512/],
  ['CTEs used twice, joined', 1500, /stacks more than 512/],
  ['nested parentheses', 20_000, /nests more than 250/],
  ['nested CASE', 300, /nests more than 250/],
  ['terms of ||', 20_000, /chains or nests more than/],
  ['characters of a string', 16_000_000, /longer than/],
];

async function assertRefused(plan: () => unknown, reason: RegExp) {
  const error = await errorOf(plan);
  assert.is(error.code, 'LIMIT_EXCEEDED');
  assert.match(error.reason, reason);
  assert.is(error.cause, undefined);
}

for (const [name, size, reason] of PAST_A_LIMIT) {
  test(`${name}: ${size} are refused before the stack overflows`, async () =>
    assertRefused((await instanceOf(name, size)).plan, reason));
}

test('so are thousands of tables with commas between them', async () => {
  const { env } = await instanceOf('self-joins', 1);
  await assertRefused(() => env.planSql(`SELECT * FROM ${list(3000, (i) => `t x${i}`)}`), /more than/);
});

test('a search that has spent its budget gives its best plan and says so', async () => {
  const whole = (await instanceOf('chain of joins', 12)).plan();
  const cut = (await instanceOf('chain of joins', 12, "SET 'scoria.optimizer.search-budget' = '20'")).plan();
  assert.equal([whole.stopReason, cut.stopReason], ['complete', 'budget']);
  assert.ok(cut.cost >= whole.cost);
  assert.is(cut.physical.length, 1);
});

test.run();
