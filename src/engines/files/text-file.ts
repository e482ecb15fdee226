import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { markedEncoding } from '../../support/encoding.ts';
import { codecOf, expand } from './compression.ts';
import { badData } from './faults.ts';
import { type Inserted, insertedAs } from './inserted.ts';

export interface Line {
  /** From 1. */
  readonly number: number;
  readonly text: string;
  /** The line break after it, if any. */
  readonly end: string;
}

/** A line or record longer than this is taken for a file of another kind, or for a quote that was never closed. */
const LONGEST_RECORD = 1 << 25;

/** What the Western, Central European and Turkish code pages all keep at the same bytes. */
const OUTSIDE_COMMON_LATIN = /[^\p{ASCII}ÁÂÄÇÉËÍÎÓÔÖÚÜßáâäçéëíîóôöúü€°§’“”–\u00a0]/u;

/** The work for which a file is opened. */
interface Reader {
  checkCancelled(): void;
  scratchFile(): Promise<string>;
}

/** A text file, read a piece at a time. */
export class TextFile {
  readonly inserted: Inserted | undefined;
  readonly longestRecord: number;

  constructor(
    readonly path: string,
    readonly encoding: string,
    /** Called for each piece. It may throw, to stop the reading. */
    private readonly onRead?: () => void,
    /** Where its bytes are, if in an expanded copy. */
    readonly source = path,
  ) {
    this.inserted = insertedAs(path);
    this.longestRecord = this.inserted ? Infinity : LONGEST_RECORD;
  }

  /**
   * The file in the encoding that its first bytes mark, or else in the declared one, or else in UTF-8.
   * A compressed file is expanded first, so that none of it is read unless all of it is sound.
   */
  static async open(path: string, declared: string | undefined, reader: Reader): Promise<TextFile> {
    const onRead = (): void => reader.checkCancelled();
    const codec = codecOf(path);
    const source = codec ? await reader.scratchFile() : path;
    if (codec) await expand(path, codec, source, onRead);
    if (!insertedAs(path)) {
      for await (const bytes of createReadStream(source))
        return new TextFile(path, markedEncoding(bytes) ?? declared ?? 'utf-8', onRead, source);
    }
    return new TextFile(path, 'utf-8', onRead, source);
  }

  /** This file, once all of it is known to decode. A code page is taken only where the likely ones agree. */
  async checked(mayBeLegacy: boolean): Promise<TextFile> {
    if (await this.decodes()) return this;
    const legacy = new TextFile(this.path, 'windows-1250', this.onRead, this.source);
    if (mayBeLegacy && this.encoding === 'utf-8' && !(await legacy.find(OUTSIDE_COMMON_LATIN))) return legacy;
    const place = (await this.find(/\ufffd/)) ?? { line: 1 };
    const hint =
      "save the file as UTF-8, or name its code page in the table's options: 'scoria.encoding' = 'windows-1252'";
    return badData(
      { file: this.path, ...place },
      `this character is not valid in the encoding ${this.encoding.toUpperCase()}`,
      hint,
    );
  }

  /** The lines, some at a time. A line ends at LF, CRLF or CR. */
  async *lines(): AsyncGenerator<Line[]> {
    let [rest, number] = ['', 0];
    const split = (text: string): Line[] => {
      const parts = text.split(/(\r\n|\n|\r(?!$))/);
      rest = parts[parts.length - 1];
      return Array.from({ length: parts.length >> 1 }, (_, i) => ({
        number: ++number,
        text: parts[2 * i],
        end: parts[2 * i + 1],
      }));
    };
    for await (const text of this.pieces()) {
      if (/[\r\n]/.test(text)) yield split(rest + text);
      else rest += text;
      if (rest.length > this.longestRecord)
        badData({ file: this.path, line: number + 1 }, 'the line is too long to be a row');
    }
    if (rest !== '') yield split(`${rest}\n`);
  }

  async copyInUtf8(path: string): Promise<void> {
    await writeFile(path, this.pieces());
  }

  private async *pieces(): AsyncGenerator<string> {
    const decoder = new TextDecoder(this.encoding, { ignoreBOM: this.inserted !== undefined });
    for await (const bytes of createReadStream(this.source)) {
      this.onRead?.();
      yield decoder.decode(bytes, { stream: true });
    }
    yield decoder.decode();
  }

  private async decodes(): Promise<boolean> {
    const decoder = new TextDecoder(this.encoding, { fatal: true });
    const takes = (bytes?: Uint8Array): boolean => {
      try {
        decoder.decode(bytes, { stream: bytes !== undefined });
        return true;
      } catch {
        return false;
      }
    };
    for await (const bytes of createReadStream(this.source)) {
      this.onRead?.();
      if (!takes(bytes)) return false;
    }
    return takes();
  }

  private async find(pattern: RegExp): Promise<{ line: number; column: number } | undefined> {
    for await (const lines of this.lines()) {
      const found = lines.find(({ text }) => pattern.test(text));
      if (found) return { line: found.number, column: found.text.search(pattern) + 1 };
    }
    return undefined;
  }
}
