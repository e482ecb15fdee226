import { ScoriaError } from '../../support/error.ts';
import { HIDDEN, hideInSql } from '../../support/secrets.ts';
import type { Refusal } from './gateway.ts';

const STACK_FRAME = /^\s+(?:at |\.\.\. \d+ ).*$|^.*xception on server side.*$/gm;
const CLASS_NAMES = /^(?:(?:[a-z]\w*\.)+[\w$]+: )+/;
const EXPIRED = /Session '[^']*' does not exist|Can not find the submitted operation/;
const MAX_LENGTH = 600;

/** A Java stack trace as an error of ours: its innermost cause, without any of `secrets`. */
export function faultOf({ report }: Refusal, secrets: Iterable<string>): ScoriaError {
  if (EXPIRED.test(report)) {
    const hint = 'it has been restarted, or has closed the session as idle';
    return new ScoriaError('IO', 'the Flink gateway no longer knows this statement', { hint });
  }
  const causes = report.replace(STACK_FRAME, '').split(/^Caused by: /m);
  const [innermost] = causes[causes.length - 1].split(/^\s+Suppressed: /m);
  const text = hideInSql(without(innermost, secrets))
    .trim()
    .replace(CLASS_NAMES, '')
    .replace(/[\s\p{Cc}]+/gu, ' ');
  const reason = text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text;
  return new ScoriaError('ENGINE', `Flink reports: ${reason}`);
}

/** The longest go first, since one may hold another. */
function without(text: string, secrets: Iterable<string>): string {
  const spellings = [...secrets].flatMap((secret) => [secret, secret.replaceAll("'", "''")]).filter(Boolean);
  return spellings.sort((a, b) => b.length - a.length).reduce((rest, each) => rest.replaceAll(each, HIDDEN), text);
}
