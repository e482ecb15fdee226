// Writes docs/options.md. Usage: node --import tsx scripts/docs/options.ts
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { KNOWN_OPTIONS } from '../../src/options/known.ts';
import type { Option } from '../../src/options/option.ts';

const INTRODUCTION = `# Options

\`\`\`sql
SET 'execution.runtime-mode' = 'batch';
SET;                                -- lists what has been set
RESET 'execution.runtime-mode';     -- RESET alone resets them all
\`\`\`

RESET goes back to what the environment was created with. The values of the options below are checked when they are set.
Flink's other options are accepted and kept, and change no plan. A key that is nearly a known one is refused with a
suggestion, and so is any unknown key that starts with \`scoria.\`.

This page is generated from \`src/options\` by \`scripts/docs/options.ts\`.
`;

function table(options: readonly Option<unknown>[]): string {
  const rows = options.map(({ key, type, defaultText, description }) => [
    `\`${key}\``,
    defaultText === '' ? 'none' : `\`${defaultText}\``,
    type.expected,
    description,
  ]);
  const lines = [['key', 'default', 'takes', 'meaning'], ['---', '---', '---', '---'], ...rows];
  return lines.map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |\n`).join('');
}

export function optionsPage(): string {
  const sorted = KNOWN_OPTIONS.toSorted((a, b) => (a.key < b.key ? -1 : 1));
  const flinks = sorted.filter(({ key }) => !key.startsWith('scoria.'));
  const own = sorted.filter(({ key }) => key.startsWith('scoria.'));
  return `${INTRODUCTION}\n## Options shared with Flink\n\n${table(flinks)}\n## Scoria's own\n\n${table(own)}`;
}

export const OPTIONS_PAGE = new URL('../../docs/options.md', import.meta.url);

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(OPTIONS_PAGE, optionsPage());
