import type { Diagnostic } from '../environment/check.ts';
import type { TableResult } from '../environment/result.ts';
import { paintPlan } from './paint-plan.ts';
import type { Paint, Style } from './terminal.ts';

const SEVERITY_STYLES: Record<Diagnostic['severity'], Style> = { error: 'red', warning: 'yellow', advice: 'cyan' };

/** Quoted SQL must give the terminal no orders. One character stands for one, so that the carets keep their place. */
const inert = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');

/** As compilers write them, so that editors and CI logs link to the place. */
export function formatDiagnostic(
  { severity, code, message, hint, file, line, column, excerpt }: Diagnostic,
  paint: Paint,
): string {
  const style = SEVERITY_STYLES[severity];
  const place = line === undefined ? 'scoria' : `${file}:${line}:${column}`;
  const lines = [
    `${paint('bold', `${place}:`)} ${paint(style, `${severity}[${code}]:`)} ${inert(message)}`,
    excerpt && inert(excerpt).replace(/\^+$/, (carets) => paint(style, carets)),
    hint && `${paint('cyan', 'hint:')} ${inert(hint)}`,
  ];
  return `${lines.filter(Boolean).join('\n')}\n`;
}

export function formatResult(result: TableResult, json: boolean, paint: Paint): string {
  if (json) return `${JSON.stringify({ columns: result.columns }).slice(0, -1)},"rows":${toJson(result.rows)}}\n`;
  const text = result.toString();
  return `${result.plan ? paintPlan(text, paint) : text}\n`;
}

/** JSON.stringify cannot write a bigint, and would turn NaN into null. */
function toJson(value: unknown): string {
  if (typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (value instanceof Uint8Array) return `"${Buffer.from(value).toString('hex')}"`;
  if (Array.isArray(value) || value instanceof Map) return `[${[...value].map(toJson).join(',')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  return `{${Object.entries(value)
    .map(([key, field]) => `${JSON.stringify(key)}:${toJson(field)}`)
    .join(',')}}`;
}
