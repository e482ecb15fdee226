// Writes docs/functions.md. Usage: node --import tsx scripts/docs/functions.ts
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { ALIASES, MISSING_FUNCTIONS, TOPICS } from '../../src/rel/functions/built-in.ts';
import { isAggregateFunction, isScalarFunction, type SqlFunction } from '../../src/rel/functions/function.ts';

const code = (text: string): string => `\`${text}\``;

const INTRODUCTION = `# Functions

Scoria's built-in functions take the arguments, and give the types and values, of Flink's functions of the same names.
[Types](types.md) has the rules that they share; [Your own functions](user-functions.md) shows
how to add more. Names ignore case. In a form, \`[x]\` may be left out and \`x...\` may be repeated.

The last column is what the optimizer may assume. A **strict** function is NULL exactly when an argument is. A
**per-query** function is fixed for a batch query, and changes from row to row in a stream. A **per-row** function is
never moved, copied or folded.

\`TYPEOF(value, [in full])\` and \`CURRENT_DATABASE()\` become literals when a statement is planned. \`ARRAY_AGG\` takes an
\`ORDER BY\`; it, \`LAG\` and \`LEAD\` take \`IGNORE NULLS\`.

Other spellings: ${Object.entries(ALIASES)
  .map(([alias, fn]) => `${code(alias)} for ${code(fn.name)}`)
  .join(', ')}.
These functions of Flink's are not supported: ${MISSING_FUNCTIONS.map(code).join(', ')}.

This page is generated from \`src/rel/functions\` by \`scripts/docs/functions.ts\`.
`;

const NULLS = { strict: 'strict', propagating: 'NULL for a NULL argument, and for some others', never: 'never NULL' };

function propertiesOf(fn: SqlFunction): (string | false | undefined)[] {
  if (isScalarFunction(fn)) {
    return [typeof fn.nulls === 'string' && NULLS[fn.nulls], fn.determinism !== 'deterministic' && fn.determinism];
  }
  const neverNull = fn.nullResult === 'never' && NULLS.never;
  if (!isAggregateFunction(fn)) return [neverNull];
  return [
    neverNull,
    fn.ignoresNulls && 'skips NULLs',
    fn.ignoresDuplicates && 'ignores duplicates',
    fn.orderSensitive && 'depends on row order',
    fn.accumulators && 'can run in two phases',
  ];
}

function rowOf(fn: SqlFunction): string {
  const forms = fn.signature.split('\n').map(code).join('<br>').replaceAll('|', '\\|');
  return `| ${forms} | ${propertiesOf(fn).filter(Boolean).join('; ')} |\n`;
}

export function functionsPage(): string {
  const sections = Object.entries(TOPICS).map(
    ([topic, functions]) => `\n## ${topic}\n\n| forms | properties |\n|---|---|\n${functions.map(rowOf).join('')}`,
  );
  return INTRODUCTION + sections.join('');
}

export const FUNCTIONS_PAGE = new URL('../../docs/functions.md', import.meta.url);

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(FUNCTIONS_PAGE, functionsPage());
