import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { offsetIn, positionOf } from '../../src/support/source.ts';

const piece = fc.constantFrom('a', '\t', '\n', '\r', '\r\n', '🌋', '\uFEFF', 'x'.repeat(254));

test('a position is what splitting the text before it gives, in whatever order they are asked for', () => {
  const agrees = (pieces: string[], picks: number[]) => {
    const source = { text: pieces.join('') };
    for (const pick of picks) {
      const before = pieces.slice(0, pick).join('');
      const lines = before.replace(/^\uFEFF/, '').split(/\r\n|[\r\n]/);
      const position = { line: lines.length, column: [...lines[lines.length - 1]].length + 1 };
      assert.equal(positionOf({ source, start: before.length, end: before.length }), position);
      if (!/^[\n\uFEFF]/.test(source.text.slice(before.length)))
        assert.is(offsetIn({ source, start: 0, end: source.text.length }, position), before.length);
    }
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 60, size: 'max' }), fc.array(fc.nat(60)), agrees), { seed: 1 });
});

test.run();
