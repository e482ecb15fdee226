import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { STREAMING_PROGRAM } from '../../src/rules/streaming/program.ts';
import { on } from '../../src/search/pattern.ts';
import { fixpoint } from '../../src/search/program.ts';
import { rule } from '../../src/search/rule.ts';
import { checkStreaming } from './streaming/check.ts';

test('an unsound streaming rule is caught', () => {
  const forget = rule('ForgetFilter', on('Normalize'), (node) =>
    node.conjuncts.length > 0 ? node.with({ conjuncts: [] }) : undefined,
  );
  const program = { ...STREAMING_PROGRAM, phases: [...STREAMING_PROGRAM.phases, fixpoint('Forget', [forget])] };
  assert.throws(() => checkStreaming(forget.name, { seed: 1 }, program), /ForgetFilter is unsound/);
});

test.run();
