import { ScoriaError } from '../../support/error.ts';
import { type Span, textOf } from '../../support/source.ts';
import { nearest } from '../../support/suggest.ts';
import { KEYWORDS, spaces } from './rules.generated.ts';
import { type Rule, Scanner } from './scanner.ts';
import { isReserved, isWord } from './words.ts';

/** A small edit that gets the parser past a mistake. */
interface Repair {
  readonly hint: string;
  /** The word to blame, if it is a misspelt keyword. */
  readonly misspelt?: Span;
}

interface Edit extends Repair {
  readonly span: Span;
  readonly text: string;
  /** An edit that would suit almost any text must get the parser past the next token too. */
  readonly isLoose?: boolean;
}

const STATEMENT_START = /^(SELECT|INSERT|CREATE|DROP|ALTER|EXPLAIN|SET|SHOW|USE|DESCRIBE|ANALYZE)$/i;

/** An edit is judged on this many characters after it, so that the rest of a long script is not copied for each. */
const LOOK_AHEAD = 10_000;

/** These runs only gather evidence, so an action's complaint is not reported. */
export function accepts(rule: Rule<unknown>, scanner: Scanner): boolean {
  try {
    return rule(scanner) !== null;
  } catch (error) {
    if (error instanceof ScoriaError) return false;
    throw error;
  }
}

/**
 * The edit near the last of `tokens`, which was refused, that gets the parser furthest; of equals, the likeliest.
 * `mayBeNames` are the tokens that the user may have meant as names.
 */
export function findRepair(
  rule: Rule<unknown>,
  from: number,
  tokens: readonly Span[],
  mayBeNames: readonly Span[],
): Repair | undefined {
  const found = tokens[tokens.length - 1];
  const next = spaces(found.source.text, found.end);
  const edits = [...respellings(tokens), ...punctuation(found, tokens.at(-2)), ...mayBeNames.flatMap(quoting)];
  let best: Edit | undefined;
  let furthest = found.start;
  for (const edit of edits) {
    const reach = reachWith(edit, rule, from);
    if (reach > furthest && (!edit.isLoose || reach > next)) [best, furthest] = [edit, reach];
  }
  return best;
}

/** How far the parser gets with the edit, as a position in the text without it. */
function reachWith({ span: { source, start, end }, text }: Edit, rule: Rule<unknown>, from: number): number {
  const edited = source.text.slice(from, start) + text + source.text.slice(end, end + LOOK_AHEAD);
  const scanner = new Scanner({ text: edited }, 0);
  return accepts(rule, scanner) ? Infinity : from + scanner.furthest - (text.length - (end - start));
}

function respellings(tokens: readonly Span[]): Edit[] {
  return tokens.toReversed().flatMap((span, stepsBack) => {
    const word = textOf(span).toUpperCase();
    if (!isWord(word) || isReserved(word) || word.length < (stepsBack === 0 ? 2 : 3)) return [];
    // The padding lets a word as short as BY be one letter off.
    const near = KEYWORDS.filter((keyword) => keyword !== word && nearest(word.padEnd(3), [keyword.padEnd(3)]));
    return near.map((text) => ({ span, text, hint: `did you mean ${text}?`, misspelt: span }));
  });
}

function punctuation(found: Span, previous: Span | undefined): Edit[] {
  if (!previous) return [];
  if (textOf(previous) === ',')
    return [{ span: previous, text: ' ', hint: 'remove the comma before it', isLoose: true }];
  const gap = { ...found, end: found.start };
  if (STATEMENT_START.test(textOf(found))) return [{ span: gap, text: ';', hint: 'is a semicolon missing before it?' }];
  return [{ span: gap, text: ',', hint: 'is a comma missing before it?', isLoose: true }];
}

function quoting(span: Span): Edit[] {
  const text = `\`${textOf(span)}\``;
  const hint = `${textOf(span).toUpperCase()} is a reserved word: as a name, write ${text}`;
  return isReserved(textOf(span)) ? [{ span, text, hint, isLoose: true }] : [];
}
