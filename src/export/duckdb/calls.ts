import { type Call, canFail, type Expr, isDeterministic } from '../../rel/expr/expr.ts';
import { TRY } from '../../rel/functions/core.ts';
import { LIKE, SIMILAR_TO } from '../../rel/functions/text/like.ts';
import { comparisonType } from '../../rel/types/coercion.ts';
import { isCharacter } from '../../rel/types/families.ts';
import { castCanFail } from '../../rel/values/cast.ts';
import { reduceInHalves } from '../../support/lists.ts';
import { caseOf, invoke, list, type Sql } from '../sql/block.ts';
import { isBuiltIn } from '../sql/built-in.ts';
import type { Dialect } from '../sql/dialect.ts';
import { ARITHMETIC, keepsAllPlaces } from './arithmetic.ts';
import { converted } from './casts.ts';
import { COLLECTIONS } from './collections.ts';
import { JSON_READERS } from './json.ts';
import { JSON_BUILDERS } from './json-builders.ts';
import { MATHEMATICS } from './math.ts';
import { extreme, ordering, withMapsSorted } from './ordering.ts';
import { PATTERNS } from './patterns.ts';
import { STRINGS } from './strings.ts';
import { TEMPORAL } from './temporal.ts';
import { TIME_FORMATS } from './time-formats.ts';
import {
  type Clock,
  fieldOf,
  once,
  renamed,
  reusing,
  Site,
  strict,
  type Translation,
  type Translations,
  typed,
} from './translation.ts';

const infix: Translation = ({ name }, ...args) => `(${args.join(` ${name} `)})`;
const postfix: Translation = ({ name }, value) => `(${value} ${name})`;
const cast: Translation = (site, value) => converted(site, value, site.typeAt(0), site.type);

const each = (names: string, translate: Translation): Translations =>
  Object.fromEntries(names.split(',').map((name) => [name, translate]));

const CORE: Translations = {
  ...each('=,<>,IS DISTINCT FROM,IS NOT DISTINCT FROM,AND,OR', infix),
  ...each('<,<=,>,>=', ordering),
  ...each('GREATEST,LEAST', strict(extreme)),
  ...each('IS NULL,IS NOT NULL,IS TRUE,IS NOT TRUE,IS FALSE,IS NOT FALSE', postfix),
  ...each('CASE,IF', (_, ...args) => caseOf(...args)),
  ...each('COALESCE,IFNULL', renamed('coalesce')),
  ...each('CAST,COERCE', cast),
  NOT: (_, value) => `(NOT ${value})`,
  IN: (_, value, ...items) => `(${value} IN (${list(items)}))`,
  RECHECK: (_, equality) => equality,
  TRY: (_, value) => invoke('TRY', value),
  TRY_CAST: (site, value) =>
    castCanFail(site.typeAt(0), site.type)
      ? once([value], (shared) => invoke('TRY', cast(site.tried, shared)))
      : cast(site, value),
  NULLIF: reusing((site, ...args) => {
    const common = comparisonType([site.typeAt(0), site.typeAt(1)]) ?? site.type;
    const isSame = args.map((arg, i) => converted(site, arg, site.typeAt(i), common)).join(' = ');
    return caseOf(`${args[0]} IS NULL`, 'NULL', isSame, 'NULL', args[0]);
  }),
  FIELD: (site, row) => fieldOf(row, Number(site.valueAt(1))),
  $ONLY_VALUE: (site, value, count) =>
    caseOf(`${count} > 1`, site.raise('a subquery used as a value gave more than one row'), value),
};

const TRANSLATIONS: Translations = {
  ...CORE,
  ...ARITHMETIC,
  ...MATHEMATICS,
  ...STRINGS,
  ...PATTERNS,
  ...TEMPORAL,
  ...TIME_FORMATS,
  ...COLLECTIONS,
  ...JSON_BUILDERS,
  ...JSON_READERS,
};

const inTurn = (site: Site, operator: string, tests: readonly Sql[]): Sql =>
  reduceInHalves(tests, (early, late) =>
    site.sharing([early], (first) =>
      caseOf(operator === 'OR' ? first : `NOT ${first}`, first, `${first} ${operator} ${late}`),
    ),
  );

/** For operands that can fail. DuckDB's own operators evaluate them all, though one has settled the result. */
const SHORT_CIRCUITS: Translations = {
  ...each('AND,OR', (site, ...tests) => inTurn(site, site.name, tests)),
  IN: (site, value, ...items) =>
    site.sharing([value], (shared) =>
      caseOf(
        `${shared} IS NOT NULL`,
        inTurn(
          site,
          'OR',
          items.map((item) => `(${shared} = ${item})`),
        ),
      ),
    ),
};

/** They compare their arguments, or list the entries of a map. */
const SEEING_ORDER = /^([<=>]|IS (NOT )?DISTINCT|IN$|NULLIF|MAP_(KEYS|VALUES|ENTRIES)|ARRAY_)/;

/** Their results have the type of their arguments. */
const TYPE_KEEPING = /^(CASE|IF|COALESCE|IFNULL|TRY|FIELD)$/;

export function callWriter(clock: Clock, isOptimistic = false): Dialect['call'] {
  let tries = 0;
  return (call: Call, write: (arg: Expr) => Sql): Sql => {
    const { fn, args, type } = call;
    const site: Site = new Site(fn.name, args, type, clock, isDeterministic(call), tries > 0);
    const shortCircuit = !isOptimistic && args.slice(1).some(canFail) ? SHORT_CIRCUITS[fn.name] : undefined;
    const translate = isBuiltIn(fn) ? (shortCircuit ?? TRANSLATIONS[fn.name]) : undefined;
    if (!translate) site.refuse();
    if ((fn === LIKE || fn === SIMILAR_TO) && fn.canFail(call))
      site.refuse('with a pattern that is not a valid constant');
    if (fn === TRY && isOptimistic) return write(args[0]);
    if (fn === TRY) tries++;
    const written = args.map((arg) => (SEEING_ORDER.test(fn.name) ? withMapsSorted(write(arg), arg.type) : write(arg)));
    if (fn === TRY) tries--;
    if (isOptimistic && keepsAllPlaces(call)) return infix(site, ...written);
    const sql = translate(site, ...written);
    return type.kind === 'BOOLEAN' || isCharacter(type) || TYPE_KEEPING.test(fn.name) ? sql : typed(sql, type);
  };
}
