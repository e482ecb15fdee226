/** Records as JSON text, by key. Undefined removes one. */
export type Changes = ReadonlyMap<string, string | undefined>;

/** One user's connection to a store that others may be changing too. */
export interface StoreConnection {
  /** What has changed since the last read or write; at first, everything. */
  read(): Changes;
  /** Stores all the changes or none. False, with nothing stored, if there are changes that it has yet to read. */
  write(changes: Changes): boolean;
}

/** Where a catalog is kept from one run to the next. */
export interface CatalogStore {
  connect(): StoreConnection;
}
