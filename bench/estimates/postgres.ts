import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { chownSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../free-port.ts';
import { fileOf, nameOf, standardDdl, standardSql, type Workload } from './workload.ts';

const INSTALLS = '/usr/lib/postgresql';

/** PostgreSQL refuses to run as root, so root runs it as the user that Debian's package makes. */
function serverUser(): { uid?: number; gid?: number } {
  const idOf = (flag: string): number => Number(execFileSync('id', [flag, 'postgres']));
  return process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : {};
}

/** PostgreSQL's estimates after ANALYZE, from a server of its own on loopback that lives only for this call. */
export async function postgresEstimates({ tables, folder, queries }: Workload): Promise<number[]> {
  if (!existsSync(INSTALLS)) throw new Error("--postgres needs Debian's postgresql package");
  const bin = join(INSTALLS, String(Math.max(...readdirSync(INSTALLS).map(Number))), 'bin');
  const [home, port, user, password] = [
    mkdtempSync(join(tmpdir(), 'scoria-postgres-')),
    await freePort(),
    serverUser(),
    randomUUID(),
  ];
  const asServer = (tool: string, ...args: string[]): unknown =>
    execFileSync(join(bin, tool), ['-D', 'data', ...args], {
      ...user,
      cwd: home,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  const psql = (args: readonly string[], input: string | Buffer): string =>
    execFileSync(
      join(bin, 'psql'),
      ['-h', '127.0.0.1', '-p', String(port), '-U', 'postgres', '-XqAt', '-v', 'ON_ERROR_STOP=1', ...args],
      {
        input,
        encoding: 'utf8',
        env: { PGPASSWORD: password },
        maxBuffer: 2 ** 28,
      },
    );
  try {
    if (user.uid && user.gid) chownSync(home, user.uid, user.gid);
    writeFileSync(join(home, 'password'), password);
    asServer('initdb', '-U', 'postgres', '-A', 'scram-sha-256', '--pwfile', 'password', '--no-sync');
    asServer(
      'pg_ctl',
      '-w',
      '-l',
      'log',
      '-o',
      `-h 127.0.0.1 -p ${port} -k '' -c max_parallel_workers_per_gather=0`,
      'start',
    );
    for (const table of tables) {
      psql(
        ['-c', standardDdl(table), '-c', `COPY ${nameOf(table)} FROM STDIN CSV HEADER`],
        readFileSync(fileOf(table, folder)),
      );
    }
    const plans = psql(
      ['-0'],
      `ANALYZE;\n${queries.map((query) => `EXPLAIN (FORMAT JSON) ${standardSql(query)};`).join('\n')}`,
    );
    return plans
      .split('\0')
      .filter(Boolean)
      .map((plan) => JSON.parse(plan)[0].Plan['Plan Rows']);
  } finally {
    if (existsSync(join(home, 'data', 'postmaster.pid'))) asServer('pg_ctl', '-m', 'immediate', 'stop');
    rmSync(home, { recursive: true });
  }
}
