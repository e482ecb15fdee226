import { diagnosticOf } from '../../environment/check.ts';
import { ScoriaError } from '../../support/error.ts';
import type { Problem, Range } from './protocol.ts';

export function described(error: unknown): Pick<Problem, 'severity' | 'code' | 'message' | 'hint'> {
  if (error instanceof ScoriaError)
    return { severity: 'error', code: error.code, message: error.reason, hint: error.hint };
  return { severity: 'error', code: 'INTERNAL', message: String(error), hint: 'please report this with the statement' };
}

/** An error has a line, a column and carets, which all count code points. An editor counts UTF-16 units. */
export function rangeOf(error: unknown, text: string): Range | undefined {
  if (!(error instanceof ScoriaError) || error.line === undefined || error.column === undefined) return undefined;
  const lines = text.split('\n');
  if (error.line > lines.length) return undefined;
  const lineStart = lines.slice(0, error.line - 1).reduce((offset, line) => offset + line.length + 1, 0);
  const offsetOf = (column: number): number =>
    lineStart + [...lines[Number(error.line) - 1]].slice(0, column - 1).join('').length;
  const width = /\^+$/.exec(diagnosticOf(error).excerpt ?? '')?.[0].length ?? 1;
  return { from: offsetOf(error.column), to: offsetOf(error.column + width) };
}
