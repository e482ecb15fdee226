import { type Option, parseOption } from '../../options/option.ts';
import type { ChangelogMode, SinkAbilities, SourceAbilities, Table } from '../../rel/table.ts';
import type { SqlType } from '../../rel/types/type.ts';
import { fail } from '../../support/error.ts';
import { nearest } from '../../support/suggest.ts';

/** What a connector is told of a table. */
export interface ConnectedTable extends Pick<Table, 'path' | 'fields' | 'primaryKey' | 'partitionKey' | 'options'> {
  readonly batch: boolean;
}

/** The type of each metadata key. */
export type MetadataTypes = Readonly<Record<string, SqlType>> | 'any';

/** What is left out is not offered: by default a source is an unbounded stream of inserts. */
export interface SourceDescription extends Partial<Omit<SourceAbilities, 'readsMetadata'>> {
  readonly metadata?: MetadataTypes;
}

/** By default a sink only appends. */
export interface SinkDescription {
  readonly changelogMode?: ChangelogMode | SinkAbilities['changelogMode'];
  readonly overwrite?: boolean;
  readonly metadata?: MetadataTypes;
}

/** What the planner must know of a connector. `source` and `sink` refuse a table by throwing a ScoriaError. */
export interface Connector {
  /** The value of the 'connector' option. */
  readonly name: string;
  readonly requiredOptions?: readonly string[];
  /** If given, any other option is refused, except a format's own. A key that ends in '.' stands for all that start so. */
  readonly otherOptions?: readonly string[];
  /** Says what has been guessed, if the description is a guess. */
  readonly assumptions?: string;
  source?(table: ConnectedTable): SourceDescription;
  sink?(table: ConnectedTable): SinkDescription;
}

/** The text of the first of these options that is set. One must be. */
export function required({ options }: ConnectedTable, ...keys: string[]): string {
  const text = keys.map((key) => options.get(key)).find((value) => value !== undefined);
  if (text !== undefined) return text;
  const slip = nearest(keys[0], options.keys());
  const hint = slip && `is '${slip}' a slip for it?`;
  return fail('INVALID_OPTION', `it needs the option ${keys.map((key) => `'${key}'`).join(' or ')}`, undefined, hint);
}

/** An option's value, or undefined when it is not set. */
export function optional<T>({ options }: ConnectedTable, key: string, type: Option<T>['type']): T | undefined {
  const text = options.get(key);
  return text === undefined ? undefined : parseOption({ key, type }, text);
}

export const hasKey = (table: ConnectedTable): boolean => table.primaryKey.length > 0;
