// A regular expression cannot be stopped once it runs, and can take exponential time. But the attempts that it will
// make can be counted beforehand in about linear time, by following all its ways through the text at once.
import { memoize } from '../../support/cache.ts';
import { flatMap, sum } from '../../support/lists.ts';

/** In how many ways matching can arrive at an offset of the text. Lists of these are in the order of the offsets. */
interface Arrival {
  readonly at: number;
  readonly ways: number;
}

interface Search {
  readonly text: string;
  /** Whether every character is taken to match. That also bounds a lookbehind without reading backwards. */
  isBlind: boolean;
  attempts: number;
  /** Counting stops at this many. */
  readonly limit: number;
  /** Pays for the counting itself. */
  spend(steps: number): void;
}

/** A part of a pattern: from the arrivals before it, those after it. */
type Part = (before: readonly Arrival[], search: Search) => readonly Arrival[];

/** The offset after the character at `at`, or -1 if that does not match. */
type Step = (at: number, search: Search) => number;

/** What following one arrival through one part costs, in attempts of the real matcher. */
const ARRIVAL_STEPS = 4;
/** More than anyone will wait for. */
const ENDLESS = 2 ** 32;

/** A bound that holds for any text of a length is used up to here: it is loose, but costs nothing after the first text. */
const FEW_ATTEMPTS = 8192;
const boundsByLength = memoize((_: RegExp): number[] => []);

/** No fewer than the characters that the expression tries in finding all its matches in a text. */
export function attemptsOf(expression: RegExp, text: string, spend: (steps: number) => void): number {
  const [bounds, size] = [boundsByLength(expression), Math.ceil(text.length / 32)];
  if (text.length <= FEW_ATTEMPTS) {
    const blindly = { attempts: 0, limit: FEW_ATTEMPTS, isBlind: true, spend() {} };
    bounds[size] ??= count(expression, { ...blindly, text: ' '.repeat(32 * size) });
    if (bounds[size] < FEW_ATTEMPTS) return bounds[size];
  }
  spend(ARRIVAL_STEPS * text.length);
  return count(expression, { attempts: 0, limit: ENDLESS, isBlind: false, spend, text });
}

function count(expression: RegExp, search: Search): number {
  const isAnchored = expression.source[0] === '^' && !expression.source.includes('|');
  const starts: Arrival[] = [];
  for (let at = 0; at <= (isAnchored ? 0 : search.text.length); at++) starts.push({ at, ways: 1 });
  partOf(expression)(starts, search);
  return search.attempts;
}

function tally(arrivals: readonly Arrival[], search: Search): readonly Arrival[] {
  if (search.attempts >= search.limit) return [];
  search.spend(ARRIVAL_STEPS * (arrivals.length + 1));
  for (const { ways } of arrivals) search.attempts += ways;
  return arrivals;
}

function merged(lists: readonly (readonly Arrival[])[]): Arrival[] {
  const all: Arrival[] = [];
  for (const arrival of flatMap(lists, (list) => list).sort((a, b) => a.at - b.at)) {
    const last = all.length - 1;
    if (last >= 0 && all[last].at === arrival.at) all[last] = { at: arrival.at, ways: all[last].ways + arrival.ways };
    else all.push(arrival);
  }
  return all;
}

function stepOf(source: string, flags: string): Step {
  let expression: RegExp | undefined;
  const fits: boolean[] = [];
  return (at, { text, isBlind }) => {
    if (at >= text.length) return -1;
    if (isBlind) return at + 1;
    const code = text.codePointAt(at) ?? 0;
    expression ??= new RegExp(source, flags);
    fits[code] ??= expression.test(String.fromCodePoint(code));
    return fits[code] ? at + (code > 0xffff ? 2 : 1) : -1;
  };
}

const once =
  (step: Step): Part =>
  (before, search) => {
    const after: Arrival[] = [];
    for (const { at, ways } of tally(before, search)) {
      const next = step(at, search);
      if (next >= 0) after.push({ at: next, ways });
    }
    return after;
  };

