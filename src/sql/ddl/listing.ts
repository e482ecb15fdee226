import { type Field, STRING } from '../../rel/types/type.ts';
import type { Row } from '../../rel/values/value.ts';

/** The rows that a statement answers with. */
export interface Listing {
  readonly columns: readonly Field[];
  readonly rows: readonly Row[];
}

export const textColumns = (...names: string[]): Field[] =>
  names.map((name) => ({ name, type: STRING, nullable: true }));
