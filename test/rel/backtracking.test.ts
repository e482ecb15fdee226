import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { attemptsOf } from '../../src/rel/values/backtracking.ts';
import { compilePattern } from '../../src/rel/values/java-pattern.ts';

const attempts = (pattern: string, text: string) => attemptsOf(compilePattern(pattern) as RegExp, text, () => {});

/** A pattern, with a plain backtracking matcher for it that goes on after every match and reports each attempt. */
interface Model {
  readonly source: string;
  match(text: string[], at: number, tried: () => void, then: (at: number) => void): void;
}

const CHARACTERS = {
  a: 'a',
  b: 'b',
  '.': 'ab🌋',
  '[ab]': 'ab',
  '[^a]': 'b🌋',
  '🌋': '🌋',
  '\\w': 'ab',
  '[a[b]&&[^b]]': 'a',
};
const REPEATS = { '*': [0, 99], '+?': [1, 99], '?': [0, 1], '{2}': [2, 2], '{1,3}': [1, 3], '{2,}': [2, 99] };

const character = ([source, fitting]: [string, string]): Model => ({
  source,
  match(text, at, tried, then) {
    tried();
    if ([...fitting].includes(text[at])) then(at + 1);
  },
});

const repeat = ([body, [sign, [min, max]]]: [Model, [string, number[]]]): Model => ({
  source: `${body.source in CHARACTERS ? body.source : `(${body.source})`}${sign}`,
  match(text, start, tried, then) {
    const round = (count: number, at: number) => {
      if (count < max) body.match(text, at, tried, (next) => (next > at || count < min) && round(count + 1, next));
      if (count >= min) then(at);
    };
    round(0, start);
  },
});

const sequence = ([a, b]: [Model, Model]): Model => ({
  source: a.source + b.source,
  match: (text, at, tried, then) => a.match(text, at, tried, (next) => b.match(text, next, tried, then)),
});

const choice = (both: [Model, Model]): Model => ({
  source: `(?:${both[0].source}|${both[1].source})`,
  match(...args) {
    for (const each of both) each.match(...args);
  },
});

const lookahead = (body: Model): Model => ({
  source: `(?!${body.source})`,
  match(text, at, tried, then) {
    body.match(text, at, tried, () => {});
    then(at);
  },
});

function modelOf(depth: number): fc.Arbitrary<Model> {
  const leaf = fc.constantFrom(...Object.entries(CHARACTERS)).map(character);
  if (depth === 0) return leaf;
  const part = modelOf(depth - 1);
  const [two, repeats] = [fc.tuple(part, part), fc.tuple(part, fc.constantFrom(...Object.entries(REPEATS)))];
  return fc.oneof(leaf, two.map(sequence), two.map(choice), repeats.map(repeat), part.map(lookahead));
}

test('the count is never below that of a backtracking matcher', () => {
  const holds = (model: Model, text: string[]) => {
    let tried = 0;
    for (let at = 0; at <= text.length; at++)
      model.match(
        text,
        at,
        () => tried++,
        () => {},
      );
    assert.ok(attempts(model.source, text.join('')) >= tried, model.source);
    // With this alternative no bound by the length alone will do, so the text is followed.
    assert.ok(attempts(`${model.source}|z.*.*.*`, text.join('')) >= tried + text.length + 1, model.source);
  };
  const texts = fc.array(fc.constantFrom('a', 'a', 'b', '🌋'), { maxLength: 7 });
  fc.assert(fc.property(modelOf(3), texts, holds), { seed: 1, numRuns: 1000 });
});

test('it is small for patterns that are quick, however many repeats they have', () => {
  const line = '10.1.22.7 - - [12/Mar/2024:10:00:01] "GET /shop/items/17?page=2 HTTP/1.1" 200 5120';
  const quick = [
    '^(\\S+) (\\S+) (\\S+) \\[([^\\]]+)\\] "(\\w+) ([^ ]*) [^"]*" (\\d+) (\\d+)$',
    '(\\d+\\.)+\\d+',
    'GET|PUT',
  ];
  for (const pattern of quick) assert.ok(attempts(pattern, line) < 10 * line.length, pattern);
});

test('and large for those that are not', () => {
  const slow = ['(a+)+b', '(a|a)*b', '.*.*.*.*.*.*b', '(?=(a*)*b)', '(?<=b(a|aa){1,60})c', '(a*)(a*)(a*)(a*)\\1\\2b'];
  for (const pattern of slow) assert.ok(attempts(pattern, 'a'.repeat(100)) > 1e9, pattern);
});

test.run();
