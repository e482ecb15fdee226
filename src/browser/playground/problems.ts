import { diagnosticOf } from '../../environment/check.ts';
import { ScoriaError } from '../../support/error.ts';
import { offsetIn, type Span } from '../../support/source.ts';
import type { Problem, Range } from './protocol.ts';

export function described(error: unknown): Pick<Problem, 'severity' | 'code' | 'message' | 'hint'> {
  if (error instanceof ScoriaError)
    return { severity: 'error', code: error.code, message: error.reason, hint: error.hint };
  return { severity: 'error', code: 'INTERNAL', message: String(error), hint: 'please report this with the statement' };
}

/** An error has a line, a column and carets, which all count code points. An editor counts UTF-16 units. */
export function rangeOf(error: unknown, statement: Span): Range | undefined {
  if (!(error instanceof ScoriaError) || error.line === undefined || error.column === undefined) return undefined;
  const width = /\^+$/.exec(diagnosticOf(error).excerpt ?? '')?.[0].length ?? 1;
  const from = offsetIn(statement, { line: error.line, column: error.column });
  const to = offsetIn(statement, { line: error.line, column: error.column + width });
  return { from, to };
}
