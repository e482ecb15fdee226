// The functions that take a regular expression or a character set. Each must be a constant, to be checked.
import { isCharacter } from '../../rel/types/families.ts';
import { compilePattern } from '../../rel/values/java-pattern.ts';
import { groupCountOf } from '../../rel/values/regexp.ts';
import { caseOf, invoke, type Sql } from '../sql/block.ts';
import { quoteText } from './text.ts';
import { type Site, strict, type Translation, type Translations, typed } from './translation.ts';

/** What DuckDB lacks or reads otherwise: lookarounds, named groups, rare escapes, classes in classes, long repeats. */
const UNSHARED =
  /\(\?<?[=!]|\(\?(<|\w*u)|\\(?![bBdDsSwWnrtfxAzQE]|[pP]\{[A-Z][a-z]?\})\w|\[[^\]]*(\[|&&|\\Q|\\[dsw]-[^\]])|\d{4}\}/;

/** In Java `.` stops at every kind of line end, and `\s` takes a vertical tab too. */
function inDuckDBSyntax(pattern: string): string {
  const dot = /^\(\?\w*s/.test(pattern) ? '.' : '[^\\n\\r\\x85\\x{2028}\\x{2029}]';
  const spaces: Readonly<Record<string, string>> = { '\\s': '[:space:]', '\\S': '[:^space:]' };
  return pattern.replace(/\\Q.*?(?:\\E|$)|\\.|\[\^?\]?(?:\\.|[^\]])*\]|\./gs, (token) => {
    if (token[0] === '[') return token.replace(/\\./gs, (escaped) => spaces[escaped] ?? escaped);
    return token === '.' ? dot : token in spaces ? `[${spaces[token]}]` : token;
  });
}

/** `translate` gets the pattern, the number of its groups, and the other arguments. */
const matching =
  (translate: (site: Site, pattern: Sql, groups: number, ...others: Sql[]) => Sql, ifMalformed = 'NULL'): Translation =>
  (site, ...args) => {
    const source = site.textAt(1, 'a pattern');
    if (UNSHARED.test(source.replace(/\\\W/g, '_'))) site.refuse("with a pattern that is not in DuckDB's syntax");
    const compiled = compilePattern(source);
    if (/_(ALL|COUNT|REPLACE)$/.test(site.name) && compiled?.test(''))
      site.refuse('with a pattern that matches the empty string');
    return strict((_, text, __, ...others) =>
      compiled
        ? translate(site, quoteText(inDuckDBSyntax(source)), groupCountOf(compiled), text, ...others)
        : typed(ifMalformed, site.type),
    )(site, ...args);
  };

/** The group of every match. One that took no part in a match is NULL. */
const allMatches =
  (usual: number) =>
  (_: Site, pattern: Sql, groups: number, text: Sql, group: Sql = String(usual)): Sql =>
    caseOf(`${group} BETWEEN 0 AND ${groups}`, `regexp_extract_all(${text}, ${pattern}, CAST(${group} AS INT))`);

const firstMatch = matching(
  (site, pattern, groups, text, group) => `list_extract(${allMatches(0)(site, pattern, groups, text, group)}, 1)`,
);

const similarTo: Translation = (site, text) => {
  const pattern = site.textAt(1, 'a pattern');
  if (site.args.length > 2 || pattern.includes('[:')) site.refuse('with ESCAPE or a named class');
  const source = pattern.replace(/[\\$%_]/g, (sign) => (sign === '%' ? '.*' : sign === '_' ? '.' : `\\${sign}`));
  return invoke('regexp_full_match', text, quoteText(`(?s)${source}`));
};

const bytesOf = (site: Site, sql: Sql): Sql => (isCharacter(site.typeAt(0)) ? invoke('encode', sql) : sql);

const inUtf8 =
  (translate: Translation): Translation =>
  (site, value) =>
    site.textAt(1, 'a character set').toUpperCase() === 'UTF-8'
      ? translate(site, value)
      : site.refuse('other than in UTF-8');

export const PATTERNS: Translations = {
  'SIMILAR TO': similarTo,
  REGEXP: matching((_, pattern, __, text) => invoke('regexp_matches', text, pattern), 'FALSE'),
  REGEXP_EXTRACT: firstMatch,
  REGEXP_SUBSTR: firstMatch,
  REGEXP_EXTRACT_ALL: matching(allMatches(1)),
  REGEXP_COUNT: matching((_, pattern, __, text) => `len(regexp_extract_all(${text}, ${pattern}))`),
  REGEXP_REPLACE: matching(
    (_, pattern, __, text, replacement) =>
      `regexp_replace(${text}, ${pattern}, replace(${replacement}, '\\', '\\\\'), 'g')`,
  ),
  MD5: (_, value) => invoke('md5', value),
  SHA1: (_, value) => invoke('sha1', value),
  SHA256: (_, value) => invoke('sha256', value),
  SHA2: (site, value) =>
    Number(site.valueAt(1)) === 256 ? invoke('sha256', value) : site.refuse('with other than 256 bits'),
  ENCODE: inUtf8((_, text) => invoke('encode', text)),
  DECODE: inUtf8((_, bytes) => invoke('decode', bytes)),
  TO_BASE64: (site, value) => invoke('to_base64', bytesOf(site, value)),
  URL_ENCODE: (_, text) => `replace(replace(replace(url_encode(${text}), '%20', '+'), '~', '%7E'), '%2A', '*')`,
};
