// A real SQL Gateway on the loopback interface. It runs each job in a small cluster inside its own process.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { freePort } from '../free-port.ts';
import { javaArguments } from './java.ts';

const HOST = '127.0.0.1';
const START_MILLIS = 120_000;

const configuration = (port: number, scratch: string): Record<string, string | number> => ({
  'execution.target': 'local',
  'sql-gateway.endpoint.rest.address': HOST,
  'sql-gateway.endpoint.rest.bind-address': HOST,
  'sql-gateway.endpoint.rest.port': port,
  'sql-gateway.endpoint.rest.bind-port': port,
  'rest.address': HOST,
  'rest.bind-address': HOST,
  'rest.bind-port': 0,
  'jobmanager.bind-host': HOST,
  'taskmanager.bind-host': HOST,
  'taskmanager.host': HOST,
  'io.tmp.dirs': scratch,
  'parallelism.default': availableParallelism(),
  'taskmanager.numberOfTaskSlots': availableParallelism(),
  'taskmanager.memory.managed.size': '2g',
  'taskmanager.memory.network.min': '256m',
  'taskmanager.memory.network.max': '256m',
});

/** Hands `use` the gateway that was given, or else one that lives for as long as it takes. */
export async function withGateway(given: string | undefined, use: (url: string) => Promise<void>): Promise<void> {
  if (given !== undefined) return use(given);
  const options = javaArguments();
  const [port, scratch] = [await freePort(), mkdtempSync(join(tmpdir(), 'scoria-flink-'))];
  const lines = Object.entries(configuration(port, scratch)).map(([key, value]) => `${key}: ${value}\n`);
  writeFileSync(join(scratch, 'config.yaml'), lines.join(''));
  const java = spawn('java', [...options, `-Djava.io.tmpdir=${scratch}`, 'org.apache.flink.table.gateway.SqlGateway'], {
    env: { ...process.env, FLINK_CONF_DIR: scratch },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const ended = once(java, 'close');
  const interrupt = (): never => process.exit(130);
  const stop = (): void => {
    java.kill('SIGKILL');
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  };
  process.once('exit', stop).once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    const url = `http://${HOST}:${port}`;
    const deadline = Date.now() + START_MILLIS;
    while (!(await fetch(`${url}/v1/info`).catch(() => undefined))?.ok) {
      if (java.exitCode !== null || Date.now() > deadline) throw new Error('The gateway did not start');
      await Promise.race([setTimeout(250), ended]);
    }
    await use(url);
  } finally {
    process.off('exit', stop).off('SIGINT', interrupt).off('SIGTERM', interrupt);
    stop();
  }
}
