import type { FileOptions } from '../../catalog/connectors/file-options.ts';
import type { Field } from '../../rel/types/type.ts';
import type { Row, Value } from '../../rel/values/value.ts';
import type { Zoned } from '../../rel/values/zones.ts';
import { csvSource } from './csv-source.ts';
import { badData, Misfit } from './faults.ts';
import { jsonSource } from './json-source.ts';
import type { FileRecord, ReadText, RecordSource } from './records.ts';
import { Spellings } from './spellings.ts';
import type { TextFile } from './text-file.ts';

/**
 * The rows of a CSV or JSON file however it was saved, some at a time, or an error that says where it is at fault.
 * This reading defines what a file means. It goes through the file once to learn its spellings and again for the rows.
 */
export async function* readRows(
  opened: TextFile,
  fields: readonly Field[],
  options: FileOptions,
  zone: Zoned,
): AsyncGenerator<Row[]> {
  const file = await opened.checked(options.encoding === undefined);
  const source = await (options.format === 'csv' ? csvSource : jsonSource)(file, fields, options);
  const spellings = new Spellings(options, zone);
  await learn(spellings, source, fields.length);
  const read: ReadText = (text, type) => spellings.read(text, type);

  /** Gives undefined for a fault that the table asks to ignore. */
  function attempt<T>(record: FileRecord, field: number | undefined, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      if (options.ignoreErrors && !error.isAmbiguous) return undefined;
      const column = field === undefined ? undefined : source.columnOf(field);
      return badData({ file: file.path, line: record.line, column }, error.reason, error.hint ?? source.hintAt(record));
    }
  }

  function rowOf(record: FileRecord): Row | undefined {
    if (!attempt(record, undefined, () => record.check() ?? true)) return undefined;
    const row: Value[] = [];
    for (const [i, { nullable }] of fields.entries()) {
      const value = attempt(record, i, () => record.value(i, read)) ?? null;
      if (value === null && !nullable) return attempt(record, i, refuseNull);
      row.push(value);
    }
    return row;
  }

  for await (const records of source.records()) yield records.map(rowOf).filter((row) => row !== undefined);
}

function refuseNull(): never {
  throw new Misfit('there is no value, but the column is NOT NULL', 'fill it in, or let the column be NULL');
}

async function learn(spellings: Spellings, source: RecordSource, fieldCount: number): Promise<void> {
  const note: ReadText = (text, type) => {
    spellings.learn(text, type);
    return null;
  };
  for await (const records of source.records()) {
    for (const record of records) {
      try {
        record.check();
        for (let field = 0; field < fieldCount; field++) record.value(field, note);
      } catch (error) {
        if (!(error instanceof Misfit)) throw error;
      }
    }
  }
}
