import { integer } from '../../options/types.ts';
import { isNumeric } from '../../rel/types/families.ts';
import type { SqlType } from '../../rel/types/type.ts';
import { fail } from '../../support/error.ts';
import { didYouMean } from '../../support/suggest.ts';
import { type ConnectedTable, type Connector, optional, required } from './connector.ts';

export const DATAGEN: Connector = {
  name: 'datagen',
  otherOptions: ['fields.', 'number-of-rows', 'rows-per-second', 'scan.parallelism'],
  source(table) {
    checkFieldOptions(table);
    return { bounded: optional(table, 'number-of-rows', integer(0)) !== undefined, limit: true };
  },
};

function checkFieldOptions(table: ConnectedTable): void {
  const given = [...table.options.keys()].filter((key) => key.startsWith('fields.'));
  if (given.length === 0) return;
  const known = new Set(table.fields.flatMap(({ name, type }) => keysOf(`fields.${name}`, type, table)));
  const stray = given.find((key) => !known.has(key));
  if (stray) fail('INVALID_OPTION', `the option '${stray}' fits no column`, undefined, didYouMean(stray, known));
}

/** The options that a column, or a part of one, may have. */
function keysOf(path: string, type: SqlType, table: ConnectedTable): string[] {
  const own = (...names: string[]): string[] => ['kind', 'null-rate', ...names].map((name) => `${path}.${name}`);
  const part = (name: string, of: { type: SqlType }): string[] => keysOf(`${path}.${name}`, of.type, table);
  if (table.options.get(`${path}.kind`) === 'sequence') {
    for (const bound of ['start', 'end']) required(table, `${path}.${bound}`);
    return own('start', 'end');
  }
  if ('element' in type) return [...own('length'), ...part('element', type.element)];
  if ('key' in type) return [...own('length'), ...part('key', type.key), ...part('value', type.value)];
  if ('fields' in type) return [...own(), ...type.fields.flatMap((field) => part(field.name, field))];
  if ('length' in type) return own('length', 'var-len');
  return isNumeric(type) || 'from' in type ? own('min', 'max') : own('max-past');
}
