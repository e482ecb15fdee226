import type { CsvOptions, FileOptions } from '../../catalog/connectors/file-options.ts';
import { quoteText } from '../../export/duckdb/text.ts';
import { isBinary, isCharacter, isDatetime, isNumeric } from '../../rel/types/families.ts';
import type { SqlType } from '../../rel/types/type.ts';
import { fail, unsupported } from '../../support/error.ts';
import { checkCsvFields } from '../files/csv-source.ts';
import { shownText } from '../files/faults.ts';
import type { Cell, Encoding } from './encoding.ts';
import { cellsOf, linesOf, textOf } from './write-text.ts';

const BYTE_ORDER_MARK = '\ufeff';

/** What numbers, dates, times and Booleans are spelt with. */
const PLAIN_CHARACTER = /[\w+.: -]/;

/** A value that would be read back as another fails the statement. `isInserted`: the file will be named as an INSERT's. */
export function csvEncoding(cells: readonly Cell[], options: FileOptions, isInserted: boolean): Encoding {
  checkCsvFields(cells);
  const { csv } = options;
  const { delimiter = ',', nullLiteral = '' } = csv;
  const quoting = new Quoting(csv);
  const quotesTellNull = isInserted && csv.quote !== undefined && quoting.text(nullLiteral) === nullLiteral;
  const texts = cells.map((cell) => cellText(cell, options));
  const written = cells.map((cell, i) => {
    if (quotesTellNull) {
      if (quoting.spares(cell.type, options)) return `coalesce(${texts[i]}, ${quoteText(nullLiteral)})`;
      // DuckDB passes over an empty line, unless that spells NULL.
      const spellings = cells.length === 1 ? [nullLiteral, ''] : [nullLiteral];
      const value = quoting.sql(texts[i], cell.name, `${texts[i]} IN (${spellings.map(quoteText)})`);
      return `CASE WHEN ${cell.sql} IS NULL THEN ${quoteText(nullLiteral)} ELSE ${value} END`;
    }
    // In any other file, a row of blanks is no row unless it has a quote.
    const isBlank = texts.map(
      (text) => `regexp_full_match(coalesce(${text}, ${quoteText(nullLiteral)}), '[\\s\\pZ]*')`,
    );
    const mustQuote = i === 0 && !isInserted ? isBlank.join(' AND ') : 'false';
    return quoting.sql(orNullLiteral(texts[i], cell.type, cell.name, csv), cell.name, mustQuote);
  });
  const header = csv.header ? cells.map(({ name }) => quoting.text(name)).join(delimiter) : undefined;
  if (header?.includes('\0')) unsupported('writing a header with a NUL character');
  return { ...linesOf(`concat_ws(${quoteText(delimiter)}, ${written.join(', ')})`, header), quotesTellNull };
}

const refusal = (name: string, problem: string): string =>
  `error(${quoteText(`CSV cannot keep a value of '${name}': ${problem}`)})`;

/** For a place where nothing but the text tells NULL from a value. */
function orNullLiteral(text: string, type: SqlType, name: string, { nullLiteral }: CsvOptions): string {
  const hint = "set 'csv.null-literal' to text that no value has";
  const refused = refusal(name, `it and NULL would be spelt alike; ${hint}`);
  if (nullLiteral === undefined && (isCharacter(type) || isBinary(type) || type.kind === 'ARRAY'))
    return `coalesce(${text}, ${refusal(name, `NULL would be read as an empty value; ${hint}`)})`;
  const literal = quoteText(nullLiteral ?? '');
  const spelling = type.kind === 'ROW' ? `IN (${literal}, '')` : `= ${literal}`;
  return `CASE WHEN ${text} ${spelling} THEN ${refused} ELSE coalesce(${text}, ${literal}) END`;
}

function simpleText(sql: string, type: SqlType, options: FileOptions): string {
  const text = textOf(sql, type, options);
  return isNumeric(type) && options.decimalMark === ',' ? `replace(${text}, '.', ',')` : text;
}

