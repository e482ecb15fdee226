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

/** The JSON that a path leads to in a valid text, or NULL. */
function follow(text: Sql, path: string): Sql {
  const steps = path.match(/\.\w+|\[\d+\]/g) ?? [];
  const keys = steps.filter((step) => step[0] === '.').map((step) => step.slice(1));
  const direct = `json_extract(${text}, '${path}')`;
  if (keys.length === 0) return direct;
  const stepwise = steps.reduce((json, step) => {
    if (step[0] === '[') return `json_extract(${json}, '$${step}')`;
    return once(
      [json],
      (object) =>
        `json_extract(${object}, '$.*')[-list_position(list_reverse(json_keys(${object})), '${step.slice(1)}')]`,
    );
  }, text);
  // A key can also be spelt with the escapes of ASCII characters.
  const repeats = [...keys.map((key) => String.raw`"${key}"\s*:.*"${key}"\s*:`), String.raw`\\u00[3-7]`];
  return caseOf(`regexp_matches(${text}, '(?s)${repeats.join('|')}')`, stepwise, direct);
}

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

/** `translate` gets a valid text, and a way to follow the path in that text or in another of its shape. */
const searching =
  (translate: (text: Sql, find: (text: Sql) => Sql) => Sql, ifInvalid = 'NULL'): Translation =>
  (site: Site, argument) => {
    const path = PLAIN_PATH.exec(site.textAt(1, 'a path'))?.[1];
    if (!path || site.args.length > 2) site.refuse('with clauses, or a path of more than keys and indexes,');
    const find = (text: Sql): Sql => site.sharing([text], (shared) => follow(shared, path));
    return site.sharing([argument], (text) =>
      caseOf(isValid(text), translate(text, find), `${text} IS NOT NULL`, ifInvalid),
    );
  };

const NESTED = "IN ('OBJECT', 'ARRAY')";

const value = searching((text, find) =>
  once([find(text)], (json) =>
    caseOf(
      `json_type(${json}) = 'DOUBLE'`,
      speltNumber(`json_extract_string(${find(withNumbersQuoted(text))}, '$')`),
      `json_type(${json}) NOT ${NESTED}`,
      `json_extract_string(${json}, '$')`,
    ),
  ),
);

const query = searching((text, find) =>
  once([find(caseOf(String.raw`regexp_matches(${text}, '\d[.eE]')`, withNumbersQuoted(text), text))], (json) =>
    caseOf(
      `json_type(${json}) ${NESTED}`,
      String.raw`regexp_replace(CAST(${json} AS VARCHAR), '"\\u0000(${NUMBER})"', '\1', 'g')`,
    ),
  ),
);

const isJson =
  (types: string): Translation =>
  (site, argument) =>
    site.sharing([argument], (text) => caseOf(isValid(text), `json_type(${text}) ${types}`, 'FALSE'));

export const JSON_READERS: Translations = {
  JSON_VALUE: value,
  JSON_QUERY: query,
  JSON_EXISTS: searching((text, find) => `coalesce(json_type(${find(text)}) <> 'NULL', FALSE)`, 'FALSE'),
  'IS JSON VALUE': isJson('IS NOT NULL'),
  'IS JSON OBJECT': isJson("= 'OBJECT'"),
  'IS JSON ARRAY': isJson("= 'ARRAY'"),
  'IS JSON SCALAR': isJson(`NOT ${NESTED}`),
};
