// The operators that every dialect writes in the same way.
import { type Column, type Expr, nullOf } from '../../rel/expr/expr.ts';
import type { AggregateSpec, PhysicalNode, PhysicalNodeOf } from '../../rel/physical/index.ts';
import {
  type Block,
  BREAK,
  blockOf,
  caseOf,
  isReference,
  list,
  parenthesized,
  read,
  type Scope,
  type Sql,
  scopeOf,
} from './block.ts';
import { limitBlock, orderOf, overBlock, rankBlock, sortedBlock } from './ordered.ts';
import { essenceOf } from './sharing.ts';
import type { Writer } from './writer.ts';

export function commonOperator(node: PhysicalNode, writer: Writer): Block {
  switch (node.kind) {
    case 'Values':
      return valuesBlock(node, writer);
    case 'Calc':
      return calcBlock(node, writer);
    case 'Union':
      return unionBlock(node, writer);
    case 'Expand':
      return expandBlock(node, writer);
    case 'Reference': {
      const input = writer.open(node.inputs[0]);
      return { ...input, scope: scopeOf(node.columns, (_, i) => read(input.scope, node.inputColumns[i])) };
    }
    case 'HashAggregate':
    case 'SortAggregate':
    case 'GroupAggregate':
      return aggregateBlock(writer.open(node.inputs[0]), node, writer);
    case 'OverAggregate':
    case 'StreamOverAggregate':
      return overBlock(node, writer);
    case 'Rank':
    case 'StreamRank':
      return rankBlock(node, node, writer);
    case 'Limit':
    case 'SortLimit':
    case 'StreamLimit':
      return limitBlock(node, writer);
    case 'Result':
    case 'Sink':
    case 'TemporalSort':
      return sortedBlock(node.inputs[0], orderOf(node), writer);
    default:
      return writer.refuse(`the operator ${node.kind}`);
  }
}

function valuesBlock({ columns, rows }: PhysicalNodeOf<'Values'>, writer: Writer): Block {
  const written = rows.length > 0 ? rows : [columns.map(({ type }) => nullOf(type))];
  const tuples = written.map((row) => `(${list(row.map((value) => writer.dialect.literal(value))) || 0})`);
  const block = writer.relation(`(VALUES ${tuples.join(', ')})`, columns);
  const from = `${block.from} (${writer.namesOf(columns).join(', ') || 'unused'})`;
  return { ...blockOf(from, block.alias, block.scope), where: rows.length > 0 ? [] : ['FALSE'] };
}

export function calcBlock(
  { inputs, conjuncts, items }: PhysicalNodeOf<'Calc'>,
  writer: Writer,
  block: Block = writer.block(inputs[0]),
): Block {
  const computes = items.some(({ expr }) => expr.kind !== 'Column');
  const onlyPicks = !computes && conjuncts.length === 0 && !block.computes;
  const input = onlyPicks ? block : writer.open(inputs[0], block);
  const write = (expr: Expr): string => writer.expr(expr, input.scope);
  const scope = new Map(items.map(({ column, expr }) => [column.id, write(expr)]));
  return {
    ...input,
    where: [...input.where, ...conjuncts.map(write)],
    scope,
    computes: ![...scope.values()].every(isReference),
  };
}

function unionBlock({ inputs, inputColumns, columns }: PhysicalNodeOf<'Union'>, writer: Writer): Block {
  const branches = inputs.map((input, i) => {
    const block = writer.block(input);
    const isRepeated = new Set(inputColumns[i].map(({ id }) => id)).size < columns.length;
    const branch = isRepeated ? writer.open(input, block) : block;
    const select = writer.select(branch, inputColumns[i], writer.namesOf(columns));
    return branch.tail.length > 0 ? parenthesized(select) : select;
  });
  return writer.subquery(branches.join(`${BREAK}UNION ALL${BREAK}`), columns);
}

/** The input is read once, and the number of the copy picks the projection. */
function expandBlock({ inputs, projections, columns }: PhysicalNodeOf<'Expand'>, writer: Writer): Block {
  const [input, copy] = writer.dialect.copies(inputs[0], projections.length, writer);
  const scope = scopeOf(columns, (_, i) => {
    const choices = projections.map((projection) => writer.expr(projection[i], input.scope));
    const usual = choices[choices.length - 1];
    const others = [...new Set(choices)].filter((choice) => choice !== usual);
    const branches = others.flatMap((choice) => [
      isAmong(
        copy,
        choices.map((each) => each === choice),
      ),
      choice,
    ]);
    return others.length > 0 ? caseOf(...branches, usual) : usual;
  });
  return { ...input, scope, computes: true };
}

/** In ranges, since DuckDB would make a join of a long IN list. */
function isAmong(number: Sql, isWanted: readonly boolean[]): string {
  const ranges = [...isWanted.keys()]
    .filter((first) => isWanted[first] && !isWanted[first - 1])
    .map((first) => {
      const gap = isWanted.indexOf(false, first);
      const last = (gap < 0 ? isWanted.length : gap) - 1;
      return first === last ? `${number} = ${first}` : `${number} BETWEEN ${first} AND ${last}`;
    });
  return ranges.join(' OR ');
}

/** The literal that a column always holds. SQL wants some arguments of aggregates written out, such as a separator. */
function constantOf(node: PhysicalNode, column: Column): Expr {
  const source = essenceOf(node);
  const item = source.kind === 'Calc' ? source.items.find((each) => each.column.id === column.id) : undefined;
  if (item && item.expr.kind !== 'Column') return item.expr.kind === 'Literal' ? item.expr : column;
  const below =
    source.inputs.length === 1 && source.kind !== 'Reference'
      ? constantOf(source.inputs[0], item?.expr.kind === 'Column' ? item.expr : column)
      : column;
  return below.kind === 'Literal' ? below : column;
}

type Grouping = PhysicalNode & Omit<AggregateSpec, 'phase'>;

/** `windows` are further things to group by. */
export function aggregateBlock(
  input: Block,
  { inputs, keys, calls }: Grouping,
  writer: Writer,
  windows: readonly string[] = [],
): Block {
  const sqlOf = (column: Column): string => read(input.scope, column);
  const grouped = [...new Set([...keys.map(sqlOf), ...windows])];
  const results = calls.map((call): [number, string] => {
    const args = call.args.map((arg, i) => (i > 0 ? constantOf(inputs[0], arg) : arg));
    const written = args.map((arg) => writer.expr(arg, input.scope));
    return [
      call.column.id,
      writer.dialect.groupCall({ ...call, args }, written, { filter: call.filter && sqlOf(call.filter) }),
    ];
  });
  const scope: Scope = new Map([...scopeOf(keys, sqlOf), ...results]);
  const tail = grouped.length > 0 || calls.length === 0 ? [`GROUP BY ${grouped.join(', ') || '()'}`] : [];
  return { ...input, scope, computes: true, tail };
}
