import { EVALUATION } from '../rel/expr/metered.ts';
import { ScoriaError } from '../support/error.ts';
import type { Span } from '../support/source.ts';

/** What to throw when work on a statement ends in `error`: it gets a position, and the runtime's limits become ours. */
export function errorIn(statement: Span | undefined, error: unknown): unknown {
  if (error instanceof ScoriaError) return error.at(statement);
  if (
    !(error instanceof Error) ||
    !/call stack|too much recursion|Invalid (string|array) length|maximum size/i.test(error.message)
  ) {
    return error;
  }
  return new ScoriaError('LIMIT_EXCEEDED', 'the statement is too large or nests too deeply', {
    span: statement,
    cause: error,
  });
}

/** Does work on a statement, within one budget for evaluation. */
export function guarded<T>(statement: Span | undefined, work: () => T): T {
  try {
    return EVALUATION.during(work);
  } catch (error) {
    throw errorIn(statement, error);
  }
}
