import { fail } from '../../../support/error.ts';
import type { Span } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';

type Lifetime = 'TEMPORARY' | 'TEMPORARY SYSTEM' | undefined;
type Options = readonly S.Property[];

const lifetimeOf = (lifetime: Lifetime): { temporary: boolean; system: boolean } => ({
  temporary: lifetime !== undefined,
  system: lifetime === 'TEMPORARY SYSTEM',
});

export function CreateView(
  span: Span,
  orReplace: boolean,
  temporary: boolean,
  ifNotExists: boolean,
  name: S.QualifiedName,
  columns: readonly S.Identifier[] | undefined,
  comment: string | undefined,
  query: S.Query,
): S.Definition {
  return { kind: 'CreateView', orReplace, temporary, ifNotExists, name, columns, comment, query, span };
}

export function CreateDatabase(
  span: Span,
  ifNotExists: boolean,
  name: S.QualifiedName,
  comment?: string,
  options: Options = [],
): S.Definition {
  return { kind: 'CreateDatabase', ifNotExists, name, comment, options, span };
}

export function CreateCatalog(
  span: Span,
  ifNotExists: boolean,
  name: S.Identifier,
  comment?: string,
  options: Options = [],
): S.Definition {
  return { kind: 'CreateCatalog', ifNotExists, name, comment, options, span };
}

export function CreateFunction(
  span: Span,
  lifetime: Lifetime,
  ifNotExists: boolean,
  name: S.QualifiedName,
  className: string,
  language?: S.CreateFunction['language'],
  resources: readonly string[] = [],
  options: Options = [],
): S.Definition {
  return {
    kind: 'CreateFunction',
    ...lifetimeOf(lifetime),
    ifNotExists,
    name,
    className,
    language,
    resources,
    options,
    span,
  };
}

export function Drop(
  span: Span,
  lifetime: Lifetime,
  object: S.Drop['object'],
  ifExists: boolean,
  name: S.QualifiedName,
  behavior?: 'RESTRICT' | 'CASCADE',
): S.Definition {
  const { temporary, system } = lifetimeOf(lifetime);
  if ((system && object !== 'FUNCTION') || (temporary && (object === 'DATABASE' || object === 'CATALOG'))) {
    fail('SYNTAX', `there is no such thing as a ${lifetime} ${object}`, span);
  }
  if (behavior && object !== 'DATABASE') fail('SYNTAX', `only DROP DATABASE takes ${behavior}`, span);
  return { kind: 'Drop', object, temporary, system, ifExists, name, cascade: behavior === 'CASCADE', span };
}

export function Alter_table(span: Span, ifExists: boolean, name: S.QualifiedName, change: S.TableChange): S.Definition {
  return { kind: 'AlterTable', ifExists, name, change, span };
}

export function Alter_view(span: Span, name: S.QualifiedName, change: S.AlterView['change']): S.Definition {
  return { kind: 'AlterView', name, change, span };
}

export function Alter_database(span: Span, name: S.QualifiedName, change: S.SetOptions): S.Definition {
  return { kind: 'AlterDatabase', name, change, span };
}

export function Alter_catalog(span: Span, name: S.Identifier, change: S.AlterCatalog['change']): S.Definition {
  return { kind: 'AlterCatalog', name, change, span };
}

export function Alter_function(
  span: Span,
  lifetime: Lifetime,
  ifExists: boolean,
  name: S.QualifiedName,
  className: string,
  language?: S.AlterFunction['language'],
): S.Definition {
  return { kind: 'AlterFunction', ...lifetimeOf(lifetime), ifExists, name, className, language, span };
}
