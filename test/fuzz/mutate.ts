// Changes to a statement's tokens. Most keep it grammatical, so that they reach the binder and the planner.
import { BUILT_IN_FUNCTIONS } from '../../src/rel/functions/table.ts';
import { KEYWORDS } from '../../src/sql/parser/rules.generated.ts';

/** Gives a whole number below `bound`. */
type Dice = (bound: number) => number;

type Tokens = readonly string[];

const TOKEN = /--.*|\w+\.\w+|\/\*\+|\*\/|'(?:[^']|'')*'|`[^`]*`|\d+(?:\.\d+)?|[\w$]+|<>|[<>!]=|=>|\|\||\S/g;
const tokensOf = (sql: string) => (sql.match(TOKEN) ?? []).filter((token) => !token.startsWith('--'));

const NUMBERS =
  '0 1 -1 0.5 1e308 1e-400 2147483647 -2147483648 9223372036854775807 99999999999999999999999999999999999999'.split(
    ' ',
  );
const STRINGS = ["''", "'%'", "'\\'", "'('", "'-1'", "'0'", "'😀'", "'$.'", "'__proto__'", "'9999-12-31 23:59:59'"];
const VALUES = [
  ...NUMBERS,
  ...STRINGS,
  'NULL',
  'TRUE',
  'FALSE',
  '?',
  'RAND()',
  'COUNT(*)',
  'CAST(NULL AS INT)',
  "x'00'",
  'PROCTIME()',
  "DATE '2024-02-29'",
  "INTERVAL '1' DAY",
  "INTERVAL '-1' MONTH",
  'ARRAY[1]',
  "MAP['k', 1]",
  'ROW(1, NULL)',
  '(SELECT 1)',
  'constructor',
];
const DEBRIS = [...'(),.;*\'`"[]{}<>=-\\\0\ud800', '/*', '/*+', '--', '``'];
const ALIKE = [
  'INNER LEFT RIGHT FULL CROSS NATURAL',
  'UNION INTERSECT EXCEPT',
  'AND OR',
  'ALL DISTINCT ANY',
  'ASC DESC',
  '= <> < <= > >=',
  '+ - * / % ||',
  'SUM AVG MIN MAX COUNT COLLECT LISTAGG FIRST_VALUE LAG STDDEV_POP',
  'ROW_NUMBER RANK DENSE_RANK',
  'ROWS RANGE',
  'PRECEDING FOLLOWING',
  'TUMBLE HOP CUMULATE SESSION',
  'CUBE ROLLUP',
  'YEAR MONTH DAY HOUR MINUTE SECOND',
  'WHERE HAVING',
  'INT BIGINT DOUBLE DECIMAL STRING CHAR BOOLEAN DATE TIME TIMESTAMP TIMESTAMP_LTZ BYTES',
].map((words) => words.split(' '));
const WRAPPERS = [
  '( # )',
  'NOT #',
  '- #',
  '# IS NULL',
  'MAX( # )',
  '(SELECT # )',
  'COALESCE( # , # )',
  'CAST( # AS STRING)',
  'CAST( # AS INT)',
  'CASE WHEN # IS NULL THEN NULL ELSE # END',
  '# IN (SELECT # )',
  'EXISTS (SELECT # )',
  'MIN( # ) OVER (ORDER BY # )',
  '( # , # )',
  '#[1]',
];
const OUTER_QUERIES = [
  'SELECT DISTINCT * FROM ( # )',
  'SELECT COUNT(*) FROM ( # )',
  'SELECT * FROM ( # ) ORDER BY 1 LIMIT 3',
  '( # ) UNION ( # )',
  '( # ) EXCEPT ALL ( # )',
  'WITH z AS ( # ) SELECT * FROM z AS z1 NATURAL FULL JOIN z AS z2',
  'SELECT EXISTS ( # )',
  'SELECT * FROM ( # ) WHERE FALSE',
];

