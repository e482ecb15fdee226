import type { FileOptions } from '../../catalog/connectors/file-options.ts';
import { isBinary, isCharacter, isConstructed } from '../../rel/types/families.ts';
import type { Field } from '../../rel/types/type.ts';
import { UTC } from '../../rel/values/zones.ts';
import { type CsvDialect, type CsvRecord, CsvSplitter } from './csv-records.ts';
import { badData, shownText } from './faults.ts';
import { Spellings } from './spellings.ts';
import type { Line, TextFile } from './text-file.ts';

/** Where a CSV file keeps a table's fields. */
interface CsvLayout {
  readonly dialect: CsvDialect;
  /** The lines above the rows: a title and a header. */
  readonly skip: number;
  readonly width: number;
  /** For each field, the place of its cell in a record. */
  readonly places: readonly number[];
}

const OTHER_DELIMITERS = [';', '\t', '|'];
const HEAD_LINES = 50;

/** Finds the layout from the file's first lines. Nothing that could be a row is ever taken for a title or a header. */
export async function layoutOf(file: TextFile, fields: readonly Field[], options: FileOptions): Promise<CsvLayout> {
  const { quote, escape: escaper, comments, header } = options.csv;
  const declared = {
    delimiter: options.csv.delimiter ?? ',',
    quote,
    escape: escaper,
    comments,
    blankRowWidth: fields.length,
  };
  if (file.inserted && (!header || file.inserted.isFlinks)) return plainLayout(declared, 0, fields);
  let head: Line[] = [];
  for await (const lines of file.lines()) {
    head = head.concat(lines.slice(0, HEAD_LINES));
    if (head.length >= HEAD_LINES) break;
  }
  if (file.inserted) return new Reading(file, head, 0, declared, fields, options).layout();
  const [, announced] = /^"?sep=(.)"?$/i.exec(head[0]?.text ?? '') ?? [];
  const { delimiter = announced } = options.csv;
  const present = OTHER_DELIMITERS.filter((each) => head.some(({ text }) => text.includes(each)));
  const readings = (delimiter ? [delimiter] : [',', ...present]).map(
    (each) =>
      new Reading(
        file,
        head,
        announced ? 1 : 0,
        { delimiter: each, quote, escape: escaper, comments },
        fields,
        options,
      ),
  );
  const named = readings.find((reading) => reading.namesAll);
  return (named ?? readings.reduce((best, reading) => (reading.merit > best.merit ? reading : best))).layout();
}

const plainLayout = (dialect: CsvDialect, skip: number, fields: readonly Field[]): CsvLayout => ({
  dialect,
  skip,
  width: fields.length,
  places: [...fields.keys()],
});

const folded = (name: string): string =>
  name
    .normalize('NFC')
    .toLowerCase()
    .replace(/[\s_-]/g, '');

/** The cells up to the last that is not blank. */
export const filledWidth = (cells: readonly string[]): number => cells.findLastIndex((cell) => cell.trim() !== '') + 1;

/** The first lines of a file, as one dialect reads them. */
class Reading {
  private readonly records: readonly CsvRecord[];
  private readonly spellings: Spellings;
  /** The places of the fields whose types tell a row from other text. */
  private readonly typed: readonly number[];
  /** The header's place among the records, or -1. */
  private readonly header: number;

  constructor(
    private readonly file: TextFile,
    private readonly head: readonly Line[],
    private readonly start: number,
    private readonly dialect: CsvDialect,
    private readonly fields: readonly Field[],
    private readonly options: FileOptions,
  ) {
    this.records = new CsvSplitter(file, dialect).split(head.slice(start));
    this.spellings = new Spellings(options, UTC);
    this.typed = [...fields.keys()].filter(
      (i) => ![isCharacter, isBinary, isConstructed].some((is) => is(fields[i].type)),
    );
    this.header = this.findHeader();
  }

  get namesAll(): boolean {
    return this.header >= 0 && this.namedIn(this.records[this.header]) === this.fields.length;
  }

