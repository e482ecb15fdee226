import { showControls } from '../environment/grid.ts';
import { BAD_ESTIMATE, estimateError } from '../viewer/figures.ts';
import type { Paint } from './terminal.ts';

const OPERATOR =
  /^([ :+-]*)([A-Z]\w+)(\(.*?)?(: rowcount = \S+(?:, actual rows = \d+)?(?:, cumulative cost = \{[^{]*\})?)?$/;

/** The text of EXPLAIN for a terminal, to which a name or a literal must give no orders. */
export function paintPlan(text: string, paint: Paint): string {
  return text
    .split('\n')
    .map((line) => paintLine(showControls(line), paint))
    .join('\n');
}

function paintLine(line: string, paint: Paint): string {
  if (/^== .* ==$/.test(line)) return paint('bold', line);
  const operator = OPERATOR.exec(line);
  if (!operator)
    return line.replace(/^advice\[\d+\]: \[(\w+)\]/, (label, kind) =>
      paint(kind === 'WARNING' ? 'red' : 'yellow', label),
    );
  const [, branches, name, terms = '', figures] = operator;
  const marked = terms
    .replace(/(?<=^\()advice=\[[\d, ]+\]/, (mark) => paint('yellow', mark))
    .replace(/changelogMode=\[(I|NONE|[A-Z,]+)\](?=\)$|, upsertKeys)/, (term, mode) =>
      paint(mode === 'I' || mode === 'NONE' ? 'green' : 'magenta', term),
    );
  return (
    (branches && paint('dim', branches)) + paint('cyan', name) + marked + (figures ? paintFigures(figures, paint) : '')
  );
}

function paintFigures(figures: string, paint: Paint): string {
  const counted = /^(: rowcount = (\S+), )(actual rows = (\d+))(.*)$/.exec(figures);
  if (!counted) return paint('dim', figures);
  const [, estimate, rows, actual, actualRows, cost] = counted;
  const isOff = estimateError({ rows: Number(rows), actualRows: Number(actualRows) }) >= BAD_ESTIMATE;
  return paint('dim', estimate) + paint(isOff ? 'red' : 'bold', actual) + (cost && paint('dim', cost));
}
