import type { Column } from '../../rel/expr/expr.ts';
import { isCallOf } from '../../rel/expr/expr.ts';
import { REPLICATE_ROWS, UNNEST, UNNEST_WITH_ORDINALITY } from '../../rel/functions/scalar/generators.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../../rel/physical/index.ts';
import { type Block, extend, invoke, read, type Sql, scopeOf } from '../sql/block.ts';
import { joinBlock } from '../sql/joins.ts';
import { spareColumn } from '../sql/ordered.ts';
import { essenceOf } from '../sql/sharing.ts';
import type { Writer } from '../sql/writer.ts';

function lateral(input: Block, source: string, columns: readonly Column[], isOuter: boolean, writer: Writer): Block {
  const rows = writer.relation(source, columns, 'items');
  const right = { ...rows, from: `${rows.from} (${writer.namesOf(columns).join(', ')})` };
  return joinBlock(isOuter ? 'left' : 'inner', input, right, [], writer);
}

/** The array is a column, since Flink would plan a constant one as a join, with state. */
export function copies(node: PhysicalNode, count: number, writer: Writer): [Block, Sql] {
  const [input, numbers] = writer.withValue(node, 'copies', `ARRAY[${[...Array(count).keys()].join(', ')}]`);
  const copy = spareColumn(essenceOf(node).columns, 'copy');
  const block = lateral(input, invoke('UNNEST', numbers), [copy], false, writer);
  return [block, read(block.scope, copy)];
}

export function correlateBlock(
  { inputs, generator, generated, isOuter }: PhysicalNodeOf<'Correlate'>,
  writer: Writer,
): Block {
  const input = writer.named(inputs[0]);
  const [first, ...others] = generator.args.map((arg) => writer.expr(arg, input.scope));
  if (isCallOf(generator, REPLICATE_ROWS)) {
    const units = `UNNEST(SPLIT(REPEAT('.', CAST(${first} AS INT)), ''))`;
    const block = lateral(input, units, [spareColumn(essenceOf(inputs[0]).columns, 'copy')], false, writer);
    return extend(
      { ...block, where: [`(${first} > 0)`] },
      scopeOf(generated, (_, i) => others[i]),
    );
  }
  const source = isCallOf(generator, UNNEST)
    ? invoke('UNNEST', first)
    : isCallOf(generator, UNNEST_WITH_ORDINALITY)
      ? `${invoke('UNNEST', first)} WITH ORDINALITY`
      : `LATERAL TABLE(${writer.expr(generator, input.scope)})`;
  return lateral(input, source, generated, isOuter, writer);
}
