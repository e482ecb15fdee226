import type { Literal } from '../rel/expr/expr.ts';
import type { SqlType } from '../rel/types/type.ts';
import { toHex } from '../rel/values/bytes.ts';
import { formatValue } from '../rel/values/text.ts';
import type { Value } from '../rel/values/value.ts';
import { fullTypeText, typeText } from './types.ts';

/** A literal as the syntax tree and the physical plan show it: with its type, unless the value implies it. */
export function typedLiteral({ value, type }: Pick<Literal, 'value' | 'type'>): string {
  if (type.kind === 'SYMBOL') return `FLAG(${value})`;
  const text = typeof value === 'string' ? `_UTF-16LE${bareValue(value, type)}` : bareValue(value, type);
  return impliesType(value, type) ? text : `${text}:${fullTypeText(type)}`;
}

/** A literal as the execution plan shows it. */
export function plainLiteral({ value, type }: Pick<Literal, 'value' | 'type'>): string {
  if (type.kind === 'SYMBOL') return String(value);
  const needsType = value === null || type.kind.startsWith('INTERVAL');
  return needsType ? `${bareValue(value, type)}:${typeText(type)}` : bareValue(value, type);
}

function impliesType(value: Value, type: SqlType): boolean {
  if (value === null) return false;
  if (type.kind === 'CHAR') return !String(value).endsWith(' ');
  if (type.kind === 'TIME' || type.kind === 'TIMESTAMP') return type.precision === 0;
  return type.kind === 'INT' || type.kind === 'BOOLEAN' || type.kind === 'DATE';
}

export function bareValue(value: Value, type: SqlType): string {
  if (value === null) return 'null';
  if (typeof value === 'string') return `'${value.replace(/['\r\n]/g, (character) => ESCAPES[character])}'`;
  if (value instanceof Uint8Array) return `X'${toHex(value)}'`;
  if (typeof value === 'boolean' || type.kind.startsWith('INTERVAL')) return String(value);
  if (type.kind === 'FLOAT' || type.kind === 'DOUBLE') {
    return Number(formatValue(value, type)).toExponential().replace(/e\+?/, 'E');
  }
  return formatValue(value, type);
}

/** A line break in a string must not break the plan's line. */
const ESCAPES: Readonly<Record<string, string>> = { "'": "''", '\r': '\\r', '\n': '\\n' };
