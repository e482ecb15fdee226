// Random relational plans over changing tables.

import { keyOf } from '../../../src/eval/relation.ts';
import { type Change, changesOf } from '../../../src/eval/stream/changes.ts';
import { type Expr, Subquery } from '../../../src/rel/expr/expr.ts';
import { Definition, type Rel, rank, reference, Scan } from '../../../src/rel/logical/index.ts';
import type { ChangelogMode, Table } from '../../../src/rel/table.ts';
import { mapArgs, mapParts } from '../../../src/rel/transform.ts';
import type { Row } from '../../../src/rel/values/value.ts';
import { on, type Pattern } from '../../../src/search/pattern.ts';
import { getOrAdd } from '../../../src/support/cache.ts';
import type { Choices } from '../../../src/verify/choices.ts';
import type { Draft } from '../../../src/verify/draft.ts';
import { createDraft, generatePlan } from '../../../src/verify/plans.ts';
import { type Database, generateDatabase } from '../../../src/verify/tables.ts';

const INSERTS: ChangelogMode = ['I'];
const RETRACTIONS: ChangelogMode = ['I', 'UB', 'UA', 'D'];
const UPSERTS: ChangelogMode = ['I', 'UA', 'D'];

function generateShape(choices: Choices, depth: number): Pattern {
  const below = () => generateShape(choices, depth - 1);
  const weight = (amount: number) => (depth > 0 ? amount : 0);
  return choices.part('shape', () =>
    choices.oneOf({
      scan: [2, () => on('Scan')],
      filter: [weight(3), () => on('Filter', below())],
      project: [weight(2), () => on('Project', below())],
      aggregate: [weight(4), () => on('Aggregate', below())],
      join: [weight(5), () => on('Join', below(), below())],
      rank: [weight(3), () => on('Rank', below())],
      limit: [weight(1), () => on('Limit', below())],
      union: [weight(1), () => on('Union', below(), below(), on('Scan'))],
      set: [weight(0.5), () => on('SetOperation', below(), below(), on('Scan'))],
      groupingSets: [weight(0.5), () => on('GroupingSets', below())],
      unnest: [weight(0.5), () => on('Generate', below())],
    }),
  );
}

/** The plan with its tables turned into streams, and only such ranks as a stream can have. */
function overStreams(plan: Rel, { choices, columns }: Draft, streams: Map<string, Table>): Rel {
  const views = new Map<Definition, Definition>();
  const streamOf = (table: Table): Table => {
    const modes = [INSERTS, RETRACTIONS, ...(table.primaryKey.length > 0 ? [UPSERTS, RETRACTIONS] : [])];
    const changelogMode = choices.part(table.path[2], () => choices.of(modes));
    return { ...table, source: table.source && { ...table.source, bounded: false, changelogMode } };
  };
  const inExpr = (expr: Expr): Expr =>
    expr.kind === 'Subquery' ? new Subquery(visit(expr.plan), expr.test) : mapArgs(expr, inExpr);
  const visit = (old: Rel): Rel => {
    const node = mapParts(old.mapInputs(visit), { expr: inExpr, condition: inExpr });
    if (node.kind === 'Reference') {
      const { name, plan, columns } = node.definition;
      return reference(
        getOrAdd(views, node.definition, () => new Definition(name, visit(plan), columns)),
        node.columns,
      );
    }
    if (node.kind === 'Rank')
      return rank(node.input, node.partition, node.order, { ...node.range, type: 'ROW_NUMBER' }, node.rankColumn);
    if (node.kind !== 'Scan') return node;
    const table = getOrAdd(streams, node.table.path[2], () => streamOf(node.table));
    const lacking = table.primaryKey.filter((field) => !node.fields.includes(field));
    const added = lacking.map((field) => columns.create(table.fields[field].name, table.fields[field].type));
    return new Scan(table, node.columns.concat(added), node.fields.concat(lacking));
  };
  return visit(plan);
}

/** The changes that take a table through some states. A row without a key is an update of the one in its place. */
function changesThrough(states: readonly (readonly Row[])[], { primaryKey, source }: Table): Change[] {
  const mode = source?.changelogMode ?? INSERTS;
  if (mode.length === 1) return changesOf('I', states[states.length - 1]);
  const byKey = (rows: readonly Row[] = []) =>
    new Map(rows.map((row, i) => [primaryKey.length > 0 ? keyOf(primaryKey.map((field) => row[field])) : i, row]));
  return states.flatMap((state, step) => {
    const [before, after] = [byKey(states[step - 1]), byKey(state)];
    const gone = [...before].filter(([key]) => !after.has(key)).map(([, row]) => row);
    const written = [...after].flatMap(([key, row]): Change[] => {
      const old = before.get(key);
      if (!old) return [{ kind: 'I', row }];
      return [...changesOf('UB', mode.includes('UB') ? [old] : []), { kind: 'UA', row }];
    });
    return [...written, ...changesOf('D', gone)];
  });
}

export interface StreamCase {
  readonly plan: Rel;
  /** By table name. */
  readonly changes: ReadonlyMap<string, readonly Change[]>;
  /** The tables when all changes have been applied. */
  readonly database: Database;
  /** Places among the plan's columns, for a sink whose key has nothing to do with the query's. */
  readonly arbitraryKey: readonly number[];
  readonly settings: Readonly<Record<string, string>>;
  /** Decides how channels interleave. */
  readonly salt: number;
}

const MINI_BATCH = {
  'table.exec.mini-batch.enabled': 'true',
  'table.exec.mini-batch.allow-latency': '1 s',
  'table.exec.mini-batch.size': '10',
};

const SETTINGS: readonly Record<string, string>[] = [
  ...Array(5).fill({}),
  MINI_BATCH,
  { 'table.optimizer.distinct-agg.split.enabled': 'true', 'table.optimizer.distinct-agg.split.bucket-num': '2' },
  { 'table.exec.source.cdc-events-duplicate': 'true' },
  { 'table.exec.sink.upsert-materialize': 'FORCE' },
  { 'table.optimizer.join-reorder-enabled': 'true' },
];

export function generateCase(choices: Choices, shape?: Pattern): StreamCase | undefined {
  const draft = createDraft(choices, {});
  // What a random or failing expression does to a changelog is for advice, not for inference.
  Object.assign(draft.features, { random: 0, failing: 0 });
  const pattern =
    shape ??
    generateShape(
      choices,
      choices.part('depth', () => 2 + choices.between(0, 1)),
    );
  const streams = new Map<string, Table>();
  const plan = overStreams(generatePlan(draft, pattern, [], 0), draft, streams);
  if (plan.columns.length === 0) return undefined;
  const states = choices.list(2, 4, () => generateDatabase(choices, plan));
  const changesTo = (name: string, table: Table) =>
    changesThrough(
      states.map((state) => state.get(name) ?? []),
      table,
    );
  return {
    plan,
    changes: new Map([...streams].map(([name, table]) => [name, changesTo(name, table)])),
    database: states[states.length - 1],
    arbitraryKey: [
      ...new Set(choices.part('key', () => choices.list(1, 2, () => choices.between(0, plan.columns.length - 1)))),
    ],
    settings: choices.part('settings', () => choices.of(SETTINGS)),
    salt: choices.part('salt', () => choices.between(0, 63)),
  };
}
