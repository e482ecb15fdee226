import type { DuckDBConnection } from '@duckdb/node-api';
import { quoteText } from '../../src/export/duckdb/text.ts';

/** Writes order lines with the mix of columns that lineitem has: keys, amounts, flags, dates and free text. */
export async function generateLineItems(connection: DuckDBConnection, rows: number, file: string): Promise<void> {
  let seed = 0;
  const below = (count: number): string => `(hash(i, ${++seed}) % ${Math.ceil(count)})::INT`;
  const money = (cents: number): string => `(${below(cents)} / 100)::DECIMAL(15, 2)`;
  const day = (): string => `DATE '2015-01-01' + ${below(2500)}`;
  const columns = {
    order_id: 'i // 4',
    part_id: `${below(rows / 30)}::BIGINT`,
    supplier_id: `${below(rows / 600)}::BIGINT`,
    line: '(i % 4)::INT',
    quantity: `${below(50)}::DECIMAL(15, 2)`,
    price: money(1_000_000),
    discount: money(11),
    tax: money(9),
    returned: `chr(65 + ${below(3)})`,
    status: `chr(70 + ${below(2)})`,
    shipped: day(),
    promised: day(),
    received: day(),
    instructions: `'instruction ' || ${below(4)}`,
    carrier: `'by ' || ${below(7)}`,
    remark: `left(md5(${below(rows)}::VARCHAR), 12 + ${below(20)})`,
  };
  const items = Object.entries(columns).map(([name, sql]) => `${sql} AS ${name}`);
  await connection.run(`COPY (SELECT ${items} FROM range(${rows}) AS t(i)) TO ${quoteText(file)} (FORMAT parquet)`);
}
