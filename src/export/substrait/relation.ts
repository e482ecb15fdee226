// Relations as they are written. Substrait finds fields by position, so each says which column stands where.
import type { Column } from '../../rel/expr/expr.ts';
import type { Order } from '../../rel/order.ts';
import type { Typed } from '../../rel/types/type.ts';
import { sum } from '../../support/lists.ts';
import { fieldTerm, type Term } from './terms.ts';
import type { Message } from './types.ts';

/** A field that holds no column of the plan has the id -1. */
export interface Slot extends Typed {
  readonly id: number;
}

export interface Relation {
  readonly json: Message;
  readonly slots: readonly Slot[];
  /** How many relations its text has. */
  readonly size: number;
  readonly order?: Order;
}

export const slotOf = (id: number, { type, nullable }: Typed): Slot => ({ id, type, nullable });

export const relation = (json: Message, slots: readonly Slot[], ...inputs: Relation[]): Relation => ({
  json,
  slots,
  size: 1 + sum(inputs, ({ size }) => size),
});

export function read({ slots }: Pick<Relation, 'slots'>, { id, name }: Column): Term {
  const index = slots.findIndex((slot) => slot.id === id);
  if (index < 0) throw new Error(`the column ${name} is not in the input`);
  return fieldTerm(index, slots[index]);
}

/** An operator that only drops or orders rows. */
export const over = (input: Relation, kind: string, fields: Message): Relation => ({
  ...relation({ [kind]: { input: input.json, ...fields } }, input.slots, input),
  order: input.order,
});

/** Exactly these values, as these columns. Not every engine has rows of no fields, so for none it keeps what there is. */
export function projected(input: Relation, columns: readonly Pick<Column, 'id'>[], terms: readonly Term[]): Relation {
  if (terms.length === 0) return input;
  const slots = terms.map((term, i) => slotOf(columns[i].id, term));
  const isSame =
    terms.length === input.slots.length &&
    terms.every(
      (term, i) => 'selection' in term.json && JSON.stringify(term.json) === JSON.stringify(fieldTerm(i, term).json),
    );
  if (isSame) return { ...input, slots };
  const common = { emit: { outputMapping: terms.map((_, i) => input.slots.length + i) } };
  return { ...over(input, 'project', { common, expressions: terms.map(({ json }) => json) }), slots };
}

export const picked = (input: Relation, columns: readonly Column[], as: readonly Column[] = columns): Relation =>
  projected(
    input,
    as,
    columns.map((column) => read(input, column)),
  );

export const sortFields = (input: Relation, order: Order): Message[] =>
  order.map(({ column, descending, nullsFirst }) => ({
    expr: read(input, column).json,
    direction: `SORT_DIRECTION_${descending ? 'DESC' : 'ASC'}_NULLS_${nullsFirst ? 'FIRST' : 'LAST'}`,
  }));
