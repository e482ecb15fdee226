import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { isCallOf, isDeterministic } from '../../src/rel/expr/expr.ts';
import { define, form } from '../../src/rel/functions/define.ts';
import { integer } from '../../src/rel/functions/params.ts';
import { filter, type Rel, UnaryNode } from '../../src/rel/logical/index.ts';
import { INT } from '../../src/rel/types/type.ts';
import { BATCH_PROGRAM } from '../../src/rules/batch/program.ts';
import type { Enforcer } from '../../src/search/implementation.ts';
import { on } from '../../src/search/pattern.ts';
import { expressionRule, rule } from '../../src/search/rule.ts';
import { type CheckOptions, checkProgram, checkRule } from '../../src/verify/index.ts';

declare module '../../src/rel/logical/node.ts' {
  interface LogicalOperators {
    Twice: Twice;
  }
}

class Twice extends UnaryNode {
  readonly kind = 'Twice';

  constructor(input: Rel) {
    super(input, input.columns);
  }

  rebuild([input]: readonly Rel[]): Twice {
    return new Twice(input);
  }
}

test("a rule about an engine's own operator is checked, given how to make and compute it", () => {
  const options: CheckOptions = {
    seed: 1,
    runs: 80,
    generators: { Twice: (_, inputs) => new Twice(inputs.make(0)) },
    operators: { Twice: (_, [{ rows }]) => rows.concat(rows) },
  };
  const pushFilter = rule('PushFilter', on('Filter', on('Twice')), (node, twice) =>
    isDeterministic(node) ? new Twice(filter(twice.input, node.conjuncts)) : undefined,
  );
  assert.ok(checkRule(pushFilter, options).plans >= 30);
  const pushLimit = rule(
    'PushLimit',
    on('Limit', on('Twice')),
    (node, twice) => new Twice(node.withInput(twice.input)),
  );
  assert.throws(() => checkRule(pushLimit, options), /PushLimit is unsound/);
  assert.throws(() => checkRule(pushLimit), /cannot generate Twice/);
});

test("a rule about a user's own function is checked", () => {
  const removeRepeat = (compute: (value: number) => number) => {
    const fn = define('F', form([integer], INT, compute));
    const idempotent = expressionRule('RemoveRepeat', [fn], ({ args: [inner] }) =>
      isCallOf(inner, fn) ? inner : undefined,
    );
    return checkRule(idempotent, { seed: 1, runs: 100, functions: [fn] });
  };
  assert.ok(removeRepeat(Math.sign).plans >= 30);
  assert.throws(() => removeRepeat((value) => Math.trunc(value / 2)), /RemoveRepeat is unsound/);
});

test('a program whose sorts do not sort is caught', () => {
  const enforcers = BATCH_PROGRAM.enforcers.map(
    (enforcer): Enforcer => ({
      ...enforcer,
      enforce(...args) {
        const step = enforcer.enforce(...args);
        return step?.operator.kind === 'Sort' ? { ...step, operator: { kind: 'Sort', order: [] } } : step;
      },
    }),
  );
  assert.throws(() => checkProgram({ ...BATCH_PROGRAM, enforcers }, { seed: 1 }), /The physical plan is wrong/);
});

test.run();
