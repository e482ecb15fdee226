import { flinkKeys } from '../options/flink-keys.ts';
import { KNOWN_OPTIONS } from '../options/known.ts';
import { type Options, parseOption } from '../options/option.ts';
import { LOCAL_TIME_ZONE } from '../options/session.ts';
import { isTimeZone } from '../rel/values/zones.ts';
import { fail, unsupported } from '../support/error.ts';
import { didYouMean } from '../support/suggest.ts';

/** Options that would change what a statement means, each with the one value that Scoria follows. */
const FIXED: ReadonlyMap<string, string> = new Map([
  ['table.sql-dialect', 'default'],
  ['table.column-expansion-strategy', ''],
  ['table.legacy-nested-row-nullability', 'false'],
]);

/** SET. The value of an option that Scoria reads is checked at once; the rest of Flink's options are only kept. */
export function setOption(options: Options, key: string, text: string): Options {
  const known = KNOWN_OPTIONS.find((option) => option.key === key);
  if (known) parseOption(known, text);
  else checkKey(key);
  if (text.toLowerCase() !== (FIXED.get(key) ?? text.toLowerCase())) unsupported(`setting '${key}' to '${text}'`);
  const changed = options.set(key, text);
  if (known === LOCAL_TIME_ZONE && !isTimeZone(changed.get(LOCAL_TIME_ZONE)))
    fail('INVALID_OPTION', `there is no time zone '${text}'`);
  return changed;
}

export const setOptions = (options: Options, given: Readonly<Record<string, string>> = {}): Options =>
  Object.entries(given).reduce((changed, [key, text]) => setOption(changed, key, String(text)), options);

/** RESET: one option, or all, back to what the environment was created with. */
export function resetOption(options: Options, initial: Options, key?: string): Options {
  if (key === undefined) return initial;
  checkKey(key);
  const text = initial.entries.get(key);
  return text === undefined ? options.reset(key) : options.set(key, text);
}

/** Flink ignores a misspelt key, and the job then runs without the setting. Here that is an error. */
function checkKey(key: string): void {
  if (key.trim() === '') fail('INVALID_OPTION', "an option's key cannot be empty");
  const keys = [...KNOWN_OPTIONS.map((option) => option.key), ...flinkKeys()];
  if (keys.includes(key)) return;
  const hint = didYouMean(key, keys);
  if (hint || key.startsWith('scoria.')) fail('NOT_FOUND', `there is no option '${key}'`, undefined, hint);
}
