import type { Call, Expr } from '../../rel/expr/expr.ts';
import { literalAt } from '../../rel/functions/define.ts';
import { isBinary, isCharacter, isInteger } from '../../rel/types/families.ts';
import { typeName } from '../../rel/types/format.ts';
import { BIGINT, INT, MAX_LENGTH, type SqlType, STRING } from '../../rel/types/type.ts';
import { isLosslessCast } from '../../rel/values/cast.ts';
import { DATE_FIELDS } from './names.ts';
import { castTerm, choice, constant, converted, int, type Site, type Term, text } from './terms.ts';
import { refuse } from './types.ts';

/** Where each field stands in the text of a timestamp, and its length. */
const PLACES: Partial<Record<string, readonly [number, number]>> = {
  YEAR: [1, 4],
  MONTH: [6, 2],
  DAY: [9, 2],
  HOUR: [12, 2],
  MINUTE: [15, 2],
  SECOND: [18, 2],
};

export function cast(site: Site, expr: Expr, type: SqlType, isSafe: boolean): Term {
  const from = expr.type;
  const hasZone = (from.kind === 'TIMESTAMP_LTZ') !== (type.kind === 'TIMESTAMP_LTZ');
  // Only for these is the text the same in every engine.
  const hasUsualText = isCharacter(from) || isInteger(from) || from.kind === 'DECIMAL' || from.kind === 'DATE';
  const isLossless = isLosslessCast(from, type);
  if (hasZone || (isCharacter(type) && !hasUsualText) || (isBinary(type) && !isLossless))
    refuse(`a cast from ${typeName(from)} to ${typeName(type)}`);
  const term = converted(site.write(expr), type, isSafe);
  if (!isCharacter(type) || type.length === MAX_LENGTH) return term;
  if (type.kind === 'CHAR') return site.functions.call('string/rpad', [term, int(type.length), text(' ')], type);
  return isLossless ? term : site.functions.call('string/substring', [term, int(1), int(type.length)], type);
}

export function lengthOf(site: Site, term: Term): Term {
  return castTerm(site.functions.call('string/char_length', [term], BIGINT), INT);
}

/** In Flink a start of 0 counts as 1, a negative one counts from the end, and a negative length gives NULL. */
export function substring(site: Site, call: Call): Term {
  const { functions } = site;
  const string = site.write(call.args[0]);
  const [start, ...length] = site.as(call.args.slice(1), INT);
  const cut = (...terms: Term[]): Term => functions.call('string/substring', [string, ...terms], STRING);
  if (Number(literalAt(call, 1)) >= 1 && (length.length === 0 || Number(literalAt(call, 2)) >= 0))
    return cut(start, ...length);
  const below = (term: Term, limit: number): Term => functions.compare('lt', term, int(limit));
  const add = (a: Term, b: Term): Term => functions.call('arithmetic/add', [a, b], INT);
  const from = choice(below(start, 0), add(add(lengthOf(site, string), start), int(1)), below(start, 1), int(1), start);
  const counts = length.map((term) => choice(below(term, 0), constant(null, INT), term));
  const nothing = counts.map((count) => functions.call('arithmetic/multiply', [count, int(0)], INT));
  return choice(below(from, 1), cut(int(1), nothing[0] ?? int(0)), cut(from, ...counts));
}

/** Some engines read no keyword arguments, so the portable form takes a field from the text. */
export function extract(site: Site, field: string, moment: Term): Term | undefined {
  const { functions } = site;
  const { kind } = moment.type;
  const [keyword, place] = [DATE_FIELDS.get(field), PLACES[field]];
  const isOfClock = /HOUR|MINUTE|SECOND/.test(field);
  if (!keyword || (kind !== 'TIMESTAMP' && (kind !== 'DATE' || isOfClock))) return undefined;
  if (functions.isPortable && place)
    return functions.call('string/substring', [castTerm(moment, STRING), ...place.map(int)], STRING);
  const indexing = isOfClock || /^(ISO)?YEAR/.test(field) ? [] : ['ONE'];
  return functions.call('datetime/extract', [keyword, ...indexing, moment], BIGINT);
}
