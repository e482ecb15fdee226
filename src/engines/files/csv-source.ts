import type { CsvOptions, FileOptions } from '../../catalog/connectors/file-options.ts';
import { isConstructed } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import type { Field, SqlType } from '../../rel/types/type.ts';
import type { Value } from '../../rel/values/value.ts';
import { unsupported } from '../../support/error.ts';
import { filledWidth, layoutOf } from './csv-layout.ts';
import { type CsvRecord, CsvSplitter } from './csv-records.ts';
import { Misfit, shownText } from './faults.ts';
import type { FileRecord, ReadText, RecordSource } from './records.ts';
import type { TextFile } from './text-file.ts';

/** As in Flink, a cell may hold an ARRAY or a ROW of simple values, and nothing deeper. */
export function checkCsvFields(fields: readonly Field[]): void {
  for (const { name, type } of fields) {
    const parts = type.kind === 'ARRAY' ? [type.element] : type.kind === 'ROW' ? type.fields : [{ type }];
    if (parts.some((part) => isConstructed(part.type)))
      unsupported(`the column '${name}' of type ${typeName(type)} in a CSV file`);
  }
}

export async function csvSource(file: TextFile, fields: readonly Field[], options: FileOptions): Promise<RecordSource> {
  const { dialect, skip, width, places } = await layoutOf(file, fields, options);
  const leastWidth = options.ignoreErrors ? 0 : Math.max(...places) + 1;

  const recordOf = ({ line, cells, quoted, brokenCell }: CsvRecord): FileRecord => ({
    line,
    check() {
      if (brokenCell !== undefined)
        throw new Misfit(
          `field ${brokenCell + 1} goes on after its closing quote`,
          'double each quote inside a quoted field',
        );
      if (cells.length >= leastWidth && filledWidth(cells) <= width) return;
      throw new Misfit(
        `expected ${width} fields separated by ${shownText(dialect.delimiter)}, but found ${cells.length}`,
      );
    },
    value(field, read) {
      const [cell, { type }, { csv }] = [cells[places[field]], fields[field], options];
      const isNull = file.inserted?.quotesTellNull
        ? cell === (csv.nullLiteral ?? '') && !quoted.includes(places[field])
        : cell === csv.nullLiteral || (cell === '' && type.kind === 'ROW');
      return cell === undefined || isNull ? null : cellValue(cell, type, csv, read);
    },
  });

  return {
    async *records() {
      const splitter = new CsvSplitter(file, dialect);
      for await (const lines of file.lines())
        yield splitter.split(lines.filter(({ number }) => number > skip)).map(recordOf);
      splitter.finish();
    },
    columnOf: (field) => `${places[field] + 1} (${fields[field].name})`,
    hintAt: ({ line }) =>
      line === 1
        ? "if this is a header, give the table's columns its names, or set the option 'scoria.header' to 'true'"
        : "correct the file, or set 'csv.null-literal' if this stands for NULL; 'csv.ignore-parse-errors' passes over faults",
  };
}

function cellValue(cell: string, type: SqlType, csv: CsvOptions, read: ReadText): Value {
  if (!isConstructed(type)) return read(cell, type);
  if (cell === '' && type.kind === 'ARRAY') return [];
  const partValue = (part: string, partType: SqlType): Value =>
    part === csv.nullLiteral ? null : read(part, partType);
  const parts = cell.split(csv.elementDelimiter);
  if (type.kind === 'ARRAY') return parts.map((part) => partValue(part, type.element.type));
  if (type.kind === 'ROW' && parts.length === type.fields.length)
    return parts.map((part, i) => partValue(part, type.fields[i].type));
  throw new Misfit(`${shownText(cell)} is not a value of type ${typeName(type)}`);
}
