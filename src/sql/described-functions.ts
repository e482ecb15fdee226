// Functions whose types are given in SQL, by the options of CREATE FUNCTION.
import type { Catalog } from '../catalog/catalog.ts';
import type { FunctionDefinition } from '../catalog/definitions.ts';
import type { FunctionEntry } from '../catalog/entries.ts';
import { parseOption } from '../options/option.ts';
import { flag, oneOf } from '../options/types.ts';
import type { SqlFunction } from '../rel/functions/function.ts';
import { memoize } from '../support/cache.ts';
import { fail, ScoriaError } from '../support/error.ts';
import { didYouMean } from '../support/suggest.ts';
import { aggregateFunction, scalarFunction } from './user-functions.ts';

const KEYS = ['scoria.arguments', 'scoria.returns', 'scoria.kind', 'scoria.deterministic'];

/** The function that a definition describes, if it describes one. */
export const describedBy = memoize((definition: FunctionDefinition): { fn?: SqlFunction } => {
  const { className, options } = definition;
  const given = Object.keys(options).filter((key) => key.startsWith('scoria.'));
  if (given.length === 0) return {};
  const stray = given.find((key) => !KEYS.includes(key));
  if (stray) fail('INVALID_OPTION', `a function has no option '${stray}'`, undefined, didYouMean(stray, KEYS));
  const [args = '', returns, kind = 'scalar', deterministic = 'true'] = KEYS.map((key) => options[key]);
  if (returns === undefined) fail('INVALID_OPTION', "the function needs the option 'scoria.returns'");
  const role = parseOption({ key: 'scoria.kind', type: oneOf('scalar', 'aggregate', 'table') }, kind);
  const declaration = {
    name: className,
    arguments: splitTypes(args),
    returns: role === 'table' ? `ARRAY<${returns} NOT NULL>` : returns,
    deterministic: parseOption({ key: 'scoria.deterministic', type: flag }, deterministic),
  };
  try {
    return { fn: role === 'aggregate' ? aggregateFunction(declaration) : scalarFunction(declaration) };
  } catch (error) {
    if (!(error instanceof ScoriaError)) throw error;
    return fail('INVALID_OPTION', `the function's types cannot be read: ${error.reason}`, undefined, error.hint);
  }
});

/** Any function of the same class may carry the description, so that a deployed script needs no edit. */
export function describedFunction({ definition }: FunctionEntry, catalog: Catalog): SqlFunction | undefined {
  const own = describedBy(definition).fn;
  if (own) return own;
  const namesakes = catalog
    .entries()
    .flatMap((entry) =>
      entry.kind === 'function' && entry.definition.className === definition.className ? entry : [],
    );
  return namesakes.map((entry) => describedBy(entry.definition).fn).find(Boolean);
}

/** At the commas that are not inside a type. */
function splitTypes(text: string): string[] {
  const types = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/`[^`]*`|'[^']*'|./gs)) {
    depth += Number(token === '(' || token === '<') - Number(token === ')' || token === '>');
    if (token === ',' && depth === 0) types.push('');
    else types[types.length - 1] += token;
  }
  return text.trim() === '' ? [] : types;
}
