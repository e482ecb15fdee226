// Writes docs/rules.md: names from the programs, text from the comment above each rule.
// Usage: node --import tsx scripts/docs/rules.ts
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { BATCH_PROGRAM } from '../../src/rules/batch/program.ts';
import { STREAMING_PROGRAM } from '../../src/rules/streaming/program.ts';
import type { Program } from '../../src/search/program.ts';
import { groupBy } from '../../src/support/lists.ts';
import { rulesOf } from '../../src/verify/check-program.ts';

const PROGRAMS: Record<string, Program> = { batch: BATCH_PROGRAM, streaming: STREAMING_PROGRAM };

const INTRODUCTION = `# Rules

These rules rewrite logical plans. Each is checked on random plans and tables, as [Writing rules](writing-rules.md) describes.
A rule marked *by cost* adds an alternative for the search to cost; the others always apply. Any but the *required* can be switched off:

\`\`\`sql
SET 'scoria.optimizer.disabled-rules' = 'PushFilterIntoSource, PrunePartitions';
\`\`\`

This page is generated from the comments in \`src/rules\` by \`scripts/docs/rules.ts\`.
`;

const RULES_FOLDER = new URL('../../src/rules/', import.meta.url);

/** A doc comment, then a constant made by calls whose first argument is the rule's name. */
const DOCUMENTED = /\/\*\*((?:(?!\*\/)[\s\S])*)\*\/\s*(?:export )?const \w+(?:: \w+)? =\s*(?:\w+\(\s*)+'(\w+)'/g;

interface Comment {
  /** The folder of src/rules that it is in. */
  readonly topic: string;
  readonly text: string;
}

function readComments(): Map<string, Comment> {
  const files = readdirSync(RULES_FOLDER, { recursive: true, encoding: 'utf8' }).map((file) =>
    file.replaceAll('\\', '/'),
  );
  const comments = new Map<string, Comment>();
  for (const file of files.filter((name) => name.endsWith('.ts'))) {
    for (const [, comment, name] of readFileSync(new URL(file, RULES_FOLDER), 'utf8').matchAll(DOCUMENTED)) {
      comments.set(name, { topic: file.split(/[/.]/)[0], text: comment.replace(/\s*\n\s*\*? ?/g, ' ').trim() });
    }
  }
  return comments;
}

/** Comments are plain text with `code` in it, so outside that nothing may read as Markdown or HTML. */
const escaped = (text: string): string =>
  text.replace(/`[^`]*`|[*<[]|(?<!\w)_/g, (found) => (found.length > 1 ? found : `\\${found}`)).replaceAll('|', '\\|');

function marksOf(name: string, isRequired?: boolean): string {
  const modes = Object.keys(PROGRAMS).filter((mode) => rulesOf(PROGRAMS[mode]).some((rule) => rule.name === name));
  const isByCost = Object.values(PROGRAMS).some(({ explorations }) => explorations.some((rule) => rule.name === name));
  const marks = [
    modes.length < Object.keys(PROGRAMS).length && `${modes.join(', ')} only`,
    isByCost && 'by cost',
    isRequired && 'required',
  ];
  return marks.flatMap((mark) => (mark ? `<br>*${mark}*` : [])).join('');
}

/** Throws if a rule has no comment. */
export function rulesPage(): string {
  const comments = readComments();
  const rules = new Map(
    Object.values(PROGRAMS)
      .flatMap(rulesOf)
      .map((rule) => [rule.name, rule]),
  );
  const rows = [...rules].map(([name, { isRequired }]) => {
    const comment = comments.get(name);
    if (!comment) throw new Error(`${name} has no doc comment above its definition in src/rules`);
    return { topic: comment.topic, line: `| \`${name}\`${marksOf(name, isRequired)} | ${escaped(comment.text)} |\n` };
  });
  const sections = [...groupBy(rows, ({ topic }) => topic)].map(([topic, lines]) => {
    const heading = topic[0].toUpperCase() + topic.slice(1);
    return `\n## ${heading}\n\n| rule | what it does, and why that is sound |\n| --- | --- |\n${lines.map(({ line }) => line).join('')}`;
  });
  return INTRODUCTION + sections.join('');
}

export const RULES_PAGE = new URL('../../docs/rules.md', import.meta.url);

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(RULES_PAGE, rulesPage());
