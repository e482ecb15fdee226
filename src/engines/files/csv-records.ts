import { badData } from './faults.ts';
import type { Line, TextFile } from './text-file.ts';

export interface CsvDialect {
  readonly delimiter: string;
  readonly quote?: string;
  readonly escape?: string;
  readonly comments: boolean;
  /** A space follows each delimiter, and is no part of the next field. */
  readonly isSpaced?: boolean;
  /** The fewest cells, all blank, that are a row. By default no number of them is. */
  readonly blankRowWidth?: number;
}

export interface CsvRecord {
  /** The line on which it begins. */
  readonly line: number;
  readonly lastLine: number;
  readonly cells: readonly string[];
  /** The places of the cells that are in quotes. */
  readonly quoted: readonly number[];
  /** The first field that has text after its closing quote. */
  readonly brokenCell?: number;
}

const ESCAPED: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', 0: '\0' };

/** Makes records of lines. Comments are dropped, and so are rows with nothing but spaces and delimiters. */
export class CsvSplitter {
  private cells: string[] = [];
  private cell = '';
  private state: 'start' | 'plain' | 'quoted' | 'closed' = 'start';
  private firstLine: number | undefined;
  private quoted: number[] = [];
  private brokenCell: number | undefined;

  constructor(
    private readonly file: TextFile,
    private readonly dialect: CsvDialect,
  ) {}

  /** The records that these lines complete. */
  split(lines: readonly Line[]): CsvRecord[] {
    const records: CsvRecord[] = [];
    for (const line of lines) {
      if (this.firstLine === undefined && this.dialect.comments && /^\s*#/.test(line.text)) continue;
      this.firstLine ??= line.number;
      if (!this.scan(line)) continue;
      this.endCell();
      const { cells, quoted, firstLine, brokenCell } = this;
      const { blankRowWidth = Infinity } = this.dialect;
      if (quoted.length > 0 || cells.length >= blankRowWidth || cells.some((cell) => cell.trim() !== ''))
        records.push({ line: firstLine, lastLine: line.number, cells, quoted, brokenCell });
      [this.cells, this.firstLine, this.quoted, this.brokenCell] = [[], undefined, [], undefined];
    }
    if (this.cell.length > this.file.longestRecord) this.finish();
    return records;
  }

  finish(): void {
    if (this.firstLine === undefined) return;
    const hint = "close the quote, or set 'csv.disable-quote-character' if quotes are ordinary text";
    badData(
      { file: this.file.path, line: this.firstLine, column: this.cells.length + 1 },
      'this quote is never closed',
      hint,
    );
  }

  /** Whether the line ends its record. */
  private scan({ text, end }: Line): boolean {
    const { delimiter, quote, escape: escaper, isSpaced } = this.dialect;
    for (let i = 0; i < text.length; i++) {
      const char = text[i];
      if (char === escaper && char !== quote) {
        this.add(++i === text.length ? end : (ESCAPED[text[i]] ?? text[i]));
        if (i === text.length) return false;
      } else if (this.state === 'quoted') {
        if (char !== quote) this.cell += char;
        else if (text[i + 1] === quote) this.cell += text[++i];
        else this.state = 'closed';
      } else if (char === delimiter) {
        this.endCell();
        if (isSpaced && text[i + 1] === ' ') i++;
      } else if (char === quote && (this.state === 'start' || (this.state === 'plain' && this.cell === ' '))) {
        [this.state, this.cell] = ['quoted', ''];
        this.quoted.push(this.cells.length);
      } else if (this.state !== 'closed' || char !== ' ') this.add(char);
    }
    if (this.state === 'quoted') this.cell += end;
    return this.state !== 'quoted';
  }

  private add(text: string): void {
    if (this.state === 'closed') this.brokenCell ??= this.cells.length;
    if (this.state !== 'quoted') this.state = 'plain';
    this.cell += text;
  }

  private endCell(): void {
    this.cells.push(this.cell);
    [this.cell, this.state] = ['', 'start'];
  }
}
