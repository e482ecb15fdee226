import { type ErrorCode, ScoriaError } from '../../support/error.ts';
import { systemFault } from '../files/faults.ts';

/** DuckDB begins each message with the kind of its error. */
const KINDS: readonly (readonly [RegExp, ErrorCode])[] = [
  [/^(Invalid Input|Conversion|Out of Range|Divide by Zero|Invalid type|Constraint)$/i, 'RUNTIME'],
  [/^(IO|Permission)$/, 'IO'],
  [/^Out of Memory$/, 'LIMIT_EXCEEDED'],
  [/^Not implemented$/, 'UNSUPPORTED'],
];

/** An error from DuckDB or the file system as one of ours. A fault in Scoria itself stays as it is. */
export function faultOf(thrown: unknown, otherwise?: ErrorCode): unknown {
  const error = systemFault(thrown);
  if (error instanceof ScoriaError || !(error instanceof Error)) return error;
  const [, kind, text = error.message] = /^(?:Failed to [\w ]+: )?([\w ]+?) Error: (.*)/s.exec(error.message) ?? [];
  // The rest quotes SQL that the user never wrote.
  const reason = text.split(/\n\s*\n|\nLINE \d/)[0].trim();
  let code = kind ? (KINDS.find(([pattern]) => pattern.test(kind))?.[1] ?? 'ENGINE') : otherwise;
  if (/^Max expression depth/.test(reason)) code = 'LIMIT_EXCEEDED';
  if (code === undefined) return error;
  return new ScoriaError(code, code === 'ENGINE' ? `DuckDB failed: ${reason}` : reason, { cause: error });
}

/** Work on a file's contents: what DuckDB finds wrong is then wrong with the data. */
export async function readingData<T>(subject: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    const fault = faultOf(error, 'ENGINE');
    if (!(fault instanceof ScoriaError) || (fault.code !== 'RUNTIME' && fault.code !== 'ENGINE')) throw fault;
    throw new ScoriaError('BAD_DATA', `cannot read ${subject}: ${fault.reason}`, { cause: error });
  }
}
