import { flink } from '../engines/flink/index.ts';
import type { Engine } from '../environment/engine.ts';
import type { TableEnvironment } from '../environment/table-environment.ts';
import type { GatewayArguments } from './engine-arguments.ts';
import { readScript } from './scripts.ts';
import type { Terminal } from './terminal.ts';
import { Watch } from './watch.ts';

interface Connection {
  readonly engine: Engine;
  /** Does what --import-tables asks for. */
  importInto(env: TableEnvironment): Promise<void>;
}

export async function connect(
  { url, initFile, timeout, imports }: GatewayArguments,
  terminal: Terminal,
): Promise<Connection> {
  const init = initFile === undefined ? undefined : (await readScript(initFile, terminal)).text;
  const engine = flink({ gateway: url, init, timeout });
  async function importInto(env: TableEnvironment): Promise<void> {
    for (const source of imports) {
      const watch = new Watch(terminal);
      const { signal, onProgress } = watch;
      const tables = await engine.importTables(env, { ...source, signal, onProgress }).finally(() => watch.rest());
      for (const { name, skipped } of tables)
        if (skipped) terminal.stderr.write(`scoria: ${name} is not imported: ${skipped}\n`);
    }
  }
  return { engine, importInto };
}
