import { resolve } from 'node:path';
import { fail } from '../support/error.ts';
import type { Flags } from './arguments.ts';

const FORMATS = ['html', 'mermaid', 'dot'] as const;

export interface PictureFile {
  readonly format: (typeof FORMATS)[number];
  /** '-' is standard output, where the picture then takes the place of the results. */
  readonly file: string;
}

export interface PictureArguments {
  readonly pictures: readonly PictureFile[];
  /** Of the playground: where to serve it, or the folder to write it to. */
  readonly port?: number;
  readonly out?: string;
}

/** `scripts` are the files that the command reads. */
export function pictureArguments(command: string, scripts: readonly string[], flags: Flags): PictureArguments {
  const pictures = FORMATS.flatMap((format) => (flags.get(format) ?? []).map((file) => ({ format, file })));
  const [port, out] = ['port', 'out'].map((name) => flags.get(name)?.[0]);
  for (const { format, file } of pictures) {
    if (command !== 'run') fail('USAGE', `${command} takes no --${format}`);
    // In `scoria --html job.sql`, the name of the page has been forgotten.
    if (file !== '-' && (/\.sql$/i.test(file) || scripts.some((script) => resolve(script) === resolve(file)))) {
      fail(
        'USAGE',
        `--${format} would write over the script ${file}`,
        undefined,
        `name the picture first: --${format} FILE ${file}`,
      );
    }
  }
  if (new Set(pictures.map(({ file }) => resolve(file))).size < pictures.length)
    fail('USAGE', 'each picture needs a file of its own');
  if (command !== 'playground') {
    if (port !== undefined || out !== undefined) fail('USAGE', '--port and --out are options of scoria playground');
    return { pictures };
  }
  if (scripts.length > 0 || [...flags.keys()].some((name) => name !== 'port' && name !== 'out') || flags.size > 1) {
    fail('USAGE', 'playground takes either --port or --out, and nothing else');
  }
  if (port !== undefined && !(/^\d+$/.test(port) && Number(port) < 2 ** 16))
    fail('USAGE', `--port takes a number from 0 to 65535, not '${port}'`);
  return { pictures, port: port === undefined ? undefined : Number(port), out };
}
