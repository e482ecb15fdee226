import type { Expr } from '../rel/expr/expr.ts';
import type { Pushdown } from '../rel/logical/index.ts';
import type { Table } from '../rel/table.ts';
import type { ExprPrinter } from './expressions.ts';

interface AnyScan {
  readonly table: Table;
  readonly fields: readonly number[];
  readonly pushed: Pushdown;
}

/** A scan's `table` term: the table's path, then all that the source has been asked to do. */
export function sourceText({ table, fields, pushed }: AnyScan, print: ExprPrinter): string {
  const { filters, partitionFilters, limit, watermark } = pushed;
  const read = fields.map((field) => table.fields[field]);
  const isProjected =
    pushed.isProjected || fields.length < table.fields.length || fields.some((field, i) => field !== i);
  const metadata = read.flatMap((field) => field.metadata?.key ?? []);
  const conjunction = (conjuncts: readonly Expr[]): string =>
    conjuncts.length > 1 ? `and(${print.list(conjuncts)})` : print.list(conjuncts);
  const parts = [
    ...table.path,
    partitionFilters?.length && `partitions=[${conjunction(partitionFilters)}]`,
    filters && `filter=[${conjunction(filters)}]`,
    isProjected && `project=[${read.map(({ name }) => name).join(', ')}]`,
    (metadata.length > 0 || (isProjected && table.source?.readsMetadata)) && `metadata=[${metadata.join(', ')}]`,
    watermark && `watermark=[${print.expr(watermark)}], watermarkEmitStrategy=[on-periodic]`,
    limit !== undefined && `limit=[${limit}]`,
  ];
  return `[${parts.filter(Boolean).join(', ')}]`;
}
