import type { Column } from '../rel/expr/expr.ts';
import type { MatchSpec, PatternStep } from '../rel/logical/index.ts';
import type { ExprPrinter } from './expressions.ts';
import { LogicalPrinter } from './printers.ts';
import type { Terms } from './tree.ts';

const quoted = (variable: string): string => `_UTF-16LE'${variable}'`;

function stepText({ variable, repeat }: PatternStep): string {
  if (!repeat) return quoted(variable);
  const { min, max, reluctant } = repeat;
  return `PATTERN_QUANTIFIER(${quoted(variable)}, ${min}, ${Number.isFinite(max) ? max : -1}, ${reluctant})`;
}

/** The terms of MATCH_RECOGNIZE after its partition and order. Definitions always refer to columns by position. */
export function matchTerms({ measures, skip, steps }: MatchSpec, input: readonly Column[], print: ExprPrinter): Terms {
  const byPosition = new LogicalPrinter(input, () => '');
  const definitions = steps.flatMap(({ variable, condition }) =>
    condition ? `${variable}=${byPosition.expr(condition)}` : [],
  );
  return {
    measures:
      measures.map(({ column, expr }) => `FINAL(${print.expr(expr)}) AS ${column.name}`).join(', ') || undefined,
    rowsPerMatch: 'ONE ROW PER MATCH',
    after: `SKIP ${skip.kind}${skip.variable ? ` ${quoted(skip.variable)}` : ''}`,
    pattern: steps.map(stepText).reduce((before, step) => `(${before}, ${step})`),
    define: `{${definitions.join(', ')}}`,
  };
}
