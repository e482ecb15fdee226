import type { Label, Term } from '../explain/tree.ts';
import type { Table } from '../rel/table.ts';

/** A list of ten thousand values is in the text of EXPLAIN once. A picture would repeat it at every step. */
const MAX_TERM_LENGTH = 2000;

const TELLING = ['where', 'condition', 'distribution', 'groupBy', 'group', 'partitionBy', 'key', 'orderBy', 'window'];
const UNTELLING = new Set([
  'joinType',
  'table',
  'isMerge',
  'partialFinalType',
  'global',
  'all',
  'leftInputSpec',
  'rightInputSpec',
]);
const WORDS: Readonly<Record<string, string>> = {
  where: '',
  condition: '',
  distribution: '',
  select: '',
  fields: '',
  name: '',
  union: '',
  tuples: '',
  groupBy: 'by ',
  group: 'by ',
  partitionBy: 'per ',
  orderBy: 'order by ',
};

export function cropped(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

/** 'LeftOuter' as 'Left Outer'. */
export const inWords = (name: string): string => name.replace(/(?<=[a-z])[A-Z]/g, ' $&');

/** An operator's label, with the two lines that say most about it. */
export function summarized({ name, terms: whole }: Label, operator: object): Label & { summary: string[] } {
  const terms = whole.map(([key, value]): Term => [key, cropped(value, MAX_TERM_LENGTH)]);
  const find = (wanted: string): string | undefined => terms.find(([key]) => key === wanted)?.[1];
  const table = tableOf(operator);
  const filter = table && /, filter=\[(.+?)\](, \w+=\[|\]$)/s.exec(find('table') ?? '')?.[1];
  const others = terms
    .filter(
      ([key, value]) => !UNTELLING.has(key) && value !== '' && value !== '{}' && !(key === 'offset' && value === '0'),
    )
    .toSorted(([a], [b]) => rankOf(a) - rankOf(b))
    .map(termText);
  const joinType = inWords(find('joinType') ?? '').replace(/ Join$/, '');
  const join = [joinType.toLowerCase(), find('build') && `build ${find('build')}`].filter(Boolean).join(', ');
  const lines = table ? [table.path[2], filter, ...others] : [others[0], join, ...others.slice(1)];
  return { name, terms, summary: lines.flatMap((line) => line || []).slice(0, 2) };
}

function rankOf(key: string): number {
  return TELLING.includes(key) ? TELLING.indexOf(key) : TELLING.length;
}

function termText([key, value]: Term): string {
  if (Object.hasOwn(WORDS, key)) return WORDS[key] + withoutParentheses(value);
  return key === value ? key : `${key}: ${value}`;
}

/** `(a = b)` needs none on a line of its own, but those of `(a) OR (b)` are no pair. */
function withoutParentheses(text: string): string {
  if (!text.startsWith('(')) return text;
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/'[^']*'|[()]/g)) {
    if (token === '(') depth++;
    if (token === ')' && --depth === 0) return index === text.length - 1 ? text.slice(1, -1) : text;
  }
  return text;
}

/** The table that it reads or writes. */
export function tableOf(operator: object): Table | undefined {
  const { table, target } = operator as { table?: Table; target?: { table?: Table } };
  const found = table ?? target?.table;
  return Array.isArray(found?.path) ? found : undefined;
}
