import { chmod, constants, copyFile } from 'node:fs/promises';
import type { DuckDBType } from '@duckdb/node-api';
import type { FileOptions } from '../../catalog/connectors/file-options.ts';
import { hasNanos } from '../../export/duckdb/moments.ts';
import { duckdbType, literalGlob, quoteText } from '../../export/duckdb/text.ts';
import { floorMod } from '../../export/duckdb/translation.ts';
import { containsType, isTimestamp } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import type { Field, SqlType } from '../../rel/types/type.ts';
import { fail } from '../../support/error.ts';
import { groupBy } from '../../support/lists.ts';
import { didYouMean } from '../../support/suggest.ts';
import { counted } from '../../support/text.ts';
import { shownPath } from '../files/faults.ts';
import { ParquetFooter } from '../files/parquet-footer.ts';
import { readingData } from './faults.ts';
import { type Job, placeNames } from './job.ts';
import { type ClockOf, converted, placesOf } from './parquet-columns.ts';
import { machineZone, unmovedName, ZoneShift } from './parquet-timestamps.ts';

export const pathList = (paths: readonly string[]): string =>
  `[${paths.map((path) => quoteText(literalGlob(path))).join(', ')}]`;

/** A SELECT of some fields, found by name, and of each row's file. Files with the same columns are read together. */
export async function readParquet(
  job: Job,
  paths: readonly string[],
  fields: readonly Field[],
  options: FileOptions,
): Promise<string> {
  const footers = paths.map((path) => new ParquetFooter(path));
  const groups = [...groupBy(footers.keys(), (file) => (paths.length > 1 ? footers[file].layout : '')).values()];
  const found = groups.map(([first]) => placesOf(fields, footers[first].root.names));
  const missing = fields.find((_, i) => found.every((places) => places[i] < 0));
  if (missing) {
    const subject = shownPath(paths[0]) + (paths.length > 1 ? ' and the files beside it' : '');
    const names = groups.flatMap(([first]) => footers[first].root.names);
    fail('BAD_DATA', `there is no column '${missing.name}' in ${subject}`, undefined, didYouMean(missing.name, names));
  }
  const selects: string[] = [];
  for (const [i, files] of groups.entries()) {
    const alike = files.map((file) => footers[file]);
    const [items, source] = await readAlike(job, alike, fields, found[i], options);
    for (const footer of alike) checkNulls(footer, fields, found[i]);
    const file = files.length > 1 ? `[${files.join(', ')}][file_index::INT + 1]` : files[0];
    selects.push(`SELECT ${[...items, file].join(', ')} FROM ${source}`);
  }
  return selects.join(' UNION ALL ');
}

const readerOf = (paths: readonly string[]): string => `read_parquet(${pathList(paths)}, hive_partitioning = false)`;

async function readAlike(
  job: Job,
  footers: readonly ParquetFooter[],
  fields: readonly Field[],
  places: readonly number[],
  options: FileOptions,
): Promise<[items: string[], source: string]> {
  const [{ root, path }] = footers;
  const hidesNanos = (type: SqlType, i: number): boolean =>
    containsType(type, hasNanos) &&
    root.leaves.some((leaf) => leaf[0] === root.children[places[i]] && leaf.at(-1)?.hidesNanos);
  const needsCopies = fields.some(({ type }, i) => hidesNanos(type, i));
  const paths: string[] = [];
  for (const footer of footers) paths.push(needsCopies ? await showingNanos(job, footer.path) : footer.path);
  const types = await readingData(shownPath(path), typesIn(job, paths[0]));
  const names = placeNames(types.length);
  const hasTimestamps = fields.some(({ type }) => containsType(type, isTimestamp));
  const clockOf = hasTimestamps ? await clockIn(job, footers[0], options) : UNMOVED;
  const items = fields.map(({ name, type }, i) => {
    const unmoved = unmovedPlace(footers[0], places[i]);
    const place = unmoved ?? places[i];
    if (place < 0) return `CAST(NULL AS ${duckdbType(type)})`;
    const node = root.children[place];
    const actual = node.isInt96 ? 'TIMESTAMP' : types[place];
    return (
      converted({ sql: names[place], actual: types[place], node }, type, unmoved ? UNMOVED : clockOf) ??
      fail(
        'BAD_DATA',
        `the column '${name}' in ${shownPath(path)} is ${actual}, not ${typeName(type)}`,
        undefined,
        'declare it as it is stored, and CAST it in a computed column',
      )
    );
  });
  return [items, `${readerOf(paths)} AS p(${names.join(', ')})`];
}

const UNMOVED: ClockOf = () => undefined;

function unmovedPlace({ root, zone }: ParquetFooter, place: number): number | undefined {
  if (!zone || place < 0) return undefined;
  const found = root.names.indexOf(unmovedName(root.children[place].name));
  return found < 0 ? undefined : found;
}

async function typesIn(job: Job, path: string): Promise<DuckDBType[]> {
  const statement = await job.connection.prepare(`FROM ${readerOf([path])}`);
  try {
    return Array.from({ length: statement.columnCount }, (_, i) => statement.columnType(i));
  } finally {
    statement.destroySync();
  }
}

/** A copy of a file, with types for its timestamps under which DuckDB gives all their digits. */
async function showingNanos(job: Job, path: string): Promise<string> {
  const copy = await job.scratchFile();
  await copyFile(path, copy, constants.COPYFILE_FICLONE);
  await chmod(copy, 0o600);
  job.checkCancelled();
  const footer = new ParquetFooter(copy);
  for (const leaf of footer.root.leaves.flat()) if (leaf.hidesNanos) leaf.mean(leaf.isInt96 ? 'bytes' : 'clock');
  footer.save();
  return copy;
}

/** Scoria records the zone. Flink moves every timestamp, and others only an INT96, which is an instant by custom. */
async function clockIn(job: Job, footer: ParquetFooter, { parquet }: FileOptions): Promise<ClockOf> {
  const { zone: recorded, isFlinks, root } = footer;
  const mayBeMoved = !parquet.utcTimezone && (isFlinks || root.leaves.flat().some(({ isInt96 }) => isInt96));
  const zone = recorded ?? (mayBeMoved ? machineZone() : '');
  if (zone === '') return UNMOVED;
  const shift = await ZoneShift.of(job, zone);
  return ({ isInt96 }) => {
    if (!isInt96 && !isFlinks && recorded === undefined) return undefined;
    return (micros) => shift.toClock(isInt96 && isFlinks ? withoutExtraSecond(micros) : micros);
  };
}

/** Before 1970, Flink rounds the seconds of an INT96 up and then adds the fraction too. It cannot read that itself. */
const withoutExtraSecond = (micros: string): string =>
  `(${micros} - CASE WHEN ${micros} < 0 AND ${floorMod(micros, 1_000_000)} >= 1000 THEN 1000000 ELSE 0 END)`;

/** Plans rely on NOT NULL. The footers count each column's NULLs, and a column that a file lacks is all NULL. */
function checkNulls(footer: ParquetFooter, fields: readonly Field[], places: readonly number[]): void {
  if (fields.every(({ nullable }) => nullable)) return;
  const { nullCounts } = footer;
  for (const [i, { name, nullable }] of fields.entries()) {
    const column = footer.root.children[places[i]];
    const nulls = nullCounts.get(column) ?? 0;
    if (nullable || (column && nulls === 0)) continue;
    const fault = column ? `has ${counted(nulls, 'NULL')}` : 'is missing';
    const reason = `${shownPath(footer.path)}: the column '${name}' ${fault}, but is NOT NULL`;
    fail('BAD_DATA', reason, undefined, 'let the column be NULL');
  }
}
