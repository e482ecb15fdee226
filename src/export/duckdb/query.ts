import type { PhysicalNode } from '../../rel/physical/index.ts';
import { writtenFields } from '../../rel/table.ts';
import { unsupported } from '../../support/error.ts';
import { BREAK, laidOut } from '../sql/block.ts';
import { sharedNodes } from '../sql/sharing.ts';
import { type DuckDBSetting, duckdbWriter } from './dialect.ts';
import { quoteName } from './text.ts';

/** The SELECT of a batch plan's root. For an INSERT it gives the rows to write. */
export function duckdbQuery(root: PhysicalNode, setting: DuckDBSetting): string {
  const writer = duckdbWriter([root], sharedNodes(root), setting);
  const block = writer.translate(root);
  const names = root.columns.map(({ name }) => quoteName(name.replaceAll('\0', ' ') || ' '));
  return laidOut(writer.withDefinitions(writer.select(block, root.columns, names)));
}

/** The statements for a DuckDB of the user's own, in which a table that is not in files goes by its name. */
export function duckdbStatement(root: PhysicalNode, setting: DuckDBSetting): string {
  const query = duckdbQuery(root, setting);
  if (root.kind !== 'Sink') return query;
  const { table, overwrite } = root.target;
  if (overwrite || table.options.get('connector') === 'filesystem') {
    const construct = overwrite ? 'INSERT OVERWRITE' : 'an INSERT into files';
    unsupported(
      `${construct} in SQL for DuckDB`,
      root.notes.span,
      'export its query, or run it with the DuckDB engine',
    );
  }
  const fields = writtenFields(table).map(({ name }) => quoteName(name));
  return laidOut(`INSERT INTO ${quoteName(table.path[2])} (${fields.join(', ')})${BREAK}`) + query;
}
