// Plans and rows as a counterexample shows them: columns by name and id, as a rule sees them.

import type { Column, Expr, Subquery } from '../rel/expr/expr.ts';
import { type AggregateCall, type FrameBound, isPassThrough, type Rel, type WindowCall } from '../rel/logical/index.ts';
import type { Order } from '../rel/order.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { withoutAttribute } from '../rel/types/families.ts';
import { formatType } from '../rel/types/format.ts';
import type { SqlType } from '../rel/types/type.ts';
import { toPublicValue } from '../rel/values/convert.ts';
import type { Row, Value } from '../rel/values/value.ts';
import { type Database, type SampleTable, TABLES } from './tables.ts';

const indent = (text: string): string => text.replace(/^/gm, '  ');

export const printColumn = ({ name, id }: Column): string => `${name}#${id}`;

export const printType = (type: SqlType): string => formatType({ type: withoutAttribute(type), nullable: true });

const list = (exprs: readonly Expr[]): string => exprs.map(printExpr).join(', ');

export function printValue(value: Value, type: SqlType): string {
  if (value === null) return 'NULL';
  if (type.kind === 'ARRAY') return `[${(value as Row).map((item) => printValue(item, type.element.type)).join(', ')}]`;
  if (typeof value === 'string') return type.kind === 'SYMBOL' ? value : `'${value}'`;
  return String(toPublicValue(value, type));
}

export function printRows(columns: readonly { readonly type: SqlType }[], rows: readonly Row[]): string {
  const printRow = (row: Row): string => `(${row.map((value, i) => printValue(value, columns[i].type)).join(', ')})`;
  return rows.length === 0 ? 'no rows' : rows.map(printRow).join(' ');
}

function printExpr(expr: Expr): string {
  switch (expr.kind) {
    case 'Column':
      return printColumn(expr);
    case 'Literal':
      return printValue(expr.value, expr.type);
    case 'Parameter':
      return '?';
    case 'Subquery':
      return printSubquery(expr);
    case 'Call': {
      const { fn, args, type } = expr;
      const isInfix = fn.syntax === 'infix';
      if (isInfix) return `(${args.map(printExpr).join(` ${fn.name} `)})`;
      if (fn.syntax === 'postfix') return `(${list(args)} ${fn.name})`;
      return `${fn.name}(${list(args)}${fn.syntax === 'cast' || fn.syntax === 'implicit' ? ` AS ${printType(type)}` : ''})`;
    }
  }
}

function printSubquery({ plan, test }: Subquery): string {
  const asked = test.kind === 'exists' ? '' : ` ${printExpr(test.kind === 'any' ? test.condition : test.value)} OF`;
  return `${test.kind.toUpperCase()}${asked} {\n${indent(indent(printPlan(plan)))}\n}`;
}

const printOrder = (order: Order): string =>
  order
    .map(({ column, descending, nullsFirst }) => {
      const nulls = nullsFirst === descending ? ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}` : '';
      return `${printColumn(column)}${descending ? ' DESC' : ''}${nulls}`;
    })
    .join(', ');

const printBound = (bound: FrameBound): string =>
  'distance' in bound ? `${printExpr(bound.distance)} ${bound.kind}` : bound.kind;

function printCall(call: AggregateCall | WindowCall): string {
  const head = `${printColumn(call.column)} := ${call.fn.name}(${call.distinct ? 'DISTINCT ' : ''}${list(call.args)})`;
  if (!('frame' in call)) return call.filter ? `${head} FILTER ${printColumn(call.filter)}` : head;
  const { unit, start, end } = call.frame;
  return 'evaluatePartition' in call.fn ? head : `${head} ${unit} ${printBound(start)} to ${printBound(end)}`;
}

const clause = (label: string, text: string): string => text && `${label} ${text}`;

const allOf = (conjuncts: readonly Expr[] = []): string => conjuncts.map(printExpr).join(' AND ');

/** What a logical or a physical operator is told. They name their arguments alike. */
function argumentsOf(node: Rel | PhysicalNode): (string | false | undefined)[] {
  return [
    'type' in node && node.type,
    'joinType' in node && node.joinType,
    'operator' in node && node.operator,
    'phase' in node && node.phase,
    node.notes.hints?.map(({ name, side }) => `/*+ ${name}(${side}) */`).join(' '),
    'table' in node && node.table.path[2],
    'definition' in node && node.definition.name,
    LISTS_COLUMNS.has(node.kind) && `(${list(node.columns)})`,
    'pushed' in node &&
      clause('skipping by', allOf([...(node.pushed.partitionFilters ?? []), ...(node.pushed.filters ?? [])])),
    'pushed' in node && clause('limit', String(node.pushed.limit ?? '')),
    node.kind === 'Values' && `of (${node.columns.map(({ type }) => printType(type)).join(', ')})`,
    node.kind === 'Values' &&
      printRows(
        node.columns,
        node.rows.map((row) => row.map(({ value }) => value)),
      ),
    'items' in node &&
      node.items
        .map((item) => printColumn(item.column) + (isPassThrough(item) ? '' : ` := ${printExpr(item.expr)}`))
        .join(', '),
    'conjuncts' in node && clause('left' in node || 'joinType' in node ? 'on' : 'where', allOf(node.conjuncts)),
    'projections' in node && node.projections.map((exprs) => `(${list(exprs)})`).join(' '),
    'generator' in node && `${node.isOuter ? 'outer ' : ''}(${list(node.generated)}) := ${printExpr(node.generator)}`,
    'branches' in node && `of ${node.branches.map(({ columns }) => `(${list(columns)})`).join(' ')}`,
    node.kind === 'GroupingSets' &&
      `sets ${node.sets.map((set) => `(${list(set.map((key) => node.keys[key].source))})`).join(' ')}`,
    (node.kind === 'Aggregate' || 'phase' in node) && clause('by', list(node.keys)),
    'partition' in node && clause('partition by', list(node.partition)),
    'order' in node && clause('order by', printOrder(node.order)),
    'calls' in node && node.calls.length > 0 && `[${node.calls.map(printCall).join(', ')}]`,
    'fetch' in node && `offset ${node.offset} fetch ${node.fetch}`,
    'range' in node && `${node.range.type} ${node.range.start} to ${node.range.end}`,
    'rankColumn' in node && node.rankColumn && `as ${printColumn(node.rankColumn)}`,
    'spec' in node &&
      'calls' in node.spec &&
      `by ${list(node.spec.keys)} [${node.spec.calls.map(printCall).join(', ')}]`,
    'timing' in node && node.timing.kind,
    'distribution' in node &&
      `${node.distribution.kind} ${'keys' in node.distribution ? list(node.distribution.keys) : ''}`,
  ];
}

const LISTS_COLUMNS: ReadonlySet<string> = new Set(
  'Scan TableSourceScan Values Reference Expand Union SetOperation GroupingSets Result Sink'.split(' '),
);

export function printPlan(node: Rel | PhysicalNode): string {
  const below = 'definition' in node ? [node.definition.plan] : node.inputs;
  const line = [node.kind, ...argumentsOf(node)].filter(Boolean).join(' ');
  return [line, ...below.map((input) => indent(printPlan(input)))].join('\n');
}

export const section = (title: string, body: string): string => `${title}\n${indent(body)}`;

export function printDatabase(database: Database, tables: readonly SampleTable[] = TABLES): string {
  const lines = tables.flatMap(({ name, fields }) => {
    const rows = database.get(name);
    return rows ? `${name} (${fields.map((field) => field.name).join(', ')}): ${printRows(fields, rows)}` : [];
  });
  return section('Tables', lines.join('\n') || 'none');
}
