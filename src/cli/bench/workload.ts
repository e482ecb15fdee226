import { readdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { isPlannable } from '../../environment/statements/execute.ts';
import type { BuiltStatement, TableEnvironment } from '../../environment/table-environment.ts';
import { parseStatementAt, splitStatements } from '../../sql/parse.ts';
import type { Plannable } from '../../sql/syntax/index.ts';
import { fail, ScoriaError } from '../../support/error.ts';
import { type Source, type Span, textOf } from '../../support/source.ts';
import { readScript } from '../scripts.ts';
import type { Terminal } from '../terminal.ts';

const SCHEMA = 'schema.sql';

export interface Statement {
  /** Undefined for one that only prepares those after it, such as a SET or a CREATE VIEW. */
  readonly name?: string;
  readonly sql: string;
  readonly span: Span;
}

export interface Workload {
  readonly schema?: Source;
  /** The statements of each of the other files. */
  readonly files: readonly (readonly Statement[])[];
}

export interface Configuration {
  readonly name: string;
  apply(env: TableEnvironment): unknown;
}

const isScript = (name: string): boolean => /\.sql$/i.test(name);
const stemOf = (file: string): string => basename(file).replace(/\.sql$/i, '');

/** `others` are scripts that the command line has given another part to play. */
export async function readWorkload(folder: string, others: readonly string[], terminal: Terminal): Promise<Workload> {
  const taken = others.map((file) => resolve(file));
  const names = scriptsIn(folder).filter((name) => !taken.includes(resolve(folder, name)));
  const read = (name: string): Promise<Source> => readScript(join(folder, name), terminal);
  const files = await Promise.all(
    names.filter((name) => name !== SCHEMA).map(async (name) => statementsOf(await read(name), stemOf(name))),
  );
  if (!files.flat().some(({ name }) => name)) fail('USAGE', `there is no query in the .sql files of ${folder}`);
  return { schema: names.includes(SCHEMA) ? await read(SCHEMA) : undefined, files };
}

function scriptsIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter(isScript)
      .sort(new Intl.Collator('en', { numeric: true }).compare);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return fail(
      'IO',
      `cannot read ${folder}: ${code === 'ENOENT' || code === 'ENOTDIR' ? 'there is no such folder' : message}`,
    );
  }
}

function statementsOf(source: Source, stem: string): Statement[] {
  const spans = splitStatements(source);
  const measured = new Map(spans.filter(isMeasured).map((span, i) => [span, i]));
  return spans.map((span) => {
    const index = measured.get(span) ?? -1;
    return {
      name: index < 0 ? undefined : measured.size === 1 ? stem : `${stem}#${index + 1}`,
      sql: textOf(span),
      span,
    };
  });
}

/** One that does not parse counts, so that it is reported as a query that fails. */
function isMeasured(span: Span): boolean {
  try {
    return isPlannable(parseStatementAt(span));
  } catch (error) {
    if (error instanceof ScoriaError) return true;
    throw error;
  }
}

/** The statement at its place in its file, for errors to give the right line. */
export const inPlace = ({ span }: Statement): BuiltStatement => ({
  toStatement: () => parseStatementAt(span) as Plannable,
});

/** The default one comes first. */
export async function readConfigurations(given: readonly string[], terminal: Terminal): Promise<Configuration[]> {
  const all: Configuration[] = [{ name: 'default', apply() {} }];
  for (const text of given) {
    const next =
      isScript(text) && !text.includes('=') ? scripted(await readScript(text, terminal), stemOf(text)) : inline(text);
    if (all.some(({ name }) => name === next.name)) fail('USAGE', `two configurations are called '${next.name}'`);
    all.push(next);
  }
  return all;
}

const scripted = ({ text, name: file }: Source, name: string): Configuration => ({
  name,
  apply: (env) => env.executeScript(text, { file }),
});

function inline(text: string): Configuration {
  const [, name = text, settings = ''] = /^(?:([^:=]+):)?(.*)$/s.exec(text) ?? [];
  const pairs = settings.split(';').map((setting) => {
    const match = /^\s*([^=]+?)\s*=(.*)$/s.exec(setting);
    return match ? [match[1], match[2]] : fail('USAGE', `--config takes FILE.sql or [NAME:]KEY=VALUE, not '${text}'`);
  });
  return { name, apply: (env) => env.extend({ options: Object.fromEntries(pairs) }) };
}
