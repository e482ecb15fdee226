import { Catalog } from '../../src/catalog/catalog.ts';
import { printLogical } from '../../src/explain/logical.ts';
import { Options } from '../../src/options/option.ts';
import { BUILT_IN_FUNCTIONS } from '../../src/rel/functions/table.ts';
import type { Root } from '../../src/rel/logical/index.ts';
import { bindStatement } from '../../src/sql/bind.ts';
import { define } from '../../src/sql/ddl/define.ts';
import { parseScript } from '../../src/sql/parse.ts';
import type { Definition, Plannable } from '../../src/sql/syntax/index.ts';

/** Binds the last statement of a script, after its definitions, without optimizing it. */
export function bindScript(text: string) {
  const statements = [...parseScript({ text })];
  const context = { catalog: Catalog.EMPTY, options: Options.DEFAULTS, functions: BUILT_IN_FUNCTIONS };
  for (const statement of statements.slice(0, -1)) context.catalog = define(statement as Definition, context);
  return bindStatement(statements.at(-1) as Plannable, context);
}

/** Logical plans as EXPLAIN prints them, without the default catalog and database. */
export const logicalText = (roots: readonly Root[]) =>
  printLogical(roots).replace(/default_catalog[,.] ?default_database[,.] ?/g, '');
