// Flink's regular expressions are Java's. This respells one for JavaScript, a token at a time.
import { getOrAdd } from '../../support/cache.ts';
import { unsupported } from '../../support/error.ts';

/** What stands in the brackets of the classes that JavaScript lacks, or reads as more than ASCII. */
const CLASSES: Readonly<Record<string, string>> = {
  s: ' \\t-\\r',
  h: '\\t\\u180e\\p{Zs}',
  v: '\\n-\\r\\x85\\u2028\\u2029',
  Lower: 'a-z',
  Upper: 'A-Z',
  Alpha: 'a-zA-Z',
  Digit: '\\d',
  Alnum: 'a-zA-Z\\d',
  XDigit: 'a-fA-F\\d',
  Punct: '!-\\/:-@\\[-`\\{-~',
  Graph: '!-~',
  Print: ' -~',
  Blank: ' \\t',
  Space: ' \\t-\\r',
  Cntrl: '\\0-\\x1f\\x7f',
  ASCII: '\\0-\\x7f',
};

/** In place of `[^...]`, which Node 20 misreads inside a repeated group. */
const ALL_BUT = '\\p{Any}--';

const LINE_ENDS = '\\n\\r\\x85\\u2028\\u2029';
const NOT_IN_CRLF = '(?!(?<=\\r)\\n)';

/** No pattern is compiled with the flag `m`, so `^` and `$` here are the ends of the text. */
const ESCAPES: Readonly<Record<string, string>> = {
  A: '^',
  z: '$',
  Z: `(?:(?=(?:\\r\\n|[${LINE_ENDS}])?$)${NOT_IN_CRLF})`,
  R: `(?:\\r\\n|[${CLASSES.v}])`,
  a: '\\x07',
  e: '\\x1b',
};

const LINE_ANCHORS: Readonly<Record<string, string>> = {
  '^': `(?:(?<=^|[${LINE_ENDS}])${NOT_IN_CRLF}(?!$))`,
  $: `(?:(?=[${LINE_ENDS}]|$)${NOT_IN_CRLF})`,
};

const TOKEN =
  /\\Q.*?(?:\\E|$)|\\[pPx]\{[\w=]+\}|\\[pP]\w|\\x\w\w|\\u\w{4}|\\0[0-7]{1,3}|\\k<\w+>|\\.|\[\^?\]?|&&|\{\d+(?:,\d*)?\}|./gsu;

/** Flags in mid-pattern, atomic groups and possessive repeats. */
const JAVA_ONLY = /\(\?[a-zA-Z>-]|[*+?}]\+/;

/** Every row asks for its pattern. The bound is for patterns that come from a column. */
const MOST_KEPT = 2048;
const kept = new Map<string, RegExp | undefined>();

/** A pattern in Java's syntax, or undefined if it is malformed. What JavaScript cannot match alike is refused. */
export function compilePattern(pattern: string): RegExp | undefined {
  if (kept.size > MOST_KEPT) kept.clear();
  const expression = getOrAdd(kept, pattern, translate);
  // It would go on from where its last match ended.
  if (expression) expression.lastIndex = 0;
  return expression;
}

function translate(pattern: string): RegExp | undefined {
  const [prefix = '', flags = ''] = /^\(\?([imsu]+)\)/.exec(pattern) ?? [];
  const source = new Respelling(pattern.slice(prefix.length).match(TOKEN) ?? [], flags).source();
  const ignoresCase = flags.includes('i');
  if (source === undefined || (ignoresCase && !flags.includes('u') && hasCaseBeyondAscii(pattern)))
    unsupported(`the regular expression '${pattern}'`);
  return compiled(source, ignoresCase ? 'i' : '');
}

/** Java folds the case of such letters only under `(?u)`, and JavaScript always. */
const hasCaseBeyondAscii = (text: string): boolean => /(?![a-zA-Z])\p{Cased}/u.test(text);

function compiled(source: string, flags: string = ''): RegExp | undefined {
  try {
    return new RegExp(source, `gv${flags}`);
  } catch {
    return undefined;
  }
}

class Respelling {
  private openClasses = 0;
  private lastRangeAt = -Infinity;
  /** The pattern with its escapes and classes blanked. */
  private outline = '';

  constructor(
    private readonly tokens: readonly string[],
    private readonly flags: string,
  ) {}

  /** Undefined where JavaScript has nothing like it. */
  source(): string | undefined {
    const parts = this.tokens.map((token, i) => this.respell(token, i));
    return parts.includes(undefined) || JAVA_ONLY.test(this.outline) ? undefined : parts.join('');
  }

  private respell(token: string, i: number): string | undefined {
    this.outline += this.openClasses > 0 || /^[\\}]/.test(token) ? '_' : token;
    if (/^\\./s.test(token)) return respellEscape(token);
    if (token[0] !== '[') return this.openClasses > 0 ? this.inClass(token, i) : this.outsideClass(token);
    this.openClasses++;
    // The inner brackets are there because JavaScript subtracts and intersects only whole classes.
    return `[${token[1] === '^' ? ALL_BUT : ''}[[${token.endsWith(']') ? '\\]' : ''}`;
  }

  private outsideClass(token: string): string {
    if (token === '.') return this.flags.includes('s') ? '\\p{Any}' : `[${ALL_BUT}[${LINE_ENDS}]]`;
    if (this.flags.includes('m') && token in LINE_ANCHORS) return LINE_ANCHORS[token];
    if (token === '$') return ESCAPES.Z;
    // JavaScript repeats a lookaround only inside a group.
    if (token === '(') return '(?:(';
    if (token === ')') return '))';
    return token === ']' || token === '}' ? literally(token) : token;
  }

  private inClass(token: string, i: number): string | undefined {
    if (token === '&&' && (this.tokens[i - 1][0] === '[' || this.tokens[i + 1] === ']')) return undefined;
    if (token === ']') {
      this.openClasses--;
      return ']]]';
    }
    if (token === '-' && i > this.lastRangeAt + 2 && isSingle(this.tokens[i - 1]) && isSingle(this.tokens[i + 1])) {
      this.lastRangeAt = i;
      return token;
    }
    return token === '&&' ? ']&&[' : literally(token);
  }
}

function respellEscape(token: string): string | undefined {
  const [letter, name] = [token[1], token.slice(2).replace(/[{}]/g, '')];
  if (letter === 'Q') return literally(token.slice(2).replace(/\\E$/, ''));
  if (!/[a-z\d]/i.test(letter)) return literally(token.slice(1));
  if (letter === 'x' || letter === '0') return `\\u{${Number.parseInt(name, letter === 'x' ? 16 : 8).toString(16)}}`;
  const isProperty = /p/i.test(letter);
  const known = isProperty ? name : letter.toLowerCase();
  if (Object.hasOwn(CLASSES, known)) return `[${letter < 'a' ? ALL_BUT : ''}[${CLASSES[known]}]]`;
  if (!isProperty) return /[GXN]/.test(letter) ? undefined : (ESCAPES[letter] ?? token);
  const property = name.replace(/^Is/, '');
  return [property, `sc=${property}`].map((text) => `\\${letter}{${text}}`).find((text) => compiled(text));
}

const literally = (text: string): string =>
  text.replace(/[ -/:-@[-`{-~]/g, (sign) => `\\x${sign.charCodeAt(0).toString(16)}`);

/** Whether a token in a class stands for one character, and so can end a range. */
const isSingle = (token: string = ']'): boolean => !/^(\[|\]|&&|\\[dhpsvw])/i.test(token);