  /** A header that names the fields counts most, then records whose values fit, then records of the right width. */
  get merit(): number {
    const named = this.header < 0 ? 0 : this.namedIn(this.records[this.header]);
    const wide = this.records.filter((record) => this.hasWidth(record));
    return (
      (named * 4 * HEAD_LINES + wide.filter((record) => this.couldBeRow(record)).length) * 4 * HEAD_LINES + wide.length
    );
  }

  layout(): CsvLayout {
    const dialect = { ...this.dialect, isSpaced: !this.file.inserted && this.isSpaced() };
    if (this.header < 0) return plainLayout(dialect, this.start, this.fields);
    const header = this.records[this.header];
    return { dialect, skip: header.lastLine, width: header.cells.length, places: this.placesUnder(header) };
  }

  private findHeader(): number {
    const { header } = this.options.csv;
    if (header === false) return -1;
    if (this.file.inserted) return this.records.length > 0 ? 0 : -1;
    let [best, most] = [-1, 0];
    for (const [i, record] of this.records.entries()) {
      const named = this.namedIn(record);
      if (named === this.fields.length) return i;
      if (this.couldBeRow(record)) break;
      const isSparseRow = record.cells.length === this.fields.length && filledWidth(record.cells) < this.fields.length;
      if (named > most && 2 * named >= this.fields.length && !isSparseRow) [best, most] = [i, named];
    }
    return best < 0 && header ? this.records.findIndex(({ cells }) => filledWidth(cells) >= this.fields.length) : best;
  }

  /** By name. A header with one cell for each field, and none out of place, may call some of them otherwise. */
  private placesUnder({ line, cells }: CsvRecord): number[] {
    const places = this.fields.map(({ name }, i) => {
      if (cells[i] === name && cells.indexOf(name) === cells.lastIndexOf(name)) return i;
      const exact = cells.filter((cell) => cell.trim() === name);
      const matches = exact.length > 0 ? exact : cells.filter((cell) => folded(cell) === folded(name));
      if (matches.length > 1)
        badData({ file: this.file.path, line }, `the header has '${name}' twice`, 'rename one of them');
      return cells.indexOf(matches[0]);
    });
    if (!places.includes(-1)) return places;
    if (filledWidth(cells) === places.length && places.every((place, i) => place < 0 || place === i))
      return [...places.keys()];
    const { name } = this.fields[places.indexOf(-1)];
    return badData(
      { file: this.file.path, line },
      `the header has no column '${name}'`,
      `it has ${shownText(cells.join(', '))}; give the table's columns those names`,
    );
  }

  private namedIn({ cells }: CsvRecord): number {
    const names = new Set(cells.map(folded));
    return this.fields.filter(({ name }) => names.has(folded(name))).length;
  }

  private hasWidth({ cells }: CsvRecord): boolean {
    return cells.length >= this.fields.length && filledWidth(cells) <= this.fields.length;
  }

  private couldBeRow(record: CsvRecord): boolean {
    const { cells } = record;
    if (!this.hasWidth(record)) return false;
    if (this.typed.length === 0) return filledWidth(cells) === this.fields.length;
    return this.typed.some((i) => this.spellings.fits(cells[i], this.fields[i].type));
  }

  /** Spaces before text alone may be meant; not so if a name or a number has one too. */
  private isSpaced(): boolean {
    const hasNumber = ({ cells }: CsvRecord): boolean => this.typed.some((i) => i > 0 && cells[i]?.trim());
    if (this.header < 0 && !this.records.some(hasNumber)) return false;
    const followers = this.records.slice(Math.max(0, this.header)).flatMap(({ line }) => {
      const unquoted = this.head[line - 1].text.replace(/"[^"]*("|$)/g, '');
      return unquoted.split(this.dialect.delimiter).slice(1).filter(Boolean);
    });
    return followers.length > 0 && followers.every((cell) => cell.startsWith(' '));
  }
}
