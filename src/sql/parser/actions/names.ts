import { type Span, textOf } from '../../../support/source.ts';
import type * as S from '../../syntax/index.ts';

export const Identifier_plain = (span: Span, name: string): S.Identifier => ({ name, quoted: false, span });

export function Identifier_quoted(span: Span, text: string): S.Identifier {
  return { name: text.slice(1, -1).replaceAll('``', '`'), quoted: true, span };
}

/** A keyword that serves as a function's name. */
export const Spelled = (span: Span, _keyword?: string): S.Identifier => Identifier_plain(span, textOf(span));

export const Asterisk = (span: Span): S.Identifier => Identifier_plain(span, '*');

export const QualifiedName = (span: Span, parts: readonly S.Identifier[]): S.QualifiedName => ({ parts, span });

export function Name(span: Span, { parts }: S.QualifiedName, asterisk?: S.Identifier): S.Name {
  return { kind: 'Name', parts: asterisk ? [...parts, asterisk] : parts, span };
}

export const Property = (span: Span, key: string, value: string): S.Property => ({ key, value, span });

export const BareProperty = Property;

export const Properties = (_span: Span, properties: readonly S.Property[] = []): readonly S.Property[] => properties;

export function Hint(span: Span, name: S.Identifier, list: readonly (S.Identifier | S.Property)[] = []): S.Hint {
  return { name, args: list.filter((item) => 'name' in item), options: list.filter((item) => 'key' in item), span };
}

export const HintOption = (span: Span, key: S.Identifier, value: string): S.Property => Property(span, key.name, value);

export const HintArgument_literal = (span: Span, name: string): S.Identifier => ({ name, quoted: true, span });
