import type { PhysicalNodeOf } from '../../rel/physical/index.ts';
import { type Field, INT } from '../../rel/types/type.ts';
import { type Relation, relation, type Slot, slotOf } from './relation.ts';
import { int, type Term } from './terms.ts';
import { type Message, refuse, writeSchema } from './types.ts';

/** An engine may refuse a NOT NULL that its own table does not declare, so a portable plan claims none. */
export function scanned(
  { table, fields, columns }: PhysicalNodeOf<'TableSourceScan'>,
  namedTable: Message,
  isPortable: boolean,
): Relation {
  const stored = table.fields.filter(({ metadata }) => !metadata);
  const schema = stored.map((field): Field => ({ ...field, nullable: field.nullable || isPortable }));
  const places = fields.map((index) => {
    const field = table.fields[index];
    return field.metadata ? refuse(`the metadata column ${field.name}`) : stored.indexOf(field);
  });
  const chosen = places.length > 0 ? places : [0];
  const projection = { select: { structItems: chosen.map((field) => ({ field })) }, maintainSingularStruct: true };
  const json = { read: { baseSchema: writeSchema(schema), projection, namedTable } };
  return relation(
    json,
    chosen.map((place, i) => slotOf(columns[i]?.id ?? -1, schema[place])),
  );
}

export function valuesOf(slots: readonly Slot[], rows: readonly (readonly Term[])[]): Relation {
  const baseSchema = writeSchema(slots.map((slot) => ({ ...slot, name: slot.id < 0 ? 'copy' : `value${slot.id}` })));
  const expressions = rows.map((row) => ({
    fields: row.map(({ json }, i) => ({ literal: { ...(json.literal as Message), nullable: slots[i].nullable } })),
  }));
  return relation({ read: { baseSchema, virtualTable: { expressions } } }, slots);
}

/** The rows 0, 1, and so on. */
export const numbers = (count: number): Relation =>
  valuesOf(
    [{ id: -1, type: INT, nullable: false }],
    Array.from({ length: count }, (_, i) => [int(i)]),
  );
