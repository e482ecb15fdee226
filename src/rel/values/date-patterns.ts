// Dates and times in the pattern language of Java's formatters: 'yyyy-MM-dd HH:mm:ss'.
import { fail } from '../../support/error.ts';
import { checkedClock, checkedDate, fromMillis, midnightOf, NANOS_PER_SECOND, nanosOfDay, padded } from './datetime.ts';
import { FIELDS } from './fields.ts';
import { escapeRegExp } from './regexp.ts';
import { fixedOffset } from './zones.ts';

/** A run of one pattern letter, or text that stands for itself. */
type Piece = string | { readonly letter: string; readonly width: number };

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
const DAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

const nameOf = (name: string, width: number): string => (width > 3 ? name : name.slice(0, 3));

type Printer = (local: bigint, width: number, offset: number) => string;

const number =
  (field: (local: bigint) => number): Printer =>
  (local, width) =>
    padded(field(local), width);
const year: Printer = (local, width) => padded(width === 2 ? FIELDS.YEAR(local) % 100 : FIELDS.YEAR(local), width);

/** Weeks start on Sunday, and belong to the year of their Saturday. */
const endOfWeek = (local: bigint): bigint => local + midnightOf(7 - FIELDS.DOW(local));

function formatOffset(millis: number, separator: string): string {
  const minutes = Math.trunc(Math.abs(millis) / 60_000);
  return `${millis < 0 ? '-' : '+'}${padded(Math.floor(minutes / 60), 2)}${separator}${padded(minutes % 60, 2)}`;
}

const PRINTERS: Record<string, Printer> = {
  y: year,
  u: year,
  Y: (local, width) => year(endOfWeek(local), width, 0),
  w: number((local) => Math.ceil(FIELDS.DOY(endOfWeek(local)) / 7)),
  Q: number(FIELDS.QUARTER),
  M: (local, width) =>
    width < 3 ? padded(FIELDS.MONTH(local), width) : nameOf(MONTH_NAMES[FIELDS.MONTH(local) - 1], width),
  d: number(FIELDS.DAY),
  D: number(FIELDS.DOY),
  E: (local, width) => nameOf(DAY_NAMES[FIELDS.DOW(local) - 1], width),
  e: number(FIELDS.DOW),
  a: (local) => (FIELDS.HOUR(local) < 12 ? 'AM' : 'PM'),
  H: number(FIELDS.HOUR),
  h: number((local) => FIELDS.HOUR(local) % 12 || 12),
  k: number((local) => FIELDS.HOUR(local) || 24),
  K: number((local) => FIELDS.HOUR(local) % 12),
  m: number(FIELDS.MINUTE),
  s: number(FIELDS.SECOND),
  S: (local, width) => padded(nanosOfDay(local) % NANOS_PER_SECOND, 9).slice(0, width),
  Z: (_, __, offset) => formatOffset(offset, ''),
  X: (_, width, offset) =>
    offset === 0 ? 'Z' : formatOffset(offset, width > 2 ? ':' : '').replace(width > 1 ? '' : /00$/, ''),
};

function piecesOf(pattern: string): Piece[] {
  return Array.from(pattern.matchAll(/([a-zA-Z])\1*|'((?:[^']|'')*)'|./gs), ([whole, letter, quoted]) => {
    if (letter) return { letter, width: whole.length };
    return quoted === undefined ? whole : quoted.replaceAll("''", "'") || "'";
  });
}

const isKnown = (piece: Piece): boolean => typeof piece === 'string' || piece.letter in PRINTERS;

export const isDatePattern = (pattern: string): boolean => piecesOf(pattern).every(isKnown);

function checkedPieces(pattern: string): Piece[] {
  const pieces = piecesOf(pattern);
  return pieces.every(isKnown)
    ? pieces
    : fail(
        'RUNTIME',
        `cannot use '${pattern}' as a pattern for dates`,
        undefined,
        `its letters must be among ${Object.keys(PRINTERS).join('')}`,
      );
}

/** `offset` is how many milliseconds `local` is ahead of UTC. */
export const formatByPattern = (local: bigint, pattern: string, offset: number): string =>
  checkedPieces(pattern)
    .map((piece) => (typeof piece === 'string' ? piece : PRINTERS[piece.letter](local, piece.width, offset)))
    .join('');

function sourceOf(piece: Piece, next: Piece | undefined): string {
  if (typeof piece === 'string') return escapeRegExp(piece);
  const { letter, width } = piece;
  if ('XZ'.includes(letter)) return '(Z|[+-]\\d\\d(?::?\\d\\d)?)';
  if ('Ea'.includes(letter) || (letter === 'M' && width > 2)) return '([A-Za-z]+)';
  // Only its width can tell where a number ends that another follows at once.
  return typeof next === 'object' && !'XZEa'.includes(next.letter) ? `(\\d{${width}})` : '(\\d{1,9})';
}

/** A regular expression for the text that fits a pattern, and the pattern's letter for each of its groups. */
export function readingOf(pattern: string): { source: string; letters: string[] } {
  const pieces = checkedPieces(pattern);
  return {
    source: pieces.map((piece, i) => sourceOf(piece, pieces[i + 1])).join(''),
    letters: pieces.flatMap((piece) => (typeof piece === 'object' ? piece.letter : [])),
  };
}

/** Two digits are a year of this century, unless the pattern asks for more. */
export const takesShortYear = (pattern: string): boolean => !/[yYu]{3}/.test(pattern);

interface ParsedTime {
  readonly local: bigint;
  /** Nanoseconds ahead of UTC, if the text says. */
  readonly offset?: bigint;
  /** Whether the pattern accounts for all of the text, and not only for its start. */
  readonly isWhole: boolean;
}

export function parseByPattern(text: string, pattern: string): ParsedTime | undefined {
  const { source, letters } = readingOf(pattern);
  const match = new RegExp(`^${source}`).exec(text);
  if (!match) return undefined;
  const fields = Object.fromEntries(letters.map((letter, i) => [letter, match[i + 1]]));
  const [days, nanos] = [dateFrom(fields, takesShortYear(pattern)), clockFrom(fields)];
  if (days === undefined || nanos === undefined) return undefined;
  const offset = fixedOffset(fields.X ?? fields.Z ?? '');
  return {
    local: midnightOf(days) + nanos,
    offset: offset === undefined ? undefined : fromMillis(offset),
    isWhole: match[0] === text,
  };
}

type Fields = Partial<Record<string, string>>;

function dateFrom({ u = '1970', Y = u, y = Y, M = '1', d = '1', D }: Fields, isYearShort: boolean): number | undefined {
  const fullYear = Number(y) + (isYearShort && y.length === 2 ? 2000 : 0);
  const month = Number(M) || MONTH_NAMES.findIndex((name) => name === M || nameOf(name, 3) === M) + 1;
  const days = fullYear <= 9999 ? checkedDate(fullYear, month, Number(d)) : undefined;
  return days === undefined || D === undefined ? days : days + Number(D) - 1;
}

function clockFrom({ H, k, K = '0', h = K, a, m = '0', s = '0', S = '' }: Fields): bigint | undefined {
  const hour = H ? Number(H) : k ? Number(k) % 24 : (Number(h) % 12) + (a?.toUpperCase() === 'PM' ? 12 : 0);
  return checkedClock(hour, Number(m), Number(s), S);
}
