// The functions that read JSON. DuckDB takes more for JSON than Flink does, rounds numbers, and of two members with
// one key keeps the first. The slower text that mends the last two runs only for the rows that need it.
import { caseOf, type Sql } from '../sql/block.ts';
import { once, type Site, type Translation, type Translations } from './translation.ts';

const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const NUMBER = String.raw`-?\d[\d.eE+-]*`;

/** Outside strings: no NaN, no Infinity, and no comma before a closing bracket. */
const STRICT = String.raw`(?:(?:,\s*)?(?:${STRING}|null|[^"nNiI,\s\]}])|[\s\]}])*`;

const isValid = (text: Sql): Sql => `json_valid(${text}) AND regexp_full_match(${text}, '${STRICT}')`;

/** Keys and indexes, which mean the same to DuckDB. */
const PLAIN_PATH = /^(?:(?:lax|strict) )?(\$(?:\.\w+|\[\d+\])*)$/;

/** Keys as they stand in JSON, in their quotes, and indexes in their brackets. */
const stepsOf = (path: string): string[] =>
  (path.match(/\w+|\[\d+\]/g) ?? []).map((step) => step.replace(/^\w+$/, '"$&"'));

const isKey = (step: string): boolean => step[0] === '"';

/** Whether a key of the path may be in the text twice, perhaps spelt with escapes. */
function mayRepeat(text: Sql, path: string): Sql {
  const keys = stepsOf(path).filter(isKey);
  return [
    ...keys.map((key) => `${text} LIKE '%${key}%${key}%'`),
    String.raw`contains(${text}, '\u00') AND regexp_matches(${text}, '\\u00[3-7]')`,
  ].join(' OR ');
}

/** The JSON that a path leads to, where of two members with one key the later counts. */
const follow = (text: Sql, path: string): Sql =>
  stepsOf(path).reduce((json, step) => {
    if (!isKey(step)) return `json_extract(${json}, '$${step}')`;
    const place = (object: Sql): Sql => `list_position(list_reverse(json_keys(${object})), '${step.slice(1, -1)}')`;
    return once([json], (object) => `json_extract(${object}, '$.*')[-${place(object)}]`);
  }, `json(${text})`);

/** The text with each number as a string that begins with NUL. No control character stands bare in valid JSON. */
function withNumbersQuoted(text: Sql): Sql {
  const marked = String.raw`regexp_replace(${text}, '(${STRING})|(${NUMBER})', '\1' || chr(1) || '\2' || chr(2), 'g')`;
  return String.raw`replace(replace(replace(${marked}, chr(1) || chr(2), ''), chr(1), '"\u0000'), chr(2), '"')`;
}

/** As Java's BigDecimal prints it: with the digits that it has, and an exponent only if it is very small or rounded. */
function speltNumber(number: Sql): Sql {
  const parts = String.raw`regexp_extract(${number}, '(-?)(\d+)\.?(\d*)[eE]?(.*)', ['sign', 'whole', 'fraction', 'exponent'])`;
  return once([parts], (part) => {
    const significant = `coalesce(nullif(ltrim(${part}.whole || ${part}.fraction, '0'), ''), '0')`;
    const places = `length(${part}.fraction) - coalesce(TRY_CAST(${part}.exponent AS INT), 0)`;
    return once([significant, places, `${part}.sign`], (digits, scale, sign) => {
      const exponent = `length(${digits}) - 1 - ${scale}`;
      const padded = `repeat('0', ${scale} + 1 - length(${digits})) || ${digits}`;
      const unsigned = caseOf(
        `${scale} = 0`,
        digits,
        `${scale} > 0 AND ${exponent} >= -6`,
        `left(${padded}, -${scale}) || '.' || right(${padded}, ${scale})`,
        `rtrim(left(${digits}, 1) || '.' || substr(${digits}, 2), '.') || printf('E%+d', ${exponent})`,
      );
      return `(${caseOf(`${digits} = '0'`, "''", sign)} || ${unsigned})`;
    });
  });
}

