// Goes by reflection, so that an engine's own operators need no code of their own. What JSON lacks has a `$` tag.

import { guarded } from '../../environment/guard.ts';
import { Plan } from '../../environment/plan.ts';
import { Call, Column, Literal, Parameter } from '../../rel/expr/expr.ts';
import { ofMatch } from '../../rel/functions/time/row-patterns.ts';
import { Scan } from '../../rel/logical/index.ts';
import { addCosts, mapNodes, type PhysicalNode, ZERO_COST } from '../../rel/physical/index.ts';
import type { Table } from '../../rel/table.ts';
import { getOrAdd } from '../../support/cache.ts';
import { unsupported } from '../../support/error.ts';
import { hideInOptions } from '../../support/secrets.ts';
import { builtInFunctions, isFunction } from './functions.ts';

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

export const FORMAT = 'scoria-plan/1';

/** Whatever is shared is listed once, and referred to by its index. A node comes after its inputs. */
export interface SavedPlan {
  readonly format: typeof FORMAT;
  readonly mode: 'batch' | 'streaming';
  readonly tables: readonly Json[];
  readonly columns: readonly Json[];
  readonly nodes: readonly Json[];
  readonly roots: readonly number[];
}

/** What a plan relies on in a table. It cannot be loaded once this has changed. */
export const shapeOf = ({ fields, primaryKey, partitionKey, options }: Table): Json => ({
  connector: options.get('connector') ?? null,
  fields: JSON.parse(JSON.stringify(fields)),
  primaryKey,
  partitionKey,
});

const isTable = (value: object): value is Table => 'path' in value && 'fields' in value && 'primaryKey' in value;

/** A physical plan as plain JSON. Tables and functions are saved by name, and a table's options are left out. */
export function savePlan(plan: Plan): SavedPlan {
  const { session, statement } = Plan.stagesOf(plan);
  const builtIn = new Map([...builtInFunctions()].map(([key, fn]) => [fn, key]));
  const [tables, columns, nodes]: Json[][] = [[], [], []];
  const indexes = new Map<object | string, number>();
  const indexIn = (list: Json[], key: object | string, make: () => Json): number =>
    getOrAdd(indexes, key, () => list.push(make()) - 1);
  let kind = '';

  function saveTable(table: Table): Json {
    const stored = session.catalog.table(table.path).definition.options;
    const overrides = hideInOptions([...table.options].filter(([key, value]) => stored[key] !== value));
    const access = table.sink ? 'write' : table.source?.lookup ? 'lookup' : 'scan';
    return { path: table.path, access, overrides, shape: shapeOf(table) };
  }

  const saveFields = (object: object): { [key: string]: Json } =>
    Object.fromEntries(
      Object.entries(object).flatMap(([key, value]) =>
        value === undefined || key === 'span' ? [] : [[key, save(value)]],
      ),
    );

  function save(value: unknown): Json {
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number' && Number.isFinite(value) && !Object.is(value, -0)) return value;
    if (typeof value === 'number') return { $: 'number', text: value === 0 ? '-0' : String(value) };
    if (typeof value === 'bigint') return { $: 'bigint', text: String(value) };
    if (value === undefined) return { $: 'undefined' };
    if (Array.isArray(value)) return value.map(save);
    return typeof value === 'object' ? saveObject(value) : unsupported(`Saving a ${kind} that holds a ${typeof value}`);
  }

  function saveObject(value: object): Json {
    if (value instanceof Column) {
      const { id, name, type } = value;
      return {
        $: 'column',
        index: indexIn(columns, `${id} ${JSON.stringify(type)} ${name}`, () => saveFields({ id, name, type })),
      };
    }
    if (value instanceof Literal)
      return { $: 'literal', ...saveFields({ value: value.value, type: value.type, written: value.written }) };
    if (value instanceof Call)
      return { $: 'call', ...saveFields({ fn: value.fn, args: value.args, type: value.type }) };
    if (value instanceof Parameter) return { $: 'parameter', index: value.index, type: save(value.type) };
    if (value instanceof Scan)
      return {
        $: 'scan',
        ...saveFields({ table: value.table, columns: value.columns, fields: value.fields, pushed: value.pushed }),
      };
    if (value instanceof Uint8Array) return { $: 'bytes', bytes: [...value] };
    if (value instanceof Map) return { $: 'map', entries: save([...value]) };
    if (isTable(value)) return { $: 'table', index: indexIn(tables, value, () => saveTable(value)) };
    if (isFunction(value)) {
      const key = builtIn.get(value);
      if (key !== undefined) return { $: 'function', name: key };
      if (session.functions.lookup(value.name) === value) return { $: 'registered', name: value.name };
      if ('directions' in value) return { $: 'ordered', directions: save(value.directions) };
      if (ofMatch(value.name) === value) return { $: 'match', name: value.name };
      unsupported(`Saving a call of ${value.name}, which is not registered,`);
    }
    if (Object.getPrototypeOf(value) !== Object.prototype)
      unsupported(`Saving a ${kind} that holds a ${value.constructor?.name}`);
    return '$' in value ? { $: 'object', entries: save(Object.entries(value)) } : saveFields(value);
  }

  const indexOf = (node: PhysicalNode): number => indexes.get(node) as number;
  const roots = guarded(statement.span, () =>
    mapNodes(plan.physical, (node) => {
      const { inputs, logical: _, ...own } = node;
      kind = node.kind;
      indexIn(nodes, node, () => ({
        ...saveFields({ ...own, cost: addCosts(ZERO_COST, own.cost) }),
        inputs: inputs.map(indexOf),
      }));
      return node;
    }),
  );
  return { format: FORMAT, mode: plan.mode, tables, columns, nodes, roots: roots.map(indexOf) };
}
