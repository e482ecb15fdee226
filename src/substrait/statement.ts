import type { Catalog } from '../catalog/catalog.ts';
import { fieldNames } from '../export/substrait/types.ts';
import { distinctColumns } from '../rel/expr/columns.ts';
import { passThrough, project } from '../rel/logical/index.ts';
import { orderColumns } from '../rel/order.ts';
import type { BindContext } from '../sql/binder/binder.ts';
import { type BoundQuery, outputOf } from '../sql/binder/bound.ts';
import type { Plannable } from '../sql/syntax/index.ts';
import { fail } from '../support/error.ts';
import type { Span } from '../support/source.ts';
import type { Context, Rows } from './context.ts';
import { Node } from './node.ts';
import { Relations } from './relations.ts';

const TEXT = 'a Substrait plan';
const span: Span = { source: { text: TEXT, name: '<substrait>' }, start: 0, end: TEXT.length };

function parse(substrait: string | object): unknown {
  if (ArrayBuffer.isView(substrait) || substrait instanceof ArrayBuffer)
    fail('USAGE', 'a Substrait plan is read in its JSON form, not as bytes');
  try {
    return typeof substrait === 'string' ? JSON.parse(substrait) : substrait;
  } catch (error) {
    return fail('SYNTAX', `the Substrait plan is not JSON: ${(error as Error).message}`);
  }
}

/** The plan as a query, and the catalog with the tables that only the plan describes. */
export function readStatement(
  substrait: string | object,
  session: BindContext,
): { statement: Plannable; catalog: Catalog } {
  const plan = new Node(parse(substrait));
  const trees = plan.need('relations').list();
  const roots = trees.filter((tree) => tree.get('root').exists);
  if (roots.length > 1) roots[1].unsupported('a second root');
  if (roots.length === 0 && trees.length !== 1) plan.get('relations').malformed('one relation must be a root');
  const root = roots[0]?.get('root');
  const relations = new Relations(plan, session);
  const rows = relations.read(root?.need('input') ?? trees[0].need('rel'), []);
  const query = queryOf(rows, namesOf(rows, root?.get('names')), relations.context);
  return {
    statement: { kind: 'Query', query: { kind: 'Built', bind: () => query, span }, span },
    catalog: relations.sources.catalog,
  };
}

/** The list also names the fields inside structs. Those keep the names that they have. */
function namesOf({ fields }: Rows, list: Node | undefined): string[] {
  if (!list) return fields.map(({ expr }) => expr.name);
  const names = list.list().map((name) => name.text());
  const needed = fieldNames(fields.map(({ expr }) => expr)).length;
  if (names.length !== needed) list.malformed(`there are ${names.length} names for ${needed} fields`);
  return fields.map(({ expr }) => names.splice(0, fieldNames([expr]).length)[0]);
}

function queryOf({ plan, fields, order }: Rows, names: readonly string[], { columns }: Context): BoundQuery {
  const items = fields.map(({ expr }, i) => ({ column: columns.create(names[i], expr.type), expr }));
  const keys = distinctColumns(orderColumns(order)).map(passThrough);
  const outputs = items.map(({ column }, i) => outputOf(column, fields[i].nullable));
  return { plan: project(plan, [...items, ...keys]), outputs, order };
}
