// What it costs to have Scoria at all: its start, its download, and its memory over time.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { median, millisecondsOf, rounded } from '../figures.ts';
import { coreSize } from './bundle.ts';
import { heapAfterRounds } from './heap.ts';

const STARTS = 31;
const CLI = fileURLToPath(new URL('../../dist/cli.cjs', import.meta.url));
const SCRIPT = `
  CREATE TABLE orders (id BIGINT, customer INT, total DOUBLE) WITH ('connector' = 'datagen');
  CREATE TABLE customers (id INT, name STRING) WITH ('connector' = 'datagen');
  EXPLAIN SELECT name, SUM(total) FROM orders JOIN customers ON customer = customers.id WHERE total > 5 GROUP BY name`;

const timeOf = (...args: string[]): Promise<number> => millisecondsOf(() => execFileSync(process.execPath, args));

const bare: number[] = [];
const whole: number[] = [];
for (let start = 0; start < STARTS; start++) {
  bare.push(await timeOf('-e', '0'));
  whole.push(await timeOf(CLI, '-e', SCRIPT));
}
const [node, scoria] = [median(bare), median(whole)];
console.log(
  `Start, median of ${STARTS}: scoria -e ${rounded(scoria)} ms, node -e 0 ${rounded(node)} ms, ratio ${rounded(scoria / node)}`,
);

const { minified, gzipped } = await coreSize();
console.log(`Core for a browser: ${rounded(minified)} KB minified, ${rounded(gzipped)} KB gzipped`);

const heap = await heapAfterRounds(10, 10_000);
console.log(
  `Heap after each 10,000 of 100,000 queries, MB: ${heap.map((megabytes) => megabytes.toFixed(1)).join(' ')}`,
);
