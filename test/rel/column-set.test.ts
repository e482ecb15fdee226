import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ColumnSet } from '../../src/rel/column-set.ts';

const ids = fc.uniqueArray(fc.oneof(fc.nat(70), fc.integer({ min: 250, max: 330 })), { maxLength: 12 });
const setOf = (list) => ColumnSet.of(list.map((id) => ({ id })));
const sorted = (list) => [...new Set(list)].sort((a, b) => a - b);

test('a column set behaves as a set of numbers', () => {
  fc.assert(
    fc.property(ids, ids, (a, b) => {
      const [x, y] = [setOf(a), setOf(b)];
      const common = a.filter((id) => b.includes(id));
      const expectations = [
        [x.union(y), [...a, ...b]],
        [x.intersect(y), common],
        [x.minus(y), a.filter((id) => !b.includes(id))],
      ];
      for (const [set, members] of expectations) {
        assert.equal([...set], sorted(members));
        assert.equal(
          [set.size, set.isEmpty, set.max],
          [sorted(members).length, members.length === 0, Math.max(-1, ...members)],
        );
        assert.ok(set.equals(setOf(members)));
      }
      assert.is(x.intersects(y), common.length > 0);
      assert.is(x.isSubsetOf(y), common.length === a.length);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.run();
