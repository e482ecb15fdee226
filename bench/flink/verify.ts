// Holds Scoria to a real Flink.
// Usage: npm run verify:flink -- [--gateway URL] [--only client|workload|streaming|files]... [FOLDER=DATA]...
import { parseArgs } from 'node:util';
import { forEachWorkload } from '../workload/index.ts';
import { withGateway } from './gateway.ts';
import { verifyClient } from './verify-client.ts';
import { verifyFiles } from './verify-files.ts';
import { verifyStreaming } from './verify-streaming.ts';
import { verifyWorkload } from './verify-workload.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { gateway: { type: 'string' }, only: { type: 'string', multiple: true } },
});

const PARTS: Record<string, (gateway: string) => Promise<void>> = {
  client: verifyClient,
  workload: (gateway) => forEachWorkload(positionals, (workload) => verifyWorkload(gateway, workload)),
  streaming: verifyStreaming,
  files: verifyFiles,
};

const parts = flags.only ?? Object.keys(PARTS);
const unknown = parts.find((name) => !PARTS[name]);
if (unknown) throw new Error(`There is no part '${unknown}': choose from ${Object.keys(PARTS).join(', ')}`);

await withGateway(flags.gateway, async (gateway) => {
  for (const part of parts) await PARTS[part](gateway);
});
