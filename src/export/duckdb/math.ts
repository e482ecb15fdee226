import { scaleOf } from '../../rel/types/decimal.ts';
import { isApproximate, isCharacter, isInteger } from '../../rel/types/families.ts';
import { BIGINT, DOUBLE, decimal, STRING } from '../../rel/types/type.ts';
import { caseOf, invoke, type Sql } from '../sql/block.ts';
import { fitted } from './arithmetic.ts';
import { readDecimal } from './casts.ts';
import { renamed, reusing, type Translation, type Translations, typed, widened, wrapped } from './translation.ts';

const MAX_PLACES = 17;

export const NAN = "CAST('nan' AS DOUBLE)";

/** Outside its domain DuckDB's function fails, where Java's gives NaN or an infinity. */
type Guard = (x: Sql) => Sql[];

const LOGARITHM: Guard = (x) => [`${x} < 0`, NAN, `${x} = 0`, `CAST('-inf' AS DOUBLE)`];
const PERIODIC: Guard = (x) => [`isinf(${x})`, NAN];
const INVERSE: Guard = (x) => [`abs(${x}) > 1`, NAN];

const onDouble =
  (name: string, guard?: Guard): Translation =>
  (site, value) =>
    guard
      ? site.sharing([typed(value, DOUBLE)], (x) => caseOf(...guard(x), invoke(name, x)))
      : invoke(name, typed(value, DOUBLE));

const onDoubles =
  (name: string): Translation =>
  (_, ...args) =>
    invoke(name, ...args.map((arg) => typed(arg, DOUBLE)));

/** DuckDB makes 1 of 1 to the power of anything. */
const power: Translation = (site, ...args) =>
  isApproximate(site.typeAt(1))
    ? site.sharing(args, (x, y) =>
        caseOf(`NOT isfinite(${y}) AND abs(${typed(x, DOUBLE)}) = 1`, NAN, onDoubles('pow')(site, x, y)),
      )
    : onDoubles('pow')(site, ...args);

const ln = onDouble('ln', LOGARITHM);
const tan = onDouble('tan', PERIODIC);

/** A double is rounded by the digits that it prints with, so it goes through a decimal where one can hold it. */
const rounder =
  (name: string): Translation =>
  (site, value) => {
    const { type } = site;
    const places = site.args.length > 1 ? site.valueAt(1) : 0;
    if (places === null) return 'NULL';
    const count = Number(places);
    if (!(Math.abs(count) <= MAX_PLACES)) site.refuse(`with places that are not a constant up to ${MAX_PLACES}`);
    if (isInteger(type)) return count < 0 ? wrapped(`${name}(CAST(${value} AS HUGEINT), ${count})`, type) : value;
    if (!isApproximate(type)) {
      const rounded = `${name}(${typed(value, decimal(38, scaleOf(site.typeAt(0))))}, ${count})`;
      // DuckDB lets a decimal round up to 39 digits.
      return fitted(count < 0 ? `CAST(${rounded} AS HUGEINT)` : rounded, type);
    }
    return site.sharing([typed(value, DOUBLE)], (x) => {
      const exact = `${name}(${readDecimal(site, typed(x, STRING), decimal(38, 20))}, ${count})`;
      return `coalesce(${typed(typed(exact, STRING), DOUBLE)}, ${caseOf(`isfinite(${x})`, `${name}(${x}, ${count})`, x)})`;
    });
  };

const unseeded =
  (arity: number, translate: Translation): Translation =>
  (site, ...args) =>
    args.length > arity ? site.refuse('with a seed') : translate(site, ...args);

export const MATHEMATICS: Translations = {
  ABS: ({ type }, value) => (isInteger(type) ? wrapped(`abs(${widened(value, type)})`, type) : invoke('abs', value)),
  SIGN: reusing(({ type }, x) =>
    isApproximate(type) ? caseOf(`isnan(${x}) OR ${x} = 0`, x, `sign(${x})`) : fitted(`sign(${x})`, type),
  ),
  ROUND: rounder('round'),
  TRUNCATE: rounder('trunc'),
  POWER: power,
  ATAN2: onDoubles('atan2'),
  LN: ln,
  LOG: (site, a, b) => (b ? `(${ln(site, b)} / ${ln(site, a)})` : ln(site, a)),
  LOG2: onDouble('log2', LOGARITHM),
  LOG10: onDouble('log10', LOGARITHM),
  SQRT: onDouble('sqrt', (x) => [`${x} < 0`, NAN]),
  SIN: onDouble('sin', PERIODIC),
  COS: onDouble('cos', PERIODIC),
  TAN: tan,
  COT: (site, x) => `(1 / ${tan(site, x)})`,
  ASIN: onDouble('asin', INVERSE),
  ACOS: onDouble('acos', INVERSE),
  ...Object.fromEntries(
    ['EXP', 'ATAN', 'SINH', 'COSH', 'TANH', 'DEGREES', 'RADIANS'].map((name) => [name, onDouble(name.toLowerCase())]),
  ),
  PI: renamed('pi'),
  E: () => 'exp(1)',
  RAND: unseeded(0, renamed('random')),
  RAND_INTEGER: unseeded(
    1,
    reusing((site, bound) =>
      caseOf(`${bound} <= 0`, site.raise('RAND_INTEGER needs a positive bound'), `floor(random() * ${bound})`),
    ),
  ),
  UUID: () => typed('uuid()', STRING),
  BIN: (_, value) => invoke('bin', typed(value, BIGINT)),
  HEX: (site, value) => invoke('hex', isCharacter(site.typeAt(0)) ? value : typed(value, BIGINT)),
  UNHEX: reusing((_, x) =>
    caseOf(
      `regexp_full_match(${x}, '[0-9a-fA-F]*')`,
      `unhex(${caseOf(`length(${x}) % 2 = 1`, `'00' || substr(${x}, 2)`, x)})`,
    ),
  ),
};
