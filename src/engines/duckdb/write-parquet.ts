// Parquet files with the names and types that Flink reads. What DuckDB cannot be asked for is put into the footer after it.

import type { FileOptions } from '../../catalog/connectors/file-options.ts';
import { hasNanos } from '../../export/duckdb/moments.ts';
import { duckdbType } from '../../export/duckdb/text.ts';
import { fieldOf } from '../../export/duckdb/translation.ts';
import { containsType, entryTypesOf, isTimestamp, partsOf } from '../../rel/types/families.ts';
import { BOOLEAN, type SqlType } from '../../rel/types/type.ts';
import { MILLIS_PER_DAY } from '../../rel/values/datetime.ts';
import { fixedOffset } from '../../rel/values/zones.ts';
import { type Meaning, ParquetFooter, type ParquetNode } from '../files/parquet-footer.ts';
import type { Cell, Encoding } from './encoding.ts';
import type { Job } from './job.ts';
import {
  GREGORIAN_START,
  MICROS_PER_DAY,
  type Moment,
  machineZone,
  momentOf,
  timestampOf,
  toInt96,
  unmovedName,
  ZoneShift,
} from './parquet-timestamps.ts';

/** Those that both DuckDB and Flink have. Any other gives way to Snappy, the default of both. */
const CODECS = ['uncompressed', 'gzip', 'zstd'];

/** How a column's timestamps are stored. */
interface Storage {
  readonly isInt96: boolean;
  readonly shift: ZoneShift | undefined;
}

/** A value as DuckDB is to write it, and what its node in the footer then needs. */
interface Written {
  readonly sql: string;
  mend(node: ParquetNode): void;
}

/** `rows` is the table that the cells are read from. */
export async function parquetEncoding(
  job: Job,
  rows: string,
  cells: readonly Cell[],
  { parquet }: FileOptions,
): Promise<Encoding> {
  const timed = cells.filter(({ type }) => containsType(type, isTimestamp));
  const having = async (test: (moment: Moment) => string): Promise<Cell[]> => {
    if (timed.length === 0) return [];
    const tests = timed.map(({ sql, type }) => `bool_or(${anyTimestamp(sql, type, test)})`);
    const types = tests.map(() => BOOLEAN);
    const [found] = await job.query(`SELECT ${tests.join(', ')} FROM ${rows}`, types);
    return timed.filter((_, i) => found[i]);
  };
  const zone = timed.length === 0 || parquet.utcTimezone ? undefined : machineZone();
  const moves = zone && (fixedOffset(zone) !== 0 || (await having(isJulian)).length > 0);
  const shift = moves ? await ZoneShift.of(job, zone) : undefined;
  const skipping = shift ? await having(({ micros }) => shift.skips(micros)) : [];
  // An INT64 is the better form, since readers can skip by its statistics, but Flink fails on one inside another value.
  const asInt96 = parquet.int64Timestamps
    ? []
    : [...timed.filter(({ type }) => !isTimestamp(type)), ...(await having(hasEarlyFraction))];

  const fields = [...cells, ...skipping.map((cell) => ({ ...cell, name: unmovedName(cell.name) }))];
  const columns = fields.map((cell, i) =>
    written(cell.sql, cell.type, { isInt96: asInt96.includes(cell), shift: i < cells.length ? shift : undefined }),
  );
  const codec = CODECS.find((name) => name === parquet.compression) ?? 'snappy';
  return {
    items: columns.map(({ sql }, i) => `${sql} AS c${i}`).join(', '),
    // A dictionary would take two INT96s for one if they were equal as intervals.
    settings: `FORMAT parquet, COMPRESSION ${codec}${asInt96.length > 0 ? ', DICTIONARY_SIZE_LIMIT 0' : ''}`,
    finish(path) {
      const footer = new ParquetFooter(path);
      mendFields(footer.root, fields, columns);
      if (shift || asInt96.length > 0) footer.zone = shift?.zone ?? '';
      footer.save();
    },
  };
}

