// Mistakes that the compiler would catch, for callers in plain JavaScript.
import { fail } from '../support/error.ts';
import { didYouMean } from '../support/suggest.ts';

const CONTROL = ['signal', 'onProgress'];

const SETTINGS = {
  environment: ['mode', 'engine', 'catalog', 'options'],
  statement: ['parameters', ...CONTROL],
  script: ['file', 'onResult', ...CONTROL],
};

/** A misspelt setting would otherwise be passed over in silence. */
export function checkSettings(settings: unknown, subject: keyof typeof SETTINGS): void {
  if (settings === undefined) return;
  const known = SETTINGS[subject];
  if (typeof settings !== 'object' || settings === null || Array.isArray(settings))
    fail('USAGE', `the ${subject}'s settings must be an object, with any of ${known.join(', ')}`);
  for (const key in settings)
    if (!known.includes(key))
      fail('USAGE', `the ${subject} has no setting '${key}'`, undefined, didYouMean(key, known));
}

export function checkMethod(value: unknown, method: string, reason: string): void {
  if (typeof Object(value)[method] !== 'function') fail('USAGE', reason);
}
