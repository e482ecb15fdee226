// Flink as a peer of the planning benchmark.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Peer } from '../planning/peers.ts';
import { javaArguments } from './java.ts';

const PROGRAM = fileURLToPath(new URL('Planning.java', import.meta.url));

export const timeFlink: Peer = async ({ schema, cases }) => {
  const input = JSON.stringify(
    cases.map(({ name, mode, setup, sql }) => ({ name, mode, setup: [...schema, ...setup], sql })),
  );
  const output = execFileSync('java', [...javaArguments(), PROGRAM], {
    input,
    encoding: 'utf8',
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  return new Map(Object.entries(JSON.parse(output.slice(output.lastIndexOf('{')))));
};