const FUNCTIONS = BUILT_IN_FUNCTIONS.names;
const keywords = new Set(KEYWORDS);
const isName = (token: string) => /^[a-z_`]/i.test(token) && !keywords.has(token.toUpperCase());
const isValue = (token: string) => isName(token) || /^[\d']/.test(token);

/** From an opening parenthesis to just after its partner. */
function groupAt(tokens: Tokens, start: number): Tokens {
  let end = start + 1;
  for (let depth = 1; depth > 0 && end < tokens.length; end++)
    depth += Number(tokens[end] === '(') - Number(tokens[end] === ')');
  return tokens.slice(start, end);
}

function mutateOnce(tokens: Tokens, donor: Tokens, dice: Dice): Tokens {
  const pick = <T>(items: readonly T[]) => items[dice(items.length)];
  const place = (among: Tokens, test: (token: string, i: number) => unknown) =>
    pick(among.flatMap((token, i) => (test(token, i) ? [i] : []))) ?? dice(among.length);
  const replace = (test: (token: string, i: number) => unknown, by: (old: string) => string) => {
    const at = place(tokens, test);
    return tokens.toSpliced(at, 1, by(tokens[at] ?? '') ?? '');
  };
  const isOperand = (token: string, i: number) =>
    isValue(token) &&
    !/^[.(]$/.test(tokens[i + 1]) &&
    !isName(tokens[i - 1] ?? '') &&
    !/^(\.|AS|FROM|JOIN|INTO|TABLE|VIEW|INTERVAL|\))$/i.test(tokens[i - 1]);
  const alike = (token: string) => ALIKE.find((words) => words.includes(token.toUpperCase()));
  const fill = (template: string, part: string) => template.replaceAll('#', () => part);
  const donated = (test: (i: number) => boolean) =>
    groupAt(
      donor,
      place(donor, (token, i) => token === '(' && test(i)),
    );
  const anywhere = dice(tokens.length + 1);
  return pick([
    () => tokens.slice(0, anywhere),
    () => tokens.toSpliced(anywhere, 1 + dice(4)),
    () => tokens.toSpliced(anywhere, dice(2), pick(pick([KEYWORDS, DEBRIS, tokens])) ?? ''),
    () => replace(isOperand, () => pick(VALUES)),
    () =>
      replace(
        (token) => /^[\d']/.test(token),
        (old) => pick(old.startsWith("'") ? STRINGS : NUMBERS),
      ),
    () => replace(isOperand, () => pick([...tokens, ...donor].filter(isName))),
    () => replace(isOperand, (old) => fill(pick(WRAPPERS), old)),
    () => replace(isOperand, (old) => `${pick(FUNCTIONS)}(${[old, pick(VALUES), pick(VALUES)].slice(0, dice(4))})`),
    () => replace(alike, (old) => pick(alike(old) ?? [old])),
    () =>
      replace(
        isOperand,
        () => `(${donor.includes('SELECT') ? donor.slice(donor.indexOf('SELECT')).join(' ') : 'SELECT 1'})`,
      ),
    () => replace(isOperand, () => pick(tokens.filter(isOperand))),
    () => tokensOf(fill(pick(OUTER_QUERIES), tokens.join(' '))),
    () => {
      const at = place(tokens, (token) => token === '(');
      const group = donated((i) => donor[i - 1] === tokens[at - 1] || donor[i + 1] === tokens[at + 1]);
      return group[0] === '(' ? tokens.toSpliced(at, groupAt(tokens, at).length, ...group) : tokens;
    },
  ])();
}

/** `donor` lends names and parenthesized parts. */
export function mutate(sql: string, donor: string, dice: Dice): string {
  let tokens: Tokens = tokensOf(sql);
  for (let left = dice(4) === 0 ? 2 : 1; left > 0; left--) tokens = mutateOnce(tokens, tokensOf(donor), dice);
  const text = tokens.join(' ');
  return dice(25) === 0 ? text.slice(0, dice(text.length)) : text;
}
