import { memoize } from '../../../support/cache.ts';
import { fail } from '../../../support/error.ts';
import type { Call } from '../../expr/expr.ts';
import { BOOLEAN } from '../../types/type.ts';
import { escapeRegExp } from '../../values/regexp.ts';
import { define, formWith, literalAt, type Traits, unlessRefused } from '../define.ts';
import type { ScalarFunction } from '../function.ts';
import { named, optional, text } from '../params.ts';
import { compilingWork, lengthOfValue, matchingWork } from '../work.ts';

type Matcher = (text: string) => boolean;

/** Each character of a pattern, and whether the escape character came before it. */
function* scan(pattern: string, escapeWith: string | undefined, special: string): Generator<[string, boolean]> {
  if (escapeWith !== undefined && [...escapeWith].length !== 1) {
    fail('RUNTIME', `an escape must be one character, not '${escapeWith}'`);
  }
  const characters = [...pattern];
  for (let i = 0; i < characters.length; i++) {
    const isEscaped = characters[i] === escapeWith;
    const character: string | undefined = characters[isEscaped ? ++i : i];
    if (character === undefined || (isEscaped && character !== escapeWith && !special.includes(character))) {
      fail('RUNTIME', `the pattern '${pattern}' has an escape with nothing to escape`);
    }
    yield [character, isEscaped];
  }
}

/** The pieces between the `%`s are sought one after another, so that no pattern makes the search backtrack. */
function likeMatcher(pattern: string, escapeWith?: string): Matcher {
  const sources = [''];
  for (const [character, isEscaped] of scan(pattern, escapeWith, '%_')) {
    if (character === '%' && !isEscaped) sources.push('');
    else sources[sources.length - 1] += character === '_' && !isEscaped ? '.' : escapeRegExp(character);
  }
  sources[sources.length - 1] += '$';
  const pieces = sources.map((source, i) => new RegExp(source, i === 0 ? 'suy' : 'sug'));
  return (text) => {
    let position = 0;
    return pieces.every((piece) => {
      piece.lastIndex = position;
      const found = piece.test(text);
      position = piece.lastIndex;
      return found;
    });
  };
}

const POSIX_CLASSES: Record<string, string> = {
  ALPHA: 'a-zA-Z',
  UPPER: 'A-Z',
  LOWER: 'a-z',
  DIGIT: '0-9',
  ALNUM: 'a-zA-Z0-9',
  SPACE: ' ',
  WHITESPACE: '\\s',
};

function similarExpression(pattern: string, escapeWith?: string): RegExp {
  let source = '';
  for (const [character, isEscaped] of scan(pattern, escapeWith, '[]()|^-+*_%?{}')) {
    if (isEscaped || '\\$'.includes(character)) source += character === '-' ? '\\x2d' : escapeRegExp(character);
    else source += character === '%' ? '.*' : character === '_' ? '.' : character;
  }
  source = source.replace(/\[:(\w+):\]/g, (whole, name) => POSIX_CLASSES[name.toUpperCase()] ?? whole);
  try {
    return new RegExp(`^(?:${source})$`, 'su');
  } catch {
    fail('RUNTIME', `'${pattern}' is not a pattern for SIMILAR TO`);
  }
}

function similarMatcher(pattern: string, escapeWith?: string): Matcher {
  const expression = similarExpression(pattern, escapeWith);
  return (text) => expression.test(text);
}

function matching(
  name: string,
  matcherOf: typeof likeMatcher,
  isAlwaysValid: (call: Call) => boolean,
  traits?: Traits,
): ScalarFunction {
  /** The matcher of a call whose pattern and escape are valid literals. */
  const fixedMatcher = (call: Call): Matcher | undefined => {
    const [pattern, escapeWith] = [literalAt(call, 1), literalAt(call, 2)];
    if (typeof pattern !== 'string' || (call.args.length > 2 && typeof escapeWith !== 'string')) return undefined;
    return unlessRefused(() => matcherOf(pattern, escapeWith?.toString()));
  };
  const params = [text, named('pattern', text), optional(named('ESCAPE string', text))] as const;
  const match = formWith(params, BOOLEAN, (call) => {
    const fixed = fixedMatcher(call);
    return (value, pattern, escapeWith) => (fixed ?? matcherOf(pattern, escapeWith))(value);
  });
  return define(name, match, {
    syntax: 'infix',
    canFail: (call) => !isAlwaysValid(call) && !fixedMatcher(call),
    ...traits,
  });
}

export const LIKE = matching('LIKE', likeMatcher, ({ args }) => args.length === 2, {
  work: ([text, pattern], { args }) =>
    lengthOfValue(pattern) * (lengthOfValue(text) / 8 + (args[1].kind === 'Literal' ? 0 : 128)),
});

/** The expression that a call has last used, by its pattern and escape. */
const lastExpressionOf = memoize((_: Call): { key?: string; expression?: RegExp } => ({}));

export const SIMILAR_TO = matching('SIMILAR TO', similarMatcher, () => false, {
  work: (values, call, meter) => {
    const [text, pattern, escapeWith] = values;
    meter.spend(compilingWork(call, values, 1));
    const [last, key] = [lastExpressionOf(call), `${escapeWith} ${pattern}`];
    const compile = (source: string): RegExp | undefined => {
      if (last.key !== key) Object.assign(last, { expression: similarExpression(source, escapeWith?.toString()), key });
      return last.expression;
    };
    return matchingWork(text, pattern, compile, meter);
  },
});
