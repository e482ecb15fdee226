import { isNumeric } from '../rel/types/families.ts';
import { formatType } from '../rel/types/format.ts';
import type { Field } from '../rel/types/type.ts';
import { toPublicValue } from '../rel/values/convert.ts';
import { formatValue } from '../rel/values/text.ts';
import { UTC, type Zoned } from '../rel/values/zones.ts';
import { type Listing, textColumns } from '../sql/ddl/listing.ts';
import { counted } from '../support/text.ts';
import { drawGrid } from './grid.ts';
import type { Plan } from './plan.ts';

export interface ResultColumn {
  readonly name: string;
  /** As Flink spells it: 'DECIMAL(10, 2) NOT NULL'. */
  readonly type: string;
}

export const resultColumnOf = (field: Field): ResultColumn => ({ name: field.name, type: formatType(field) });

/** What a statement answers. */
export class TableResult {
  readonly columns: readonly ResultColumn[];
  readonly rows: unknown[][];
  readonly #listing: Listing;
  readonly #zone: Zoned;
  readonly #plan?: Plan;

  constructor(
    /** 'done' only confirms a change. 'text' has one cell, such as a plan, which is printed as it is. */
    readonly kind: 'rows' | 'text' | 'done',
    listing: Listing,
    zone: Zoned = UTC,
    plan?: Plan,
  ) {
    this.columns = listing.columns.map(resultColumnOf);
    this.rows = listing.rows.map((row) => row.map((value, i) => toPublicValue(value, listing.columns[i].type, zone)));
    this.#listing = listing;
    this.#zone = zone;
    this.#plan = plan;
  }

  /** The plan that an EXPLAIN describes. */
  get plan(): Plan | undefined {
    return this.#plan;
  }

  /** What `print` prints. */
  toString(): string {
    const { columns, rows } = this.#listing;
    if (this.kind === 'text') return String(rows[0][0]).trimEnd();
    if (this.kind === 'done')
      return rows.map(([value]) => (value === 'OK' ? value : `${counted(Number(value), 'row')} written`)).join('\n');
    const headings = columns.map(({ name, type }) => ({ name, alignRight: isNumeric(type) }));
    const cells = rows.map((row) => row.map((value, i) => formatValue(value, columns[i].type, this.#zone)));
    return `${drawGrid(headings, cells)}\n${counted(rows.length, 'row')}`;
  }

  print(): void {
    console.log(this.toString());
  }
}

export const done = (): TableResult => new TableResult('done', { columns: textColumns('result'), rows: [['OK']] });

export const textResult = (text: string, plan?: Plan): TableResult =>
  new TableResult('text', { columns: textColumns('result'), rows: [[text]] }, UTC, plan);
