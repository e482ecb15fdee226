// The statements that the fuzzer starts from: those of the text fixtures, or of a workload's folder.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { TableEnvironment } from '../../src/index.ts';
import { splitStatements } from '../../src/sql/parse.ts';
import { textOf } from '../../src/support/source.ts';
import { readFixture } from '../helpers/fixture-file.ts';

interface Seed {
  readonly sql: string;
  /** Has what the statement refers to. */
  readonly env: TableEnvironment;
}

/** Seeds that share their tables, so that a part of one makes sense in another. */
export interface Group {
  readonly name: string;
  readonly seeds: readonly Seed[];
}

const TESTS = fileURLToPath(new URL('..', import.meta.url));

const statementsOf = (text: string) => splitStatements({ text }).map(textOf);

function groupOf(name: string, setup: string, cases: readonly string[]): Group {
  const base = TableEnvironment.create({ mode: /stream|changelog|advice/.test(name) ? 'streaming' : 'batch' });
  base.checkScript(setup);
  const seeds = cases.flatMap((script) => {
    const env = base.fork();
    return statementsOf(script).map((sql) => {
      const seed = { sql: sql.replace(/^EXPLAIN\s+(?:[A-Z]+_[A-Z_]+,?\s+)*(?!ANALYZE)/, ''), env: env.fork() };
      if (/^(CREATE|SET|USE|ALTER|DROP)\b/i.test(sql)) env.checkScript(sql);
      return seed;
    });
  });
  return { name, seeds };
}

export function fixtureGroups(): Group[] {
  const files = readdirSync(TESTS, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.txt'));
  return files.sort().flatMap((name) => {
    const { setup, cases } = readFixture(join(TESTS, name));
    const scripts = cases.map(({ sql }) => sql);
    return scripts.length > 0 ? groupOf(name, setup, scripts) : [];
  });
}

/** A folder with schema.sql, and cases.sql in which each case starts at `-- case: NAME MODE`. */
export function workloadGroup(folder: string): Group {
  const read = (file: string) => readFileSync(join(folder, file), 'utf8');
  const cases = read('cases.sql')
    .split(/^-- case: \S+ +/m)
    .slice(1);
  const withMode = (text: string) => text.replace(/^(\w+).*/, "SET 'execution.runtime-mode' = '$1';");
  const { seeds } = groupOf(folder, read('schema.sql'), cases.map(withMode));
  return { name: folder, seeds: seeds.filter(({ sql }) => !sql.startsWith('SET')) };
}
