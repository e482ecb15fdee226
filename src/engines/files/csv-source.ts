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

  const recordOf = ({ line, cells, brokenCell }: CsvRecord): FileRecord => ({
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
    value: (field, read) => cellValue(cells[places[field]], fields[field].type, options.csv, read),
  });

  return {
    async *records() {
      const splitter = new CsvSplitter(file.path, dialect);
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

function cellValue(cell: string | undefined, type: SqlType, csv: CsvOptions, read: ReadText): Value {
  if (cell === undefined || cell === csv.nullLiteral) return null;
  if (!isConstructed(type)) return read(cell, type);
  if (cell === '') return type.kind === 'ARRAY' ? [] : null;
  const parts = cell.split(csv.elementDelimiter);
  if (type.kind === 'ARRAY') return parts.map((part) => cellValue(part, type.element.type, csv, read));
  if (type.kind === 'ROW' && parts.length === type.fields.length)
    return parts.map((part, i) => cellValue(part, type.fields[i].type, csv, read));
  throw new Misfit(`${shownText(cell)} is not a value of type ${typeName(type)}`);
}
