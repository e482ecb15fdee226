import { flag } from '../../options/types.ts';
import { fail } from '../../support/error.ts';
import { didYouMean } from '../../support/suggest.ts';
import { type ConnectedTable, type Connector, optional, required } from './connector.ts';

const EVERY_CONNECTOR = ['connector', 'property-version', 'scan.watermark.', 'scoria.'];
const FORMAT_ROLES = ['', 'key.', 'value.'];

export function checkOptions({ name, requiredOptions = [], otherOptions }: Connector, table: ConnectedTable): void {
  for (const key of requiredOptions) required(table, key);
  if (!otherOptions) return;
  const ofFormats = FORMAT_ROLES.flatMap((role) => {
    const format = table.options.get(`${role}format`);
    return format === undefined ? [] : [`${role}${format}.`];
  });
  for (const prefix of ofFormats) {
    const rivals = [`${prefix}fail-on-missing-field`, `${prefix}ignore-parse-errors`];
    if (rivals.every((key) => optional(table, key, flag)))
      fail('INVALID_OPTION', `'${rivals.join("' and '")}' cannot both be true`);
  }
  const allowed = [...EVERY_CONNECTOR, ...requiredOptions, ...otherOptions, ...ofFormats];
  for (const key of table.options.keys()) {
    if (allowed.some((known) => (known.endsWith('.') ? key.startsWith(known) : key === known))) continue;
    fail('INVALID_OPTION', `the ${name} connector has no option '${key}'`, undefined, didYouMean(key, allowed));
  }
}
