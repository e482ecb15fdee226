// Table functions, as `unnest` in a select list: a lateral join would make DuckDB add joins of its own.

import { isCallOf } from '../../rel/expr/expr.ts';
import { REPLICATE_ROWS, UNNEST, UNNEST_WITH_ORDINALITY } from '../../rel/functions/scalar/generators.ts';
import type { PhysicalNodeOf } from '../../rel/physical/index.ts';
import type { SqlType } from '../../rel/types/type.ts';
import { type Block, extend, read, type Sql, scopeOf } from '../sql/block.ts';
import { spareColumn } from '../sql/ordered.ts';
import { essenceOf } from '../sql/sharing.ts';
import type { Writer } from '../sql/writer.ts';
import { withMapsSorted } from './ordering.ts';
import { fieldOf } from './translation.ts';

export function correlateBlock(node: PhysicalNodeOf<'Correlate'>, writer: Writer): Block {
  const { inputs, generator, generated, isOuter } = node;
  const isUnnest = isCallOf(generator, UNNEST) || isCallOf(generator, UNNEST_WITH_ORDINALITY);
  if (!isUnnest && !isCallOf(generator, REPLICATE_ROWS))
    writer.refuse(`the table function ${generator.kind === 'Call' ? generator.fn.name : ''}`);
  const input = writer.open(inputs[0]);
  const [first, ...others] = generator.args.map((arg) => writer.expr(arg, input.scope));
  const [items, values] = isUnnest
    ? entriesOf(withMapsSorted(first, generator.args[0].type), generator.args[0].type)
    : [`range(${first})`, others];
  const fields = [...values, 'CAST(place AS INT)'].slice(0, generated.length).map((value, i) => `f${i} := ${value}`);
  const rows = `list_transform(${items}, lambda item, place: struct_pack(${fields.join(', ')}))`;
  const padded = isOuter ? `coalesce(nullif(${rows}, []), [NULL])` : rows;

  const { columns } = essenceOf(inputs[0]);
  const row = spareColumn([...columns, ...generated], 'item');
  const block = writer.nest(extend(input, new Map([[row.id, `unnest(${padded})`]])), [...columns, row]);
  return extend(
    block,
    scopeOf(generated, (_, i) => fieldOf(read(block.scope, row), i)),
  );
}

/** A collection as a list, and the columns that an `item` of it gives. */
function entriesOf(collection: Sql, type: SqlType): [list: Sql, values: Sql[]] {
  if (!('element' in type)) return [`map_entries(${collection})`, [fieldOf('item', 0), fieldOf('item', 1)]];
  const element = type.element.type;
  const repeated = `flatten(list_transform(map_entries(${collection}), lambda entry: repeat([entry.key], entry.value)))`;
  const values = element.kind === 'ROW' ? element.fields.map((_, i) => fieldOf('item', i)) : ['item'];
  return [type.kind === 'ARRAY' ? collection : repeated, values];
}
