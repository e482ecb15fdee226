import { parseArgs } from 'node:util';
import { fail } from '../support/error.ts';
import { didYouMean } from '../support/suggest.ts';
import { BENCH_FLAGS, BENCH_HELP, type BenchArguments, benchArguments, refuseBenchFlags } from './bench/arguments.ts';
import { ENGINE_FLAGS, ENGINE_HELP, type GatewayArguments, gatewayArguments } from './engine-arguments.ts';
import { type PictureArguments, pictureArguments } from './picture-arguments.ts';

export const HELP = `Plans Apache Flink SQL without a JVM.

Usage:
  scoria [options] FILE          run a script
  scoria [options] -             run the script on standard input
  scoria [options] -e SQL        run the statements given
  scoria [options]               on a terminal, open a SQL prompt
  scoria check [options] FILE... plan every statement, run none, and report all errors and advice
  scoria bench [options] FOLDER  measure the queries in a folder's .sql files, after its schema.sql
  scoria playground [--port N]   serve a page that plans SQL as you type; with --out DIR, write it there

Options:
  -e, --execute SQL        statements to run, separated by semicolons
  -f, --file FILE          the same as FILE alone, as in Flink's SQL client
  -i, --init FILE          a script to run first, without printing its results; may be repeated
      --mode MODE          batch or streaming (the default)
      --catalog DIR        keep tables, views and statistics in a folder, from run to run
      --import-stats FILE  take statistics from a JSON file, after the -i scripts
      --export-stats FILE  write all statistics to a JSON file, at the end
      --json               print JSON in place of text
      --html FILE          draw the plan of each EXPLAIN in one self-contained page
      --mermaid FILE       the same plans as a Mermaid flowchart
      --dot FILE           the same plans for Graphviz
  -h, --help               print this help
  -v, --version            print the version

${ENGINE_HELP}
${BENCH_HELP}
Exit status: 0 on success, 1 when a statement fails or check finds an error or a warning, 2 on wrong usage.
`;

const FLAGS = {
  execute: { type: 'string', short: 'e' },
  file: { type: 'string', short: 'f', multiple: true },
  init: { type: 'string', short: 'i', multiple: true },
  mode: { type: 'string' },
  catalog: { type: 'string' },
  'import-stats': { type: 'string' },
  'export-stats': { type: 'string' },
  json: { type: 'boolean' },
  html: { type: 'string' },
  mermaid: { type: 'string' },
  dot: { type: 'string' },
  port: { type: 'string' },
  out: { type: 'string' },
  ...ENGINE_FLAGS,
  ...BENCH_FLAGS,
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

/** The values given for each option, by its long name. */
export type Flags = ReadonlyMap<string, readonly string[]>;

export interface Arguments extends PictureArguments {
  readonly command: 'run' | 'check' | 'bench' | 'playground' | 'help' | 'version';
  /** '-' is standard input. */
  readonly files: readonly string[];
  readonly sql?: string;
  readonly initFiles: readonly string[];
  readonly mode?: 'batch' | 'streaming';
  readonly catalog?: string;
  readonly importStats?: string;
  readonly exportStats?: string;
  readonly json: boolean;
  /** With --engine flink. */
  readonly gateway?: GatewayArguments;
  readonly bench?: BenchArguments;
}

export function parseArguments(args: readonly string[]): Arguments {
  const { words, flags } = readFlags(args);
  const check = words[0] === 'check';
  const files = [...(check ? words.slice(1) : words), ...(flags.get('file') ?? [])];
  const [sql] = flags.get('execute') ?? [];
  const initFiles = flags.get('init') ?? [];
  const [catalog, importStats, exportStats] = ['catalog', 'import-stats', 'export-stats'].map(
    (name) => flags.get(name)?.[0],
  );
  const common = {
    catalog,
    importStats,
    exportStats,
    files,
    sql,
    initFiles,
    mode: modeOf(flags.get('mode')?.[0]),
    json: flags.has('json'),
    pictures: [],
    gateway: gatewayArguments(flags),
  };
  if (flags.has('help') || words[0] === 'help') return { ...common, command: 'help' };
  if (flags.has('version')) return { ...common, command: 'version' };
  if (words[0] === 'bench') return { ...common, command: 'bench', bench: benchArguments(words.slice(1), flags) };
  refuseBenchFlags(flags);
  if (words[0] === 'playground')
    return { ...common, ...pictureArguments('playground', words.slice(1), flags), command: 'playground' };
  if (sql !== undefined && files.length > 0)
    fail('USAGE', 'give either -e or a file, not both', undefined, 'run a file first with -i');
  if (check && exportStats !== undefined) fail('USAGE', 'check collects no statistics to export');
  if (check && sql === undefined && files.length === 0) fail('USAGE', 'check needs at least one file');
  if (!check && files.length > 1) {
    fail(
      'USAGE',
      'only one script can be run',
      undefined,
      didYouMean(files[0], ['check', 'bench']) ?? 'run the others first with -i',
    );
  }
  const command = check ? 'check' : 'run';
  return { ...common, ...pictureArguments(command, [...files, ...initFiles], flags), command };
}

/** Node's strict mode would refuse `-e '-- a comment'`, and has no suggestions to offer. */
function readFlags(args: readonly string[]): { words: string[]; flags: Flags } {
  const { tokens, positionals } = parseArgs({ args: [...args], options: FLAGS, strict: false, tokens: true });
  const flags = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value } = token;
    const known = Object.keys(FLAGS).map((flag) => `--${flag}`);
    if (!Object.hasOwn(FLAGS, name))
      fail('USAGE', `there is no option ${rawName}`, undefined, didYouMean(rawName, known));
    const flag = FLAGS[name as keyof typeof FLAGS];
    if (flag.type === 'string' && value === undefined) fail('USAGE', `${rawName} needs a value`);
    if (flag.type === 'boolean' && value !== undefined) fail('USAGE', `${rawName} takes no value`);
    if (flag.type === 'string' && flags.has(name) && !('multiple' in flag)) fail('USAGE', `${rawName} is given twice`);
    flags.set(name, [...(flags.get(name) ?? []), value ?? '']);
  }
  return { words: positionals, flags };
}

function modeOf(text: string | undefined): Arguments['mode'] {
  const mode = text?.toLowerCase();
  if (mode === undefined || mode === 'batch' || mode === 'streaming') return mode;
  return fail('USAGE', `--mode takes batch or streaming, not '${text}'`);
}
