import { openTable, type TableUse } from '../../catalog/open-table.ts';
import type { Session } from '../../environment/session.ts';
import { sessionOf, type TableEnvironment } from '../../environment/table-environment.ts';
import { samePart } from '../../rel/equality.ts';
import { Call, Column, type Expr, Literal, Parameter } from '../../rel/expr/expr.ts';
import { orderedArrayAgg } from '../../rel/functions/aggregate/ordered-aggregates.ts';
import type { ScalarFunction } from '../../rel/functions/function.ts';
import { ofMatch } from '../../rel/functions/time/row-patterns.ts';
import { type Pushdown, Scan } from '../../rel/logical/index.ts';
import type { Direction } from '../../rel/order.ts';
import type { PhysicalNode } from '../../rel/physical/index.ts';
import { qualifiedName, type Table, type TablePath } from '../../rel/table.ts';
import type { SqlType } from '../../rel/types/type.ts';
import type { Value } from '../../rel/values/value.ts';
import { fail, ScoriaError } from '../../support/error.ts';
import { builtInFunctions } from './functions.ts';
import { FORMAT, type Json, type SavedPlan, shapeOf } from './save.ts';

/** The fields of all the tagged objects. Each tag has some of them. */
interface Tagged {
  $?: string;
  id: number;
  index: number;
  name: string;
  text: string;
  type: SqlType;
  value: Value;
  written?: Literal;
  fn: ScalarFunction;
  args: Expr[];
  directions: Direction[];
  bytes: number[];
  entries: [string, unknown][];
  table: Table;
  columns: Column[];
  fields: number[];
  pushed: Pushdown;
}

type SavedTable = Pick<TableUse, 'access' | 'overrides'> & { readonly path: TablePath; readonly shape: Json };

const damaged = (what: string): never => fail('BAD_DATA', `this is not a saved plan: ${what}`);

const itemAt = <T>(list: readonly T[], index: number, what: string): T =>
  (Number.isInteger(index) && list[index]) || damaged(`it refers to ${what} ${index}, which it lacks`);

/** The physical plan that `savePlan` saved, as an object or as its text. Tables and functions are found in `env`. */
export function loadPlan(env: TableEnvironment, json: SavedPlan | string): readonly PhysicalNode[] {
  const session = sessionOf(env);
  try {
    return load(typeof json === 'string' ? JSON.parse(json) : json, session);
  } catch (cause) {
    if (cause instanceof ScoriaError) throw cause;
    throw new ScoriaError('BAD_DATA', `this is not a saved plan: ${cause instanceof Error ? cause.message : cause}`, {
      cause,
    });
  }
}

function load(saved: SavedPlan, session: Session): PhysicalNode[] {
  if (saved?.format !== FORMAT) damaged(`its format is not '${FORMAT}'`);
  const builtIn = builtInFunctions();
  const tables = saved.tables.map((table) =>
    openSaved(table as unknown as SavedTable, saved.mode === 'batch', session),
  );
  const columns: Column[] = [];

  function revive(json: unknown): unknown {
    if (typeof json !== 'object' || json === null) return json;
    if (Array.isArray(json)) return json.map(revive);
    const it = Object.fromEntries(
      Object.entries(json).map(([key, value]) => [key, revive(value)]),
    ) as unknown as Tagged;
    switch (it.$) {
      case undefined:
        return it;
      case 'undefined':
        return undefined;
      case 'number':
        return Number(it.text);
      case 'bigint':
        return BigInt(it.text);
      case 'bytes':
        return Uint8Array.from(it.bytes);
      case 'map':
        return new Map(it.entries);
      case 'object':
        return Object.fromEntries(it.entries);
      case 'column':
        return itemAt(columns, it.index, 'column');
      case 'table':
        return itemAt(tables, it.index, 'table');
      case 'literal':
        return new Literal(it.value, it.type, it.written);
      case 'call':
        return new Call(it.fn, it.args, it.type);
      case 'parameter':
        return new Parameter(it.index, it.type);
      case 'scan':
        return new Scan(it.table, it.columns, it.fields, it.pushed);
      case 'function':
        return builtIn.get(it.name) ?? damaged(`there is no built-in function ${it.name}`);
      case 'ordered':
        return orderedArrayAgg(it.directions);
      case 'match':
        return ofMatch(it.name);
      case 'registered':
        return session.functions.require(it.name);
      default:
        return damaged(`it has the tag '${it.$}'`);
    }
  }

  for (const { id, name, type } of revive(saved.columns) as Tagged[]) columns.push(new Column(id, name, type));
  const nodes: PhysicalNode[] = [];
  for (const { inputs, ...own } of revive(saved.nodes) as (Omit<PhysicalNode, 'inputs'> & { inputs: number[] })[]) {
    const isWhole =
      typeof own.kind === 'string' &&
      typeof own.rowCount === 'number' &&
      own.cost &&
      own.notes &&
      own.columns.every((column) => column instanceof Column);
    if (!isWhole) damaged(`node ${nodes.length} is incomplete`);
    nodes.push({ ...own, inputs: inputs.map((input) => itemAt(nodes, input, 'node')) } as PhysicalNode);
  }
  return saved.roots.map((root) => itemAt(nodes, root, 'node'));
}

function openSaved({ path, access, overrides, shape }: SavedTable, batch: boolean, { catalog }: Session): Table {
  const table = openTable(catalog, catalog.table(path), { access, batch, overrides });
  if (samePart(shapeOf(table), shape)) return table;
  return fail(
    'INVALID',
    `${qualifiedName(path)} has changed since the plan was saved`,
    undefined,
    'plan the statement again',
  );
}
