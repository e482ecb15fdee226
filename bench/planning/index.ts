// Times text to physical plan, beside DuckDB and any other peer asked for.
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { geometricMean, rounded } from '../figures.ts';
import { forEachWorkload } from '../workload/index.ts';
import { chartOf, type Strip } from './chart.ts';
import { PEERS, type Timings, timeBesideDuckDB } from './peers.ts';
import { timeStages } from './stages.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    peer: { type: 'string', multiple: true, default: [] },
    chart: { type: 'string' },
    queries: { type: 'boolean' },
  },
});
const unknown = flags.peer.find((name) => !PEERS[name]);
if (unknown) throw new Error(`There is no peer '${unknown}': choose from ${Object.keys(PEERS).join(', ')}`);

const strips: Strip[] = [];
const summary: Record<string, object> = {};
const stages: Record<string, object> = {};

function compare(label: string, ours: Timings, theirs: Timings): void {
  const names = [...theirs.keys()].filter((name) => ours.has(name));
  if (names.length === 0) return;
  const [own, other] = [ours, theirs].map((timings) => names.map((name) => timings.get(name) as number));
  const ratios = own.map((time, i) => time / other[i]);
  const worst = ratios.indexOf(Math.max(...ratios));
  strips.push({ label, ratios });
  summary[label] = {
    queries: names.length,
    'Scoria ms': rounded(geometricMean(own)),
    'peer ms': rounded(geometricMean(other)),
    ratio: rounded(geometricMean(ratios)),
    'worst ratio': `${rounded(ratios[worst])} (${names[worst]})`,
  };
  if (flags.queries) {
    console.table(
      Object.fromEntries(names.map((name, i) => [name, { Scoria: rounded(own[i]), [label]: rounded(other[i]) }])),
    );
  }
}

await forEachWorkload(positionals, async (workload) => {
  const { Scoria, DuckDB } = await timeBesideDuckDB(workload);
  compare(`${workload.name}, DuckDB`, Scoria, DuckDB);
  stages[workload.name] = await timeStages(workload);
  for (const name of flags.peer) compare(`${workload.name}, ${name}`, Scoria, await (await PEERS[name]())(workload));
});
console.log('Mean milliseconds a query in each stage');
console.table(stages);
console.log("Text to physical plan: geometric means of each query's median");
console.table(summary);
if (flags.chart) writeFileSync(flags.chart, chartOf(strips));
