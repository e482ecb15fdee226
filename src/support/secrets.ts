// Keeps the secrets among table options out of errors, plans and pages. A secret is known by its option's name.

export const HIDDEN = '******';

const WORDS =
  'passw|pwd|secret|token|credential|jaas|authorization|auth[._-]?params|user[._-]info|(?:access|account|api|private|service|store)[._-]?key';
const SECRET_WORD = new RegExp(WORDS, 'i');
const SECRET_NAME = `(?!fields\\.)[\\w.-]{0,200}?(?:${WORDS})[\\w.-]{0,200}`;

/** The closing quote and the equals sign may be missing, since the text may be that of a syntax error. */
const QUOTED_OPTION = new RegExp(`('${SECRET_NAME}'\\s*=?\\s*(?:U&)?')((?:[^']+|'')*)`, 'gi');
const MISQUOTED_OPTION = new RegExp(`([(,]\\s*['"]${SECRET_NAME}['"]\\s*=\\s*)(?!U&')("[^"\\n]*"|[^\\s',)]+)`, 'gi');
const BARE_OPTION = new RegExp(`([(,]\\s*\`?${SECRET_NAME}\`?\\s*=\\s*')((?:[^']+|'')*)`, 'gi');
const HINT = /\/\*\+[\s\S]*?(?:\*\/|$)/g;
const URL_LOGIN = /(:\/\/[^\s/:@']*:|:thin:[^\s/@']+\/)([^\s/']+)(?=@)/g;
const URL_PARAMETER = new RegExp(`([?&;](?:${SECRET_NAME}|sig)=)([^\\s&;']+)`, 'gi');

export const mentionsSecret = (text: string): boolean => SECRET_WORD.test(text) || hideInSql(text) !== text;

/** Options under `fields.` are named after columns. */
const isSecret = (key: string): boolean => SECRET_WORD.test(key) && !key.startsWith('fields.');

const hideAll = (text: string, patterns: readonly RegExp[], hide: (secret: string) => string): string =>
  patterns.reduce((shown, pattern) => shown.replace(pattern, (_, lead, secret) => lead + hide(secret)), text);

/** An option's value as it may be shown. */
export const hideInOption = (key: string, value: string): string =>
  isSecret(key) ? HIDDEN : hideAll(value, [URL_LOGIN, URL_PARAMETER], () => HIDDEN);

export const hideInOptions = (options: Iterable<readonly [string, string]>): [string, string][] =>
  Array.from(options, ([key, value]) => [key, hideInOption(key, value)]);

/** Each character is replaced by one, so that positions stay true. */
export function hideInSql(text: string): string {
  const stars = (secret: string): string => secret.replace(/[^\r\n]/g, '*');
  const outsideHints = hideAll(text, [QUOTED_OPTION, MISQUOTED_OPTION, URL_LOGIN, URL_PARAMETER], stars);
  return outsideHints.replace(HINT, (hint) => hideAll(hint, [BARE_OPTION], stars));
}

/** The texts in an option's value that must not be shown, whole and in the parts that a connector may quote. */
export function secretsIn(key: string, value: string): string[] {
  const parts = [URL_LOGIN, URL_PARAMETER].flatMap((pattern) =>
    Array.from(value.matchAll(pattern), (found) => found[2]),
  );
  const quoted = Array.from(value.matchAll(/"([^"]+)"/g), (found) => found[1]);
  return isSecret(key) ? [value, ...quoted, ...parts] : parts;
}

export const secretsInSql = (text: string): string[] => [
  ...[...text.matchAll(QUOTED_OPTION)].flatMap(([, key, value]) => secretsIn(key, value.replaceAll("''", "'"))),
  ...secretsIn('', text),
];
