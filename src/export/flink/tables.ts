import type { Catalog } from '../../catalog/catalog.ts';
import type { Call, Expr } from '../../rel/expr/expr.ts';
import type { Scan } from '../../rel/logical/index.ts';
import type { PhysicalNodeOf } from '../../rel/physical/index.ts';
import type { Table } from '../../rel/table.ts';
import { unsupported } from '../../support/error.ts';
import { quoteName } from '../../support/text.ts';
import { type Block, isReference, type Sql } from '../sql/block.ts';
import type { Writer } from '../sql/writer.ts';
import { quoteText } from './literals.ts';

/** A hint's options. A value must not end the comment that it is in. */
export function hintOptions(options: readonly (readonly [string, string])[]): string {
  const quoted = (text: string): string =>
    text.includes('*/') ? `U&${quoteText(text.replaceAll('\\', '\\\\')).replaceAll('*/', '*\\002f')}` : quoteText(text);
  return options.map((pair) => pair.map(quoted).join(' = ')).join(', ');
}

/** The tables of a statement. In Flink a table brings its own watermark, so event time is read and never computed. */
export class Tables {
  /** By the alias of a scan. */
  private readonly rowtimes = new Map<string | undefined, Sql>();

  constructor(private readonly catalog: Catalog) {}

  /** With the options that hints have changed. */
  nameOf({ path, options }: Table): string {
    const [catalog, database] = this.catalog.current;
    const declared = this.catalog.table(path).definition.options;
    const changed = [...options].filter(([key, value]) => declared[key] !== value);
    const name = path
      .slice(path[0] !== catalog ? 0 : path[1] !== database ? 1 : 2)
      .map(quoteName)
      .join('.');
    return changed.length > 0 ? `${name} /*+ OPTIONS(${hintOptions(changed)}) */` : name;
  }

  scan({ table, columns, fields }: Pick<Scan, 'table' | 'columns' | 'fields'>, writer: Writer): Block {
    const names = fields.map((field) => quoteName(table.fields[field].name));
    const block = writer.relation(this.nameOf(table), columns, table.path[2], names);
    const { watermark } = this.catalog.table(table.path).definition;
    if (watermark) this.rowtimes.set(block.alias, `${block.alias}.${quoteName(watermark.column)}`);
    return block;
  }

  watermarked({ inputs, rowtime }: PhysicalNodeOf<'WatermarkAssigner'>, writer: Writer): Block {
    const block = writer.block(inputs[0]);
    const scope = new Map(block.scope).set(rowtime.id, this.rowtimeOf(block.alias));
    return { ...block, scope, computes: ![...scope.values()].every(isReference) };
  }

  /** The event time that a source computes by `call`. */
  reinterpreted(call: Call, write: (arg: Expr) => Sql): Sql {
    const firstColumn = (expr: Expr): Expr =>
      expr.kind === 'Column' ? expr : firstColumn(expr.args.find(({ columns }) => !columns.isEmpty) ?? this.refuse());
    return this.rowtimeOf(write(firstColumn(call)).split('.')[0]);
  }

  private rowtimeOf(alias: string | undefined): Sql {
    return this.rowtimes.get(alias) ?? this.refuse();
  }

  private refuse(): never {
    unsupported("event time that is not read straight from a table's column in SQL for Flink");
  }
}