/** NULL for NULL. */
function cellText({ sql, name, type }: Cell, options: FileOptions): string {
  if (type.kind !== 'ARRAY' && type.kind !== 'ROW') return simpleText(sql, type, options);
  const { elementDelimiter } = options.csv;
  const part = (value: string, partType: SqlType): string =>
    orNullLiteral(simpleText(value, partType, options), partType, name, options.csv);
  const parts =
    type.kind === 'ROW'
      ? `[${cellsOf(sql, type.fields).map((field) => part(field.sql, field.type))}]`
      : `list_transform(${sql}, lambda e: ${part('e', type.element.type)})`;
  const delimiter = quoteText(elementDelimiter);
  const holdsDelimiter = refusal(name, `a part of it holds the delimiter '${elementDelimiter}'`);
  const checked = `list_transform(${parts}, lambda p: CASE WHEN contains(p, ${delimiter}) THEN ${holdsDelimiter} ELSE p END)`;
  const isLone =
    type.kind === 'ARRAY'
      ? `WHEN ${parts} = [''] THEN ${refusal(name, 'an array of one empty element would be read as an empty array')}`
      : '';
  return `CASE WHEN ${sql} IS NULL THEN NULL ${isLone} ELSE coalesce(list_aggregate(${checked}, 'string_agg', ${delimiter}), '') END`;
}

/** Keeps the characters that mean something in a file apart from those of a value. */
class Quoting {
  private readonly specials: readonly string[];
  /** In order: what is replaced in a value that has a special character. Undefined if there is no way to write one. */
  private readonly replacements: readonly (readonly [from: string, to: string])[] | undefined;
  private readonly quote: string;

  constructor({ delimiter = ',', quote, escape: escaper = quote, comments }: CsvOptions) {
    const marks = [escaper, quote === escaper ? undefined : quote, delimiter, comments ? '#' : undefined];
    const given = marks.filter((mark) => mark !== undefined);
    // After an escape character, these letters stand for control characters.
    const clash = given.find(
      (mark, i) => given.indexOf(mark) < i || (escaper !== quote && /[nrt0]/.test(mark)) || /[\0\ufeff]/.test(mark),
    );
    if (clash) fail('INVALID_OPTION', `the table's CSV options give ${shownText(clash)} two meanings`);
    this.quote = quote ?? '';
    this.specials = [...given, '\n', '\r', BYTE_ORDER_MARK];
    const escaped = quote && escaper ? [...new Set([escaper, quote])] : this.specials;
    const letter = (char: string): string => (char === '\n' ? 'n' : char === '\r' ? 'r' : char);
    this.replacements = escaper === undefined ? undefined : escaped.map((char) => [char, escaper + letter(char)]);
  }

  /** Whether no value of a type can hold a special character or look like NULL. */
  spares(type: SqlType, { csv: { nullLiteral = '' }, decimalMark }: FileOptions): boolean {
    const isPlain = isNumeric(type) || isDatetime(type) || type.kind === 'BOOLEAN';
    const mayOccur = (char: string): boolean => PLAIN_CHARACTER.test(char) || char === decimalMark;
    return isPlain && !this.specials.some(mayOccur) && !(nullLiteral !== '' && [...nullLiteral].every(mayOccur));
  }

  text(text: string): string {
    if (!this.specials.some((char) => text.includes(char))) return text;
    if (!this.replacements)
      fail('INVALID_OPTION', `${shownText(text)} needs quotes, which the table's options turn off`);
    return this.quote + this.replacements.reduce((done, [from, to]) => done.split(from).join(to), text) + this.quote;
  }

  sql(text: string, name: string, mustQuote: string): string {
    const refused = refusal(name, "it needs quotes, which the table's options turn off");
    const replaced = this.replacements?.reduce(
      (done, [from, to]) => `replace(${done}, ${quoteText(from)}, ${quoteText(to)})`,
      text,
    );
    const careful = replaced ? `${quoteText(this.quote)} || ${replaced} || ${quoteText(this.quote)}` : refused;
    const anySpecial = this.specials.map((char) => `\\x{${char.charCodeAt(0).toString(16)}}`).join('');
    return `CASE WHEN ${mustQuote} OR regexp_matches(${text}, '[${anySpecial}]') THEN ${careful} ELSE ${text} END`;
  }
}
