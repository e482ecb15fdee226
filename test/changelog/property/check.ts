// The three properties of changelog inference, checked by running plans on changes.
import { modeOf } from '../../../src/changelog/modes.ts';
import { upsertKeysOf } from '../../../src/changelog/upsert-keys.ts';
import { STREAMING_COSTS } from '../../../src/cost/streaming-costs.ts';
import { keyOf } from '../../../src/eval/relation.ts';
import { keyReader, tableOf } from '../../../src/eval/stream/changes.ts';
import { StreamRun } from '../../../src/eval/stream/index.ts';
import type { ColumnSet } from '../../../src/rel/column-set.ts';
import { type Rel, result, sink } from '../../../src/rel/logical/index.ts';
import { nodesOf, type PhysicalNode } from '../../../src/rel/physical/index.ts';
import type { Table } from '../../../src/rel/table.ts';
import { visitPlans } from '../../../src/rel/transform.ts';
import type { Row } from '../../../src/rel/values/value.ts';
import { STREAMING_PROGRAM } from '../../../src/rules/streaming/program.ts';
import { optimize } from '../../../src/search/optimize.ts';
import type { Pattern } from '../../../src/search/pattern.ts';
import { ScoriaError } from '../../../src/support/error.ts';
import { mix } from '../../../src/support/hash.ts';
import { optionsOf } from '../../../src/verify/check-rule.ts';
import { mismatch } from '../../../src/verify/compare.ts';
import { fits, type Outcomes, outcomesOf, worldOf } from '../../../src/verify/outcomes.ts';
import { arbitraryEstimator } from '../../../src/verify/perturb.ts';
import { printColumn, printPlan, printRows, section } from '../../../src/verify/print.ts';
import { checkProperty, type RunOptions, type Verdict } from '../../../src/verify/property.ts';
import { TABLES } from '../../../src/verify/tables.ts';
import { generateCase, type StreamCase } from './cases.ts';

export interface StreamCheckOptions extends RunOptions {
  readonly shape?: Pattern;
  /** Spoils a finished plan, or the keys claimed for it, to show that the check notices. */
  readonly spoil?: (root: PhysicalNode) => PhysicalNode;
  readonly keysOf?: (node: PhysicalNode) => readonly ColumnSet[];
}

export function checkStreams(options: StreamCheckOptions) {
  const judge = (each: StreamCase): Verdict => {
    try {
      return judgeCase(each, options);
    } catch (error) {
      // Streams refuse some plans, and a row that is later taken back can still overflow a cast.
      if (error instanceof ScoriaError && ['INVALID', 'UNSUPPORTED', 'RUNTIME'].includes(error.code))
        return 'undecided';
      throw error;
    }
  };
  const build = (choices) => generateCase(choices, options.shape);
  return checkProperty(
    { name: 'Changelog inference', build, judge, identify: ({ plan }) => printPlan(plan), describe },
    options,
  );
}

/** The query is written to a sink of retractions, to a sink for each of its upsert keys, and to one keyed at random. */
function judgeCase(each: StreamCase, { spoil = (root) => root, keysOf = upsertKeysOf }: StreamCheckOptions): Verdict {
  const expected = outcomesOf(result(each.plan), each);
  if (!expected.isComplete || totalsNothing(each)) return 'undecided';
  const keyless = planInto(each, []);
  const ownKeys = upsertKeysOf(keyless)
    .map((key) => [...keyless.columns.keys()].filter((i) => key.has(keyless.columns[i])))
    .filter((key) => key.length > 0);
  for (const key of [[], ...ownKeys.slice(0, 3), each.arbitraryKey]) {
    const root = spoil(key.length > 0 ? planInto(each, key) : keyless);
    const run = runOf(each);
    const operators = nodesOf(root.inputs).reverse();
    if (operators.some((node) => isEmptyTotal(node, run))) return 'undecided';
    const fault =
      operators.map((node) => faultOfKinds(node, run) ?? faultOfKeys(node, keysOf(node), run)).find(Boolean) ??
      faultOfTable(root, key, run, expected, each.plan);
    if (fault) return { fault: `${section(`Into a sink keyed by [${key}]`, printWithModes(root))}\n${fault}` };
  }
  return 'holds';
}

function planInto({ plan, settings, salt }: StreamCase, primaryKey: readonly number[]): PhysicalNode {
  const table: Table = {
    path: ['default_catalog', 'default_database', 'out'],
    fields: plan.columns.map(({ name, type }) => ({ name, type, nullable: true })),
    primaryKey,
    partitionKey: [],
    options: new Map(),
    sink: {
      overwrite: false,
      changelogMode: () => (primaryKey.length > 0 ? ['I', 'UA', 'D'] : ['I', 'UB', 'UA', 'D']),
    },
  };
  const root = sink(plan, plan.columns, [], { table, overwrite: false, staticPartition: [] });
  const options = optionsOf({ options: { 'execution.runtime-mode': 'streaming', ...settings } });
  const setup = { options, estimator: arbitraryEstimator(salt), costModel: STREAMING_COSTS };
  return optimize([root], STREAMING_PROGRAM, setup).physical[0];
}

