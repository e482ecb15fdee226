// The names of the files that an INSERT adds to a folder. They tell a reader what it need not guess.
import { randomUUID } from 'node:crypto';

/** Why a row whose partition value is not NULL lies in the folder of NULL: the value is empty, or is that folder's name. */
export type Stray = 'empty' | 'named';

export interface Inserted {
  /** Flink numbers its tasks and files after the UUID. */
  readonly isFlinks: boolean;
  /** In CSV, NULL is never in quotes, and a value that looks like it always is. Flink reads past the difference. */
  readonly quotesTellNull: boolean;
  /** By the place of the column in the partition key. */
  readonly strays: readonly (Stray | undefined)[];
}

const NAME = /[\\/]part-[0-9a-f]{8}-[0-9a-f]{4}-([0-9a-f])[0-9a-f]{3}-[0-9a-f]{4}-[0-9a-f]{12}([^\\/]*)$/;

/** A random UUID has version 4. This one is for UUIDs whose meaning is their maker's own (RFC 9562). */
const QUOTING_VERSION = '8';

/** Undefined unless Flink or Scoria named the file. Such a file is as the table's options say, whatever it holds. */
export function insertedAs(path: string): Inserted | undefined {
  const [, version, rest] = NAME.exec(path) ?? [];
  if (!version) return undefined;
  const strays: Stray[] = [];
  for (const [, stray, place] of rest.matchAll(/-(empty|named)(\d+)/g)) strays[Number(place)] = stray as Stray;
  return { isFlinks: /^(-task-\d+-file-\d+|-\d+-\d+)/.test(rest), quotesTellNull: version === QUOTING_VERSION, strays };
}

export function insertedName(format: string, { quotesTellNull, strays }: Omit<Inserted, 'isFlinks'>): string {
  const id = quotesTellNull ? randomUUID().replace(/(?<=^.{14})./, QUOTING_VERSION) : randomUUID();
  return `part-${id}${strays.map((stray, place) => (stray ? `-${stray}${place}` : '')).join('')}.${format}`;
}
