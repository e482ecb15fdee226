import type { FileOptions } from '../../catalog/connectors/file-options.ts';
import { type Field, INT } from '../../rel/types/type.ts';
import type { Row } from '../../rel/values/value.ts';
import { ScoriaError } from '../../support/error.ts';
import { groupBy } from '../../support/lists.ts';
import { checkCsvFields } from '../files/csv-source.ts';
import { readRows } from '../files/read-rows.ts';
import { TextFile } from '../files/text-file.ts';
import { faultOf } from './faults.ts';
import type { Job } from './job.ts';
import { type TidyReader, tidyReaderOf } from './read-tidy.ts';

/**
 * Loads CSV or JSON files, and gives a SELECT of their fields and of each row's file.
 * DuckDB reads all tidy files of one layout in one query, and refuses whatever it might understand otherwise than
 * `readRows` does. Those files then go through `readRows`, which is slower, reads more, and says where a fault is.
 */
export async function readText(
  job: Job,
  paths: readonly string[],
  fields: readonly Field[],
  options: FileOptions,
): Promise<string> {
  if (options.format === 'csv') checkCsvFields(fields);
  const types = [...fields.map(({ type }) => type), INT];
  const table = await job.createTable(types);
  const files: TextFile[] = [];
  const readers: (TidyReader | undefined)[] = [];
  for (const path of paths) {
    const file = await TextFile.open(path, options.encoding, job);
    files.push(file);
    readers.push(await tidyReaderOf(file, fields, options).catch(ifUntidy));
  }

  async function* rowsIn(places: readonly number[]): AsyncGenerator<Row[]> {
    for (const place of places) {
      for await (const rows of readRows(files[place], fields, options, job.zone))
        yield rows.map((row) => [...row, place]);
    }
  }

  async function loadTidy(places: readonly number[], reader: TidyReader): Promise<number> {
    const readable: string[] = [];
    for (const place of places) readable.push(await inUtf8(job, files[place]));
    return job.execute(
      `INSERT INTO ${table} ${reader.select(readable, `[${places.join(', ')}][file_index::INT + 1]`)}`,
    );
  }

  for (const places of groupBy(paths.keys(), (place) => readers[place]?.layout).values()) {
    const reader = readers[places[0]];
    const loaded = reader && (await loadTidy(places, reader).catch(ifUntidy));
    if (loaded === undefined) await job.append(table, types, rowsIn(places));
  }
  return `SELECT * FROM ${table}`;
}

/** The path of the file, or of a copy: DuckDB needs an extension for most other encodings. */
async function inUtf8(job: Job, file: TextFile): Promise<string> {
  if (file.encoding === 'utf-8') return file.source;
  const copy = await job.scratchFile();
  await (await file.checked(false)).copyInUtf8(copy);
  return copy;
}

function ifUntidy(error: unknown): undefined {
  const fault = faultOf(error);
  if (fault instanceof ScoriaError && fault.code !== 'CANCELLED' && fault.code !== 'LIMIT_EXCEEDED') return undefined;
  throw fault;
}
