import type { Catalog } from '../../catalog/catalog.ts';
import type { DatabasePath, Properties } from '../../catalog/definitions.ts';
import type { TablePath } from '../../rel/table.ts';
import { fail } from '../../support/error.ts';
import type { Span } from '../../support/source.ts';
import { didYouMean } from '../../support/suggest.ts';
import type { Property, QualifiedName } from '../syntax/index.ts';

/** A name, and where it was written, unless it was inherited from a stored definition. */
export interface Mention {
  readonly name: string;
  readonly span?: Span;
}

export const namesIn = (name: QualifiedName): string[] => name.parts.map((part) => part.name);

export const spelling = (name: QualifiedName): string => namesIn(name).join('.');

export const pathOf = (catalog: Catalog, name: QualifiedName): TablePath => catalog.pathOf(namesIn(name), name.span);

export function databasePathOf(catalog: Catalog, name: QualifiedName): DatabasePath {
  const parts = namesIn(name);
  if (parts.length > 2) fail('INVALID', `'${spelling(name)}' has more parts than catalog.database`, name.span);
  return [parts.at(-2) ?? catalog.current[0], parts[parts.length - 1]];
}

export function catalogNameOf(name: QualifiedName): string {
  if (name.parts.length > 1) fail('INVALID', `'${spelling(name)}' is not the name of a catalog`, name.span);
  return name.parts[0].name;
}

/** Of two values for one key, the later wins. */
export const propertiesOf = (properties: readonly Property[] = []): Properties =>
  Object.fromEntries(properties.map(({ key, value }) => [key, value]));

export const withoutKeys = (properties: Properties, keys: readonly string[]): Properties =>
  Object.fromEntries(Object.entries(properties).filter(([key]) => !keys.includes(key)));

export function checkDistinct(mentions: readonly Mention[], place: string): void {
  const seen = new Map<string, Mention>();
  for (const mention of mentions) {
    const earlier = seen.get(mention.name);
    if (earlier)
      fail('INVALID', `the column '${mention.name}' appears twice in ${place}`, mention.span ?? earlier.span);
    seen.set(mention.name, mention);
  }
}

export function columnNamed<C extends Mention>(columns: readonly C[], { name, span }: Mention): C {
  const found = columns.find((column) => column.name === name);
  if (found) return found;
  const names = columns.map((column) => column.name);
  return fail('NOT_FOUND', `the table has no column '${name}'`, span, didYouMean(name, names));
}
