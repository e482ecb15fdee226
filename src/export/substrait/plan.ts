import type { DatabasePath } from '../../catalog/definitions.ts';
import type { PhysicalNode } from '../../rel/physical/index.ts';
import { writtenFields } from '../../rel/table.ts';
import { fail } from '../../support/error.ts';
import { UniqueNames } from '../../support/unique-names.ts';
import { sharedNodes } from '../sql/sharing.ts';
import { Operators } from './operators.ts';
import { Functions } from './terms.ts';
import { fieldNames, type Message, refuse, writeSchema } from './types.ts';

export interface SubstraitSettings {
  /** By default true: the plan does without the parts of the standard that engines often lack. */
  readonly portable?: boolean;
}

/** Plans follow this release of the standard, after '0.'. `npm run verify:substrait` holds them to its extensions. */
export const MINOR_VERSION = 85;

/** A statement's batch plans as a Substrait `Plan`, in protobuf's JSON form. */
export function toSubstrait(
  roots: readonly PhysicalNode[],
  database: DatabasePath,
  settings?: SubstraitSettings,
): Message {
  const portable = settings?.portable ?? true;
  if (typeof portable !== 'boolean') fail('USAGE', "'portable' must be true or false");
  const functions = new Functions(portable);
  const operators = new Operators(functions, new Set(roots.flatMap((root) => [...sharedNodes(root)])), database);
  const written = roots.map((root): Message => {
    const input = operators.write(root).json;
    if (root.kind !== 'Sink') {
      const unique = new UniqueNames();
      const named = root.columns.map(({ name, type }) => ({ name: portable ? unique.take(name) : name, type }));
      return { root: { input, names: fieldNames(named) } };
    }
    const { table, overwrite } = root.target;
    const fields = writtenFields(table);
    if (overwrite) refuse('INSERT OVERWRITE');
    if (table.primaryKey.length > 0) refuse('an INSERT that replaces rows by primary key');
    if (fields.some(({ metadata }) => metadata)) refuse('an INSERT into metadata columns');
    const target = { namedTable: operators.nameOf(table), tableSchema: writeSchema(fields) };
    return { root: { input: { write: { ...target, op: 'WRITE_OP_INSERT', input, output: 'OUTPUT_MODE_NO_OUTPUT' } } } };
  });
  return {
    version: { minorNumber: MINOR_VERSION, producer: 'scoria' },
    ...functions.declarations,
    relations: [...operators.subtrees, ...written],
  };
}
