import type { SqlType } from '../../rel/types/type.ts';
import type { Value } from '../../rel/values/value.ts';

/** Reads text as a value of a type that has no parts. Throws a Misfit. */
export type ReadText = (text: string, type: SqlType) => Value;

/** What a file has for one row. Both methods throw a Misfit. */
export interface FileRecord {
  readonly line: number;
  /** Refuses a record that is malformed as a whole. */
  check(): void;
  /** The value of a field, by its place among the stored fields. */
  value(field: number, read: ReadText): Value;
}

/** A file in one of the text formats. */
export interface RecordSource {
  /** From the start, some at a time. */
  records(): AsyncIterable<readonly FileRecord[]>;
  /** What to call a field's column in a message. */
  columnOf(field: number): string;
  /** What may help with a fault in a record, if the fault itself does not say. */
  hintAt(record: FileRecord): string;
}
