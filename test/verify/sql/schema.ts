import { Catalog } from '../../../src/catalog/catalog.ts';
import { SessionState } from '../../../src/environment/session.ts';
import { execute } from '../../../src/environment/statements/execute.ts';
import { BUILT_IN_FUNCTIONS } from '../../../src/rel/functions/table.ts';
import type { Root } from '../../../src/rel/logical/index.ts';
import { formatType } from '../../../src/rel/types/format.ts';
import { bindStatement } from '../../../src/sql/bind.ts';
import { parseStatement } from '../../../src/sql/parse.ts';
import type { Plannable } from '../../../src/sql/syntax/index.ts';
import { optionsOf } from '../../../src/verify/check-rule.ts';
import { TABLES } from '../../../src/verify/tables.ts';

/** The sample tables without nested types. */
export const SQL_TABLES = TABLES.filter(({ fields }) => fields.every(({ type }) => type.kind !== 'ARRAY'));

const definitions = SQL_TABLES.map(({ name, fields, primaryKey }) => {
  const columns = fields.map((field) => `${field.name} ${formatType(field)}`);
  const key =
    primaryKey.length > 0 ? [`PRIMARY KEY (${primaryKey.map((i) => fields[i].name).join(', ')}) NOT ENFORCED`] : [];
  return `CREATE TABLE ${name} (${[...columns, ...key].join(', ')});`;
});

/** Gives the plan of a query over some tables, as it is written. */
export async function binderFor(tables: readonly string[], settings: Record<string, string> = {}) {
  const options = optionsOf({ options: settings });
  const state = new SessionState({
    catalog: Catalog.EMPTY,
    options,
    initialOptions: options,
    functions: BUILT_IN_FUNCTIONS,
  });
  for (const text of tables) await execute(parseStatement({ text }), state, {});
  return (text: string): Root => bindStatement(parseStatement({ text }) as Plannable, state.session).roots[0];
}

export const bind = await binderFor(definitions);