function runOf(each: StreamCase) {
  let state = each.salt;
  const nextChannel = (waiting: number) => {
    state = mix(state, 1);
    return (state >>> 8) % waiting;
  };
  return new StreamRun({ ...worldOf(each), nextChannel, changesOf: ({ path }) => each.changes.get(path[2]) ?? [] });
}

function faultOfKinds(node: PhysicalNode, run: StreamRun) {
  const stray = run.emittedBy(node).find(({ kind }) => !modeOf(node).includes(kind));
  return stray && `${node.kind} emits ${stray.kind}, which its mode lacks.`;
}

/** Applying changes by an upsert key must give the table that their old rows give or, without those, that any other key does. */
function faultOfKeys(node: PhysicalNode, keys: readonly ColumnSet[], run: StreamRun) {
  const changes = run.emittedBy(node);
  const columnsOf = (key: ColumnSet) => node.columns.filter((column) => key.has(column));
  const tables = keys.map((key) => tableOf(changes, keyReader(columnsOf(key), node.columns)));
  const truth = modeOf(node).includes('UA') && !modeOf(node).includes('UB') ? tables[0] : tableOf(changes);
  const wrong = tables.findIndex((table) => !fits(table, [truth]));
  if (wrong < 0) return undefined;
  const [key, got, wanted] = [
    columnsOf(keys[wrong]).map(printColumn),
    printRows(node.columns, tables[wrong]),
    printRows(node.columns, truth),
  ];
  return `(${key}) is no upsert key of ${node.kind}: it gives ${got}, and not ${wanted}.`;
}

/** In batch, an aggregate without keys has a row even when its input is empty. In a stream it has none. */
function totalsNothing({ plan, database }: StreamCase): boolean {
  const totalled: Rel[] = [];
  visitPlans([plan], (node) => {
    const groupings = node.kind === 'Aggregate' ? [node.keys] : node.kind === 'GroupingSets' ? node.sets : [];
    if (groupings.some((keys) => keys.length === 0) && node.inputs[0].outerColumns.isEmpty)
      totalled.push(node.inputs[0]);
  });
  return totalled.some((input) => outcomesOf(input, { database }).answers.some((answer) => answer.flat().length === 0));
}

/** The same for the aggregates that subqueries are turned into. */
const isEmptyTotal = (node: PhysicalNode, run: StreamRun) =>
  node.kind === 'GroupAggregate' &&
  node.phase !== 'local' &&
  node.keys.length === 0 &&
  tableOf(run.emittedBy(node), () => '').length === 0;

/** Where the batch answer has several rows for a key of the sink, the sink must hold one of them. */
function faultOfTable(root: PhysicalNode, key: readonly number[], run: StreamRun, expected: Outcomes, plan: Rel) {
  const rows = run.finalTable(root);
  const identify = (row: Row) => keyOf(key.map((place) => row[place]));
  const isRight = (answer: readonly Row[]) =>
    key.length === 0
      ? fits(rows, [answer])
      : new Set(answer.map(identify)).size === rows.length &&
        rows.every((row) => answer.some((other) => fits([row], [[other]])));
  if (expected.answers.some((answer) => isRight(answer.flat()))) return undefined;
  return `The sink's table is wrong. ${mismatch(plan, expected, rows)}`;
}

function printWithModes(root: PhysicalNode) {
  const inOrder = (node: PhysicalNode): PhysicalNode[] => [node, ...node.inputs.flatMap(inOrder)];
  const details = inOrder(root).map((node) =>
    [
      modeOf(node),
      'state' in node && node.state,
      'strategy' in node && node.strategy?.name,
      'upsertMaterialize' in node && node.upsertMaterialize && 'materialized',
    ]
      .filter(Boolean)
      .join(' '),
  );
  return printPlan(root)
    .split('\n')
    .map((line, i) => `${line}  {${details[i]}}`)
    .join('\n');
}

function describe({ plan, changes, settings }: StreamCase) {
  const lines = [...changes].map(([name, log]) => {
    const { fields } = TABLES.filter((table) => table.name === name)[0];
    return `${name} (${fields.map((field) => field.name).join(', ')}): ${log.map(({ kind, row }) => kind + printRows(fields, [row])).join(' ')}`;
  });
  return [
    section('Query', printPlan(plan)),
    section('Changes', lines.join('\n')),
    section('Options', JSON.stringify(settings)),
  ].join('\n');
}
