import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { suite } from 'uvu';
import { duckdb } from '../../src/engines/duckdb/index.ts';
import { TableEnvironment } from '../../src/index.ts';
import { quoteText } from '../../src/support/text.ts';

/** A suite whose tests share one DuckDB and a scratch folder. */
export function fileSuite(name: string) {
  const test = suite(name);
  const root = TableEnvironment.create({ mode: 'batch', engine: duckdb() });
  let scratch: string | undefined;
  test.after(async () => {
    await root.close();
    if (scratch) rmSync(scratch, { recursive: true });
  });

  /** A new environment, and a new folder that holds some files. */
  function project(files: Record<string, string | Uint8Array> = {}) {
    scratch ??= mkdtempSync(join(tmpdir(), 'scoria-files-'));
    const folder = mkdtempSync(join(scratch, 'p'));
    const env = root.fork();
    const write = (path: string, content: string | Uint8Array) => {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), content);
    };
    for (const [path, content] of Object.entries(files)) write(path, content);
    return {
      env,
      folder,
      write,
      /** `declaration` is what stands between CREATE TABLE and WITH. */
      create(declaration: string, path: string, format: string, options: Record<string, string> = {}) {
        const all = Object.entries({ connector: 'filesystem', path: join(folder, path), format, ...options });
        return env.executeSql(
          `CREATE TABLE ${declaration} WITH (${all.map((pair) => pair.map(quoteText).join(' = '))})`,
        );
      },
      rows: async (script: string) => (await env.executeScript(script)).at(-1).rows,
      listing: () =>
        readdirSync(folder, { recursive: true })
          .map((path) => String(path).replaceAll('\\', '/'))
          .sort(),
    };
  }
  return { test, project };
}

/** Does some work as on a machine in another time zone. */
export async function inMachineZone<T>(zone: string, work: () => Promise<T>): Promise<T> {
  const { TZ } = process.env;
  process.env.TZ = zone;
  try {
    return await work();
  } finally {
    if (TZ === undefined) delete process.env.TZ;
    else process.env.TZ = TZ;
  }
}
