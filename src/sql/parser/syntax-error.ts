import { ScoriaError } from '../../support/error.ts';
import { type Source, type Span, textOf, withoutSecrets } from '../../support/source.ts';
import { MAX_LENGTH } from './limits.ts';
import { accepts, findRepair } from './repairs.ts';
import { anyToken, number, spaces, string, unclosed } from './rules.generated.ts';
import { type Rule, Scanner } from './scanner.ts';

const MAX_EXPECTED = 6;
/** A misspelt keyword is often taken for a name, so that the parser fails this many tokens later. */
const LOOK_BACK = 3;
/** Each repair that is tried parses the statement again. */
const MAX_REPAIRED_LENGTH = 100_000;
const OPERANDS = ['an expression', 'a name', 'a table', 'a query', 'a type'];

/** Habits from other dialects, by how the text reads from the token that was refused. */
const FOREIGN_HABITS: readonly (readonly [RegExp, string])[] = [
  [/^"/, "strings take single quotes, 'like this', and names take backticks, `like this`"],
  [/^[‘’“”]/, "this is a typographic quote: strings take plain ones, 'like this'"],
  [/^!=/, "write <> for 'not equal'"],
  [/^::/, 'write CAST(value AS type)'],
  [/^(OUTER\s+)?APPLY\b/i, 'write CROSS JOIN LATERAL ..., or LEFT JOIN LATERAL ... ON TRUE'],
  [/^MINUS\b/i, 'write EXCEPT'],
  [/^ILIKE\b/i, 'write LOWER(value) LIKE pattern'],
  [/^(SEMI|ANTI)\s+JOIN\b/i, 'write WHERE [NOT] EXISTS (...)'],
  [/^\/\*\+/, "a hint goes right after SELECT, or between a table's name and its alias"],
  [/^#/, 'comments start with --'],
  [/^[\u00a0\u2000-\u200b\u3000]/, 'this is an unusual space character: replace it with a plain one'],
];

/** Explains why `rule` failed on the text from `from`, having got as far as `furthest`. */
export function syntaxError(rule: Rule<unknown>, source: Source, from: number, furthest: number): ScoriaError {
  const tokens = lastTokens(source, from, furthest);
  const open = tokens.find(isUnclosed);
  if (open) return unclosedError(open);

  const found = tokens[tokens.length - 1];
  const previous = tokens.at(-2);
  const expected = expectedAt(furthest, rule, source, from);
  const atEnd = found.start === source.text.length;
  // Nothing is expected where only a lookahead has failed.
  const wanted = expected.length > 0 ? listed(expected) : 'something else';
  const reason = `expected ${wanted}, but ${atEnd ? 'the text ends' : `found ${quoted(found)}`}`;
  const span = atEnd && previous ? { source, start: previous.end, end: previous.end } : found;

  const ahead = source.text.slice(found.start, found.start + 40);
  const habit = FOREIGN_HABITS.find(([pattern]) => pattern.test(ahead))?.[1];
  if (habit || furthest - from > MAX_REPAIRED_LENGTH) return new ScoriaError('SYNTAX', reason, { span, hint: habit });

  // After WHERE, say, it is the expression that is missing: nobody meant WHERE as a name.
  const lacksOperand = OPERANDS.some((operand) => expected.includes(operand));
  const { hint, misspelt = found } = findRepair(rule, from, tokens, tokens.slice(lacksOperand ? -1 : -2)) ?? {};
  if (misspelt === found) return new ScoriaError('SYNTAX', reason, { span, hint });
  return new ScoriaError('SYNTAX', `unexpected ${quoted(misspelt)}`, { span: misspelt, hint });
}

function expectedAt(position: number, rule: Rule<unknown>, source: Source, from: number): string[] {
  const expected = new Set<string>();
  accepts(rule, new Scanner(source, from, MAX_LENGTH, { position, expected }));
  // These go without saying.
  if (expected.has('an expression')) for (const item of ['a name', 'a hint']) expected.delete(item);
  if (expected.size > 1) expected.delete("'.'");
  return [...expected];
}

/** The token at `position`, which is empty at the end of the text, after the few that precede it. */
function lastTokens(source: Source, from: number, position: number): Span[] {
  const { text } = source;
  const tokens: Span[] = [];
  for (let start = spaces(text, from); start <= position; ) {
    const isWide = (text.codePointAt(start) ?? 0) > 0xffff;
    const end = Math.max(isWide ? start + 2 : start, number(text, start), anyToken(text, start));
    if (tokens.push({ source, start, end }) > LOOK_BACK + 1) tokens.shift();
    if (end === start) break;
    start = spaces(text, end);
  }
  return tokens;
}

function isUnclosed({ source: { text }, start, end }: Span): boolean {
  return text.slice(start, end) === '`' || (unclosed(text, start) >= 0 && string(text, start) < 0);
}

function unclosedError(token: Span): ScoriaError {
  const span = { ...token, end: token.start + 1 };
  const opening = textOf(span);
  if (opening === '/')
    return new ScoriaError('SYNTAX', 'this comment is never closed', { span, hint: 'end it with */' });
  if (opening === '`') return new ScoriaError('SYNTAX', 'this quoted name is empty or never closed', { span });
  return new ScoriaError('SYNTAX', 'this string is never closed', {
    span,
    hint: "a quote inside a string is written ''",
  });
}

function quoted(token: Span): string {
  const [line] = withoutSecrets(token.source)
    .slice(token.start, token.end)
    .split(/[\r\n]/, 1);
  const text = line.length > 30 ? `${line.slice(0, 30)}…` : line;
  return /^['`]/.test(text) ? text : `'${text}'`;
}

/** The first few of what was tried, and the last: that one the statement cannot do without. */
function listed(expected: readonly string[]): string {
  const last = expected[expected.length - 1];
  if (expected.length === 1) return last;
  if (expected.length <= MAX_EXPECTED + 2) return `${expected.slice(0, -1).join(', ')} or ${last}`;
  return `${expected.slice(0, MAX_EXPECTED - 1).join(', ')}, … or ${last}`;
}