/** `translate` gets a valid text and the path. */
const searching =
  (translate: (text: Sql, path: string) => Sql, ifInvalid = 'NULL'): Translation =>
  (site: Site, argument) => {
    const path = PLAIN_PATH.exec(site.textAt(1, 'a path'))?.[1];
    if (!path || site.args.length > 2) site.refuse('with clauses, or a path of more than keys and indexes,');
    return site.sharing([argument], (text) =>
      caseOf(isValid(text), translate(text, path), `${text} IS NOT NULL`, ifInvalid),
    );
  };

const NESTED = "IN ('OBJECT', 'ARRAY')";

const value = searching((text, path) => {
  const careful = once([follow(withNumbersQuoted(text), path), `json_type(${follow(text, path)})`], (json, kind) => {
    const found = `json_extract_string(${json}, '$')`;
    return caseOf(`${kind} IN ('BIGINT', 'UBIGINT', 'DOUBLE')`, speltNumber(found), `${kind} NOT ${NESTED}`, found);
  });
  const key = stepsOf(path).at(-1) ?? '';
  // A key that is in the text once has its number behind it.
  const plain = String.raw`regexp_extract(${text}, '${key}\s*:\s*(-?(?:[1-9]\d*\.|0\.0{0,5}[1-9])\d*)[\s,}]', 1)`;
  const type = `json_type(${text}, '${path}')`;
  return once([`json_extract_string(${text}, '${path}')`, mayRepeat(text, path)], (found, isDoubtful) =>
    caseOf(
      `NOT ${isDoubtful} AND (${found} IS NULL OR NOT contains('{[-0123456789', left(${found}, 1)) OR ${type} IN ('VARCHAR', 'BIGINT', 'UBIGINT'))`,
      found,
      isKey(key)
        ? `coalesce(${caseOf(
            `NOT ${isDoubtful}`,
            once([plain], (number) => `nullif(${number}, '')`),
          )}, ${careful})`
        : careful,
    ),
  );
});

/** The numbers that DuckDB would write otherwise than they are. */
const FRAGILE_NUMBER = String.raw`\d\.\d+0\b|\d[eE]|\d[\d.]{15}|\.0000`;

const query = searching((text, path) => {
  const direct = `json_extract(${text}, '${path}')`;
  const mayLoseDigits = String.raw`regexp_matches(${text}, '${FRAGILE_NUMBER}') AND regexp_matches(${direct}, '\d[.eE]')`;
  const found = caseOf(
    `${mayRepeat(text, path)} OR ${mayLoseDigits}`,
    String.raw`regexp_replace(${follow(withNumbersQuoted(text), path)}, '"\\u0000(${NUMBER})"', '\1', 'g')`,
    `CAST(${direct} AS VARCHAR)`,
  );
  return once([found], (json) => caseOf(`starts_with(${json}, '{') OR starts_with(${json}, '[')`, json));
});

const exists = searching((text, path) => {
  const type = caseOf(mayRepeat(text, path), `json_type(${follow(text, path)})`, `json_type(${text}, '${path}')`);
  return `coalesce(${type} <> 'NULL', FALSE)`;
}, 'FALSE');

const isJson =
  (types: string): Translation =>
  (site, argument) =>
    site.sharing([argument], (text) => caseOf(isValid(text), `json_type(${text}) ${types}`, 'FALSE'));

export const JSON_READERS: Translations = {
  JSON_VALUE: value,
  JSON_QUERY: query,
  JSON_EXISTS: exists,
  'IS JSON VALUE': isJson('IS NOT NULL'),
  'IS JSON OBJECT': isJson("= 'OBJECT'"),
  'IS JSON ARRAY': isJson("= 'ARRAY'"),
  'IS JSON SCALAR': isJson(`NOT ${NESTED}`),
};
