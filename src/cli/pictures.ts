import { basename } from 'node:path';
import type { Plan } from '../environment/plan.ts';
import { fail } from '../support/error.ts';
import { writeDot } from '../viewer/dot.ts';
import { writeHtml } from '../viewer/html.ts';
import { writeMermaid } from '../viewer/mermaid.ts';
import type { PictureFile } from './picture-arguments.ts';
import { replaceFile } from './replace-file.ts';
import type { Terminal } from './terminal.ts';

/** `--html`, `--mermaid` and `--dot`: each file gets the plans of all the EXPLAIN statements that have run. */
export async function writePictures(
  plans: readonly Plan[],
  files: readonly PictureFile[],
  script: string | undefined,
  { stdout }: Terminal,
): Promise<void> {
  if (plans.length === 0)
    fail('USAGE', `--${files[0].format} has no plan to draw`, undefined, 'put EXPLAIN before a query or an INSERT');
  const title = script === undefined || script === '-' ? 'Plan' : basename(script);
  for (const { format, file } of files) {
    const text =
      format === 'html'
        ? writeHtml(plans, title, await import('#viewer-page'))
        : (format === 'dot' ? writeDot : writeMermaid)(plans);
    if (file === '-') stdout.write(text);
    else replaceFile(file, text);
  }
}