/** `x*`, in one sweep. */
const anyNumber =
  (step: Step): Part =>
  (before, search) => {
    const after: Arrival[] = [];
    for (let i = 0, at = -1, ways = 0; at >= 0 || i < before.length; at = step(at, search)) {
      if (at < 0) {
        at = before[i].at;
        ways = 0;
      }
      while (i < before.length && before[i].at <= at) ways += before[i++].ways;
      after.push({ at, ways });
    }
    return tally(after, search);
  };

const repeated =
  (part: Part, min: number, max: number): Part =>
  (before, search) => {
    const ends: (readonly Arrival[])[] = [];
    // Past the least number, a round that takes no character ends the repeat.
    const last = Math.min(max, min + search.text.length + 1);
    for (let [round, now] = [0, before]; now.length > 0; round++) {
      if (round >= min) ends.push(now);
      now = round < last ? part(tally(now, search), search) : [];
    }
    return merged(ends);
  };

const inSequence =
  (parts: readonly Part[]): Part =>
  (before, search) =>
    parts.reduce((now, part) => (now.length > 0 ? part(now, search) : now), before);

/** It is taken to hold everywhere. */
const lookaround =
  (body: Part, isBehind: boolean): Part =>
  (before, search) => {
    const { isBlind } = search;
    search.isBlind ||= isBehind;
    body(isBehind ? [{ at: 0, ways: sum(before, ({ ways }) => ways) }] : before, search);
    search.isBlind = isBlind;
    return tally(before, search);
  };

const TOKEN =
  /\\[pPu]\{[^}]*\}|\\u[dD][89abAB]\w\w\\u\w{4}|\\u\w{4}|\\x\w\w|\\c.|\\k<[^>]*>|\\[1-9]\d*|\\.|\(\?(?:<?[=!]|:|<[^>]*>)|(?:[*+?]|\{\d+,?\d*\})\??|./gsu;

const partOf = memoize((expression: RegExp): Part => new Reader(expression).alternatives());

/** Reads a valid pattern that has the flag `u` or `v`. */
class Reader {
  private readonly tokens: string[];
  private readonly flags: string;

  constructor({ source, flags }: RegExp) {
    this.tokens = (source.match(TOKEN) ?? []).reverse();
    this.flags = flags.replace(/[gy]/g, '');
  }

  /** Up to the end of the pattern or of the group. */
  alternatives(): Part {
    const branches: Part[][] = [[]];
    for (let token = this.tokens.pop(); token !== undefined && token !== ')'; token = this.tokens.pop()) {
      if (token === '|') branches.push([]);
      else branches[branches.length - 1].push(this.term(token));
    }
    const parts = branches.map(inSequence);
    return parts.length > 1 ? (before, search) => merged(parts.map((part) => part(before, search))) : parts[0];
  }

  private term(token: string): Part {
    const other = this.unlessCharacter(token);
    const step = stepOf(token === '[' ? this.characterClass() : token, this.flags);
    const part = other ?? once(step);
    const [repeat, least, comma, most] = /^(?:[*+?]|\{(\d+)(,?)(\d*))/.exec(this.tokens.at(-1) ?? '') ?? [];
    if (!repeat) return part;
    this.tokens.pop();
    const min = Number(least ?? repeat === '+');
    const max = repeat === '?' ? 1 : comma === '' ? min : Number(most || Infinity);
    if (other || max < Infinity) return repeated(part, min, max);
    return inSequence([min > 1 ? repeated(part, min, min) : min > 0 ? part : tally, anyNumber(step)]);
  }

  private unlessCharacter(token: string): Part | undefined {
    if (/^\(\?<?[=!]/.test(token)) return lookaround(this.alternatives(), token[2] === '<');
    if (token[0] === '(') return this.alternatives();
    if (token === '^') return (before, search) => tally(before, search).filter(({ at }) => at === 0 || search.isBlind);
    if (/^(\$|\\[bB])/.test(token)) return tally;
    // A backreference may match any text.
    return /^\\[k1-9]/.test(token) ? anyNumber(stepOf('.', 'su')) : undefined;
  }

  private characterClass(): string {
    let source = '[';
    for (let depth = 1; depth > 0 && this.tokens.length > 0; ) {
      const token = this.tokens.pop();
      if (token === ']') depth--;
      else if (token === '[' && this.flags.includes('v')) depth++;
      source += token;
    }
    return source;
  }
}
