import { WHITE_SPACE } from '../../rel/functions/text/string-search.ts';
import { isCharacter } from '../../rel/types/families.ts';
import { escapeRegExp } from '../../rel/values/regexp.ts';
import { reduceInHalves } from '../../support/lists.ts';
import { caseOf, invoke, type Sql } from '../sql/block.ts';
import { isAscii } from './ordering.ts';
import { quoteText } from './text.ts';
import { renamed, reusing, type Site, strict, type Translation, type Translations } from './translation.ts';

const concatenation: Translation = (_, ...parts) => reduceInHalves(parts, (a, b) => `(${a} || ${b})`);

/** DuckDB takes places and lengths of 32 bits, and no text is longer. */
const bounded = (count: Sql): Sql => `least(greatest(${count}, -${2 ** 31}), ${2 ** 31})`;

/** A start of 0 counts as 1, one before the first character gives nothing, and a negative length gives NULL. */
const substring: Translation = (site, ...args) => {
  const isPlain = Number(site.valueAt(1)) > 0 && (args.length < 3 || Number(site.valueAt(2) ?? -1) >= 0);
  if (isPlain && site.args.every(({ type }) => type.kind !== 'BIGINT')) return invoke('substr', ...args);
  return strict((_, text, from, count) => {
    const [start, length] = [bounded(from), count && bounded(count)];
    const rest = caseOf(`${start} < -length(${text})`, "''", `substr(${text}, ${caseOf(`${start} = 0`, '1', start)})`);
    return length ? caseOf(`${length} >= 0`, invoke('left', rest, length)) : rest;
  })(site, ...args);
};

const end = (name: string): Translation =>
  strict((_, text, count) => invoke(name, text, `least(greatest(${count}, 0), ${2 ** 31})`));

const TRIMS: Readonly<Record<string, string>> = { BOTH: 'trim', LEADING: 'ltrim', TRAILING: 'rtrim' };

const trimming =
  (name: string): Translation =>
  (_, text, unwanted = "' '") =>
    invoke(name, text, unwanted);

/** One row must not be able to take all the memory. */
const built = (site: Site, length: Sql, result: Sql): Sql =>
  caseOf(`${length} > ${2 ** 26}`, site.raise('a string is too long to build'), result);

const ASTRAL = String.raw`[\x{10000}-\x{10FFFF}]`;

/** Has a character for each of Java's, for which one beyond U+FFFF is two. */
const inUnits = (text: Sql): Sql => `regexp_replace(${text}, '${ASTRAL}', '\\0\\0', 'g')`;

/** Undoes `inUnits` for the start of a text. Half a character is a question mark. */
const fromUnits = (units: Sql): Sql =>
  `regexp_replace(regexp_replace(${units}, '^((?:[\\x00-\\x{FFFF}]|${ASTRAL}{2})*)${ASTRAL}$', '\\1?'), '(${ASTRAL})${ASTRAL}', '\\1', 'g')`;

const padding = (name: 'lpad' | 'rpad'): Translation =>
  reusing((site, text, length, filler) => {
    const count = `CAST(${length} AS INT)`;
    const kept = fromUnits(invoke('left', inUnits(text), count));
    const pad = fromUnits(`rpad('', CAST(${count} - length(${inUnits(text)}) AS INT), ${inUnits(filler)})`);
    const padded = caseOf(
      isAscii(`${text} || ${filler}`),
      invoke(name, text, count, filler),
      name === 'lpad' ? `${pad} || ${kept}` : `${kept} || ${pad}`,
    );
    return caseOf(`${length} >= 0 AND ${filler} <> '' AND ${text} IS NOT NULL`, built(site, length, padded));
  });

/** DuckDB's escape is one byte. */
const like: Translation = (site, text, pattern, escapeWith) => {
  if (!escapeWith) return `(${text} LIKE ${pattern})`;
  const mark = escapeRegExp(site.textAt(2, 'an escape'));
  const escaped = site
    .textAt(1, 'a pattern')
    .replace(new RegExp(`${mark}(.)|\\\\`, 'gsu'), (whole, character = whole) => `\\${character}`);
  return `(${text} LIKE ${quoteText(escaped)} ESCAPE '\\')`;
};

const position: Translation = (site, ...args) => {
  if (!isCharacter(site.typeAt(0))) site.refuse('of bytes');
  if (args.length === 2) return invoke('strpos', args[1], args[0]);
  return strict((_, sought, text, from) => {
    const found = `nullif(strpos(substr(${text}, greatest(${bounded(from)}, 1)), ${sought}), 0)`;
    return caseOf(`${sought} = ''`, '1', `coalesce(${found} + greatest(${from}, 1) - 1, 0)`);
  })(site, ...args);
};

