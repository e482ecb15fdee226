import { fail } from '../support/error.ts';
import type { Flags } from './arguments.ts';

export const ENGINE_HELP = `Options for running on Flink:
      --engine NAME        duckdb (the default) or flink
      --gateway URL        the REST endpoint of Flink's SQL Gateway
      --gateway-init FILE  statements that prepare each session there, such as CREATE CATALOG
      --gateway-timeout N  cancel a statement there after N seconds
      --import-tables C.D  first declare the tables of database D in the cluster's catalog C; may be repeated
`;

const GATEWAY_FLAGS = {
  gateway: { type: 'string' },
  'gateway-init': { type: 'string' },
  'gateway-timeout': { type: 'string' },
  'import-tables': { type: 'string', multiple: true },
} as const;

export const ENGINE_FLAGS = { engine: { type: 'string' }, ...GATEWAY_FLAGS } as const;

export interface GatewayArguments {
  readonly url: string;
  readonly initFile?: string;
  /** In milliseconds. */
  readonly timeout?: number;
  readonly imports: readonly { readonly catalog: string; readonly database: string }[];
}

/** Undefined unless the engine is Flink. */
export function gatewayArguments(flags: Flags): GatewayArguments | undefined {
  const [engine = 'duckdb', url, initFile, seconds] = ['engine', 'gateway', 'gateway-init', 'gateway-timeout'].map(
    (name) => flags.get(name)?.[0],
  );
  if (engine.toLowerCase() === 'duckdb') {
    const stray = Object.keys(GATEWAY_FLAGS).find((name) => flags.has(name));
    return stray === undefined ? undefined : fail('USAGE', `--${stray} needs --engine flink`);
  }
  if (engine.toLowerCase() !== 'flink') fail('USAGE', `--engine takes duckdb or flink, not '${engine}'`);
  if (url === undefined) fail('USAGE', '--engine flink needs --gateway URL');
  if (seconds !== undefined && !(Number(seconds) > 0))
    fail('USAGE', `--gateway-timeout takes a number of seconds, not '${seconds}'`);
  const imports = (flags.get('import-tables') ?? []).map((name) => {
    const [, catalog, database] =
      /^([^.]+)\.(.+)$/.exec(name) ?? fail('USAGE', `--import-tables takes CATALOG.DATABASE, not '${name}'`);
    return { catalog, database };
  });
  return { url, initFile, timeout: seconds === undefined ? undefined : 1000 * Number(seconds), imports };
}
