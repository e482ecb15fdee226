import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ScoriaError } from '../../src/support/error.ts';
import { nearest } from '../../src/support/suggest.ts';

const spanOf = (text, word) => ({ source: { text }, start: text.indexOf(word), end: text.indexOf(word) + word.length });

test('an error shows its line, with carets under the fault', () => {
  const span = spanOf('SELECT a,\r\n\townr FROM t', 'ownr');
  const error = new ScoriaError('NOT_FOUND', 'no such column', { span, hint: 'check it' });
  assert.equal([error.line, error.column], [2, 2]);
  assert.is(error.message, 'no such column\n2 | \townr FROM t\n  | \t^^^^\nhint: check it');
});

test('a very long line is cropped around the fault', () => {
  const text = `${'a, '.repeat(1000)}oops${', b'.repeat(1000)}`;
  const [, line, carets] = new ScoriaError('SYNTAX', 'bad', { span: spanOf(text, 'oops') }).message.split('\n');
  assert.ok(line.length < 140);
  assert.is(carets.indexOf('^'), line.indexOf('oops'));
});

test('near misses are suggested, and distant names are not', () => {
  assert.is(nearest('ownre', ['area', 'owner']), 'owner');
  assert.is(nearest('ID', ['id']), 'id');
  assert.is(nearest('price', ['area', 'owner']), undefined);
});

test.run();
