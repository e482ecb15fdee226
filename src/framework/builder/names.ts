import type { Identifier } from '../../sql/syntax/index.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';

/** There is no SQL to point at, so an error shows a description of the part that is wrong. */
export const spanOf = (text: string): Span => ({ source: { text, name: '<builder>' }, start: 0, end: text.length });

export function identifier(name: string): Identifier {
  if (typeof name !== 'string' || name === '')
    fail('USAGE', `a name must be a string that is not empty, not '${name}'`);
  return { name, quoted: true, span: spanOf(name) };
}

/** 'a.b' has two parts. A name with a dot in it is given as an array of parts. */
export function qualified(name: string | readonly string[]): { parts: Identifier[]; span: Span } {
  const parts: readonly string[] =
    typeof name === 'string' ? name.split('.') : Array.isArray(name) && name.length > 0 ? name : [''];
  return { parts: parts.map(identifier), span: spanOf(parts.join('.')) };
}
