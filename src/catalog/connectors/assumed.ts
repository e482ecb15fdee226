import { INSERT_ONLY, UPSERTS } from '../../rel/table.ts';
import { didYouMean } from '../../support/suggest.ts';
import { type Connector, hasKey } from './connector.ts';

/** A table without options. Its rows are in the catalog; with a primary key, a row replaces the one of the same key. */
export const IN_MEMORY: Connector = {
  name: 'in-memory',
  source: () => ({ bounded: true, projection: true, lookup: true }),
  sink: (table) => ({ changelogMode: (offered) => (hasKey(table) ? UPSERTS : offered), overwrite: true }),
};

/** Stands in for a connector that nobody has described, so that the rest of a query can be planned. */
export function assumedConnector(name: string, known: readonly string[]): Connector {
  const hint = didYouMean(name, known);
  return {
    name,
    assumptions:
      `the connector '${name}' is unknown${hint ? ` (${hint})` : ''}: it is assumed to read only inserts, to be bounded in batch, ` +
      'to allow lookups and no pushdown, and to write upserts if the table has a primary key and only inserts if not',
    source: ({ batch }) => ({ bounded: batch, lookup: true, metadata: 'any' }),
    sink: (table) => ({ changelogMode: hasKey(table) ? UPSERTS : INSERT_ONLY, overwrite: true, metadata: 'any' }),
  };
}