const isJulian = ({ micros }: Moment): string => `${micros} < ${GREGORIAN_START}`;

/** Flink fails on an INT64 with a fraction of a second before 1970. A day more allows for the zone. */
const hasEarlyFraction = ({ micros, nanos }: Moment): string =>
  `CASE WHEN ${micros} < ${MICROS_PER_DAY} THEN ${micros} % 1000000 <> 0 OR ${nanos} <> 0 END`;

/** Whether a timestamp anywhere in a value passes a test. */
function anyTimestamp(sql: string, type: SqlType, test: (moment: Moment) => string): string {
  if (isTimestamp(type)) return test(momentOf(sql, hasNanos(type)));
  if (!containsType(type, isTimestamp)) return 'false';
  const inParts = (row: string, parts: readonly SqlType[]): string =>
    `(${parts.map((part, i) => anyTimestamp(fieldOf(row, i), part, test)).join(' OR ')})`;
  if (type.kind === 'ROW') return inParts(sql, partsOf(type));
  const [list, each] =
    type.kind === 'ARRAY'
      ? [sql, anyTimestamp('item', type.element.type, test)]
      : [`map_entries(${sql})`, inParts('item', entryTypesOf(type))];
  return `list_contains(list_transform(${list}, lambda item: ${each}), true)`;
}

function mendFields(row: ParquetNode, fields: readonly { readonly name: string }[], parts: readonly Written[]): void {
  for (const [i, node] of row.children.entries()) {
    node.name = fields[i].name;
    parts[i].mend(node);
  }
}

function written(sql: string, type: SqlType, storage: Storage): Written {
  const leaf = (value: string, meaning?: Meaning): Written => ({
    sql: value,
    mend: (node) => meaning && node.mean(meaning),
  });
  switch (type.kind) {
    case 'ARRAY': {
      const item = written('item', type.element.type, storage);
      return {
        sql: item.sql === 'item' ? sql : `list_transform(${sql}, lambda item: ${item.sql})`,
        mend: ({ children: [list] }) => item.mend(list.children[0]),
      };
    }
    case 'MAP':
    case 'MULTISET': {
      const parts = entryTypesOf(type).map((part, i) => written(fieldOf('entry', i), part, storage));
      const entries = `list_transform(map_entries(${sql}), lambda entry: row(${parts[0].sql}, ${parts[1].sql}))`;
      return {
        sql: parts.every((part, i) => part.sql === fieldOf('entry', i)) ? sql : `map_from_entries(${entries})`,
        mend: ({ children: [pair] }) => mendFields(pair, pair.children, parts),
      };
    }
    case 'ROW': {
      const parts = type.fields.map((field, i) => written(fieldOf(sql, i), field.type, storage));
      const packed = `struct_pack(${parts.map((part, i) => `f${i} := ${part.sql}`).join(', ')})`;
      return {
        sql: parts.every((part, i) => part.sql === fieldOf(sql, i))
          ? sql
          : `CASE WHEN ${sql} IS NOT NULL THEN ${packed} END`,
        mend: (node) => mendFields(node, type.fields, parts),
      };
    }
    case 'TIME':
      return leaf(`epoch_ms(${sql})::INT`, 'time');
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ': {
      const { isInt96, shift } = storage;
      const { micros, nanos } = momentOf(sql, hasNanos(type));
      const moment = { micros: shift?.toStored(micros) ?? micros, nanos };
      if (isInt96) return leaf(toInt96(moment), 'int96');
      // DuckDB would read an instant only to the microsecond.
      return shift ? leaf(timestampOf(moment, duckdbType(type)), hasNanos(type) ? undefined : 'instant') : leaf(sql);
    }
    case 'INTERVAL_DAY_TIME':
      // Parquet has room for only 49 days of milliseconds.
      return leaf(
        `to_days((epoch_ms(${sql}) // ${MILLIS_PER_DAY})::INT) + to_milliseconds(epoch_ms(${sql}) % ${MILLIS_PER_DAY})`,
      );
    default:
      return leaf(sql);
  }
}
