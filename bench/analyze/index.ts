// Times ANALYZE ... FOR ALL COLUMNS beside DuckDB's SUMMARIZE, and watches Node's heap meanwhile.
//
//     npm run bench:analyze [-- [--runs N] [--format parquet|csv|json] FOLDER...]
//
// A folder holds TPC-H's lineitem.parquet, or has subfolders that do. Without one, such rows are generated.
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { duckdb } from '../../src/engines/duckdb/index.ts';
import { literalGlob, quoteText } from '../../src/export/duckdb/text.ts';
import { TableEnvironment } from '../../src/index.ts';
import { median } from '../figures.ts';
import { generateLineItems } from './generate.ts';

const FILE = 'lineitem.parquet';
const GENERATED_ROWS = [600_000, 6_000_000];

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '3' }, format: { type: 'string', default: 'parquet' } },
});

const scratch = mkdtempSync(join(tmpdir(), 'scoria-bench-'));

function filesIn(folder: string): string[] {
  const places = [
    folder,
    ...readdirSync(folder)
      .sort()
      .map((name) => join(folder, name)),
  ];
  const files = places.map((place) => join(place, FILE)).filter((file) => existsSync(file));
  if (files.length === 0) throw new Error(`There is no ${FILE} in ${folder}`);
  return files;
}

interface Time {
  readonly wall: number;
  /** On all threads together. */
  readonly cpu: number;
}

async function secondsOf(work: () => Promise<unknown>): Promise<Time> {
  const [start, usage] = [performance.now(), process.cpuUsage()];
  await work();
  const { user, system } = process.cpuUsage(usage);
  return { wall: (performance.now() - start) / 1000, cpu: (user + system) / 1e6 };
}

const typical = (figures: readonly number[]): number => Number(median(figures).toFixed(2));

/** The same rows in another format, or else the file itself. */
async function inFormat(connection: DuckDBConnection, file: string, format: string): Promise<string> {
  if (format === 'parquet') return file;
  const copy = join(scratch, `lineitem.${format}`);
  await connection.run(`COPY (FROM read_parquet(${quoteText(literalGlob(file))})) TO ${quoteText(copy)}`);
  return copy;
}

async function measure(connection: DuckDBConnection, parquet: string): Promise<Record<string, number>> {
  const { format } = flags;
  const file = await inFormat(connection, parquet, format);
  const source = `FROM read_${format}(${quoteText(literalGlob(file))})`;
  const columns = (await connection.runAndReadAll(`DESCRIBE FROM read_parquet(${quoteText(literalGlob(parquet))})`))
    .getRows()
    .map(([name, type]) => `${name} ${type === 'VARCHAR' ? 'STRING' : type}`);
  const env = TableEnvironment.create({ mode: 'batch', engine: duckdb() });
  const options = `'connector' = 'filesystem', 'format' = ${quoteText(format)}, 'path' = ${quoteText(file)}`;
  await env.executeSql(`CREATE TABLE lineitem (${columns}) WITH (${options})`);
  const [ours, theirs]: Time[][] = [[], []];
  let heap = 0;
  const watchHeap = (): void => {
    heap = Math.max(heap, process.memoryUsage().heapUsed);
  };
  globalThis.gc?.();
  for (let run = 0; run < Number(flags.runs); run++) {
    ours.push(
      await secondsOf(() =>
        env.executeSql('ANALYZE TABLE lineitem COMPUTE STATISTICS FOR ALL COLUMNS', { onProgress: watchHeap }),
      ),
    );
    watchHeap();
    theirs.push(await secondsOf(() => connection.runAndReadAll(`SUMMARIZE ${source}`)));
  }
  const rows = env.planSql('SELECT * FROM lineitem').rowCount;
  await env.close();
  return {
    rows,
    'ANALYZE, s': typical(ours.map(({ wall }) => wall)),
    'SUMMARIZE, s': typical(theirs.map(({ wall }) => wall)),
    'CPU time ratio': typical(ours.map(({ cpu }, run) => cpu / theirs[run].cpu)),
    'peak heap, MB': Math.round(heap / 2 ** 20),
  };
}

try {
  const connection = await (await DuckDBInstance.create()).connect();
  const results: Record<string, Record<string, number>> = {};
  for (const file of positionals.flatMap(filesIn))
    results[basename(join(file, '..'))] = await measure(connection, file);
  for (const rows of positionals.length === 0 ? GENERATED_ROWS : []) {
    await generateLineItems(connection, rows, join(scratch, FILE));
    results[`generated ${rows}`] = await measure(connection, join(scratch, FILE));
  }
  console.log(`Medians of ${flags.runs} runs on ${cpus().length} cores of ${cpus()[0].model}`);
  console.table(results);
} finally {
  rmSync(scratch, { recursive: true });
}
