// The names of partitions' folders, as Flink writes and reads them.
import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { type FileOptions, unescapePath } from '../../catalog/connectors/file-options.ts';
import { isTimestamp } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import { type Field, type SqlType, time } from '../../rel/types/type.ts';
import { formatTimestamp, MILLIS_PER_DAY } from '../../rel/values/datetime.ts';
import { formatValue } from '../../rel/values/text.ts';
import type { Value } from '../../rel/values/value.ts';
import type { Zoned } from '../../rel/values/zones.ts';
import { fail } from '../../support/error.ts';
import { Misfit, shownPath, shownText } from './faults.ts';
import { insertedAs, type Stray } from './inserted.ts';
import { Spellings } from './spellings.ts';

const HIVE_NULL = '__HIVE_DEFAULT_PARTITION__';

const meansNull = (text: string, { nullPartition }: FileOptions): boolean =>
  text === nullPartition || text === HIVE_NULL;

export const escapePath = (text: string): string =>
  text.replace(
    /[^ -~\x80-\uffff]|["#%'*/:=?\\{}[\]^]/g,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );

/** The folder for a value of a partition column. As in Flink, an empty string shares that of NULL. */
export function folderFor({ name, type }: Field, value: Value, options: FileOptions): { name: string; stray?: Stray } {
  const text = value === null ? undefined : spelt(value, type);
  const stray = text === '' ? 'empty' : text !== undefined && meansNull(text, options) ? 'named' : undefined;
  return { name: `${escapePath(name)}=${escapePath(text || options.nullPartition)}`, stray };
}

function spelt(value: Value, type: SqlType): string {
  if (type.kind === 'BOOLEAN') return String(value);
  if (type.kind === 'TIME') return formatValue(value, Number(value) % 1000 === 0 ? type : time(3));
  if (type.kind !== 'DATE' && !isTimestamp(type)) return formatValue(value, type);
  // Java's ISO form, which leaves out the zeros at its end. A TIMESTAMP_LTZ is in UTC.
  const text = typeof value === 'bigint' ? formatTimestamp(value, 9) : formatValue(value, type);
  return text
    .replace(' ', 'T')
    .replace(/(:00)?\.0{9}$|(?<=\.(\d{3})+)(000)+$/, '')
    .replace(/^\d{5}/, '+$&');
}

/** The value that a folder's name gives a column, for the files in it that are strays of one kind or none. */
export function folderValue(folder: string, field: Field, options: FileOptions, zone: Zoned, stray?: Stray): Value {
  const { name, type } = field;
  const [, column = '', escaped = ''] = /^([^=]*)=(.*)$/s.exec(basename(folder)) ?? [];
  if (unescapePath(column).toLowerCase() !== name.toLowerCase()) {
    const hint = "move it, or hide it with a name that starts with '_'";
    fail('BAD_DATA', `${shownPath(folder)}: expected a partition's folder, named ${name}=VALUE`, undefined, hint);
  }
  const text = stray === 'empty' ? '' : unescapePath(escaped);
  if (!stray && meansNull(text, options)) return null;
  if (isFlinksCount(text, type, folder)) return Number(text);
  try {
    const isUtc = type.kind === 'TIMESTAMP_LTZ' && /\dT[\d:.]+$/.test(text);
    return new Spellings({ decimalMark: '.', dateOrder: options.dateOrder }, zone).read(
      isUtc ? `${text}Z` : text,
      type,
    );
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    const reason = `${shownText(text)} is not a value of '${name}', which is ${typeName(type)}`;
    return fail('BAD_DATA', `${shownPath(folder)}: ${reason}`);
  }
}

/** Flink names a DATE by its days since 1970, and a TIME by its milliseconds. Anyone else means something else by 202403. */
function isFlinksCount(text: string, { kind }: SqlType, folder: string): boolean {
  const fits =
    kind === 'DATE' ? /^-?\d{1,7}$/.test(text) : kind === 'TIME' && /^\d+$/.test(text) && Number(text) < MILLIS_PER_DAY;
  if (!fits) return false;
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter(
    (entry) => entry.isFile() && !/^[._]/.test(entry.name),
  );
  return files.every(({ name }) => insertedAs(`/${name}`)?.isFlinks);
}