const affix =
  (name: string): Translation =>
  (site, ...args) =>
    invoke(name, ...(site.args.every(({ type }) => isCharacter(type)) ? args : args.map((arg) => invoke('hex', arg))));

const characters = (text: Sql): Sql => `regexp_extract_all(${text}, '(?s).')`;

export const STRINGS: Translations = {
  '||': concatenation,
  CONCAT: concatenation,
  CONCAT_WS: renamed('concat_ws'),
  CHAR_LENGTH: renamed('length'),
  CHARACTER_LENGTH: renamed('length'),
  UPPER: reusing((_, text) =>
    caseOf(`contains(${text}, 'ß')`, `upper(replace(${text}, 'ß', 'SS'))`, invoke('upper', text)),
  ),
  LOWER: renamed('lower'),
  INITCAP: (_, text) =>
    `array_to_string(list_transform(regexp_extract_all(${text}, '(?s)[a-zA-Z0-9]+|.'), lambda word: ${caseOf("word < '{'", 'upper(word[1]) || lower(word[2:])', 'word')}), '')`,
  SUBSTRING: substring,
  SUBSTR: substring,
  LEFT: end('left'),
  RIGHT: end('right'),
  TRIM: (site, _, unwanted, text) => invoke(TRIMS[String(site.valueAt(0))], text, unwanted),
  LTRIM: trimming('ltrim'),
  RTRIM: trimming('rtrim'),
  BTRIM: trimming('trim'),
  LPAD: padding('lpad'),
  RPAD: padding('rpad'),
  REPEAT: reusing((site, text, count) =>
    built(
      site,
      `length(${caseOf(isAscii(text), text, inUnits(text))}) * CAST(${count} AS HUGEINT)`,
      caseOf(`${text} = '' AND ${count} IS NOT NULL`, text, invoke('repeat', text, count)),
    ),
  ),
  REVERSE: (_, text) => `array_to_string(list_reverse(${characters(text)}), '')`,
  REPLACE: reusing((site, text, sought, replacement) => {
    const replaced = invoke('replace', text, sought, replacement);
    if (site.valueAt(1)) return replaced;
    const spread = `array_to_string(list_transform(${characters(text)}, lambda item: item || ${replacement}), '')`;
    return caseOf(`${sought} = ''`, `${replacement} || ${spread}`, replaced);
  }),
  TRANSLATE: (_, text, from, to) => invoke('translate', text, from, `coalesce(${to}, '')`),
  OVERLAY: strict((_, text, replacement, start, length = `length(${replacement})`) => {
    const rest = caseOf(`${length} > 0`, `substr(${text}, CAST(${start} AS BIGINT) + ${bounded(length)})`, "''");
    return caseOf(
      `${start} BETWEEN 1 AND length(${text})`,
      `left(${text}, ${start} - 1) || ${replacement} || ${rest}`,
      text,
    );
  }),
  ELT: reusing((_, index, ...choices) => caseOf(...choices.flatMap((choice, i) => [`${index} = ${i + 1}`, choice]))),
  ASCII: (_, text) => `((CAST('0x0' || left(hex(${text}), 2) AS INT) + 128) % 256 - 128)`,
  CHR: reusing((_, code) => caseOf(`${code} < 0`, "''", `chr(CAST(${code} % 256 AS INT))`)),
  LIKE: like,
  POSITION: position,
  LOCATE: position,
  INSTR: (site, text, sought, start) =>
    start
      ? site.refuse('with a start')
      : site.sharing([text, sought], (t, s) => caseOf(`${t} || ${s} = ''`, '0', invoke('strpos', t, s))),
  STARTSWITH: affix('starts_with'),
  ENDSWITH: affix('ends_with'),
  SPLIT: strict((_, text, separator) =>
    caseOf(`${separator} = ''`, characters(text), invoke('string_split', text, separator)),
  ),
  SPLIT_INDEX: strict((site, text, separator, index) => {
    const parts = isCharacter(site.typeAt(1))
      ? caseOf(
          `${separator} = ''`,
          `string_split_regex(${text}, '${WHITE_SPACE}')`,
          invoke('string_split', text, separator),
        )
      : caseOf(`${separator} BETWEEN 1 AND 255`, `string_split(${text}, chr(CAST(${separator} AS INT)))`);
    return caseOf(`${text} <> '' AND ${index} >= 0`, `list_extract(${parts}, CAST(${bounded(index)} AS BIGINT) + 1)`);
  }),
};
