// An engine over JavaScript arrays, with two operators of its own. Run it with: node --import tsx examples/engine.ts
import { type Engine, type Expr, type Extension, on, type PhysicalNode, type Rel, TableEnvironment } from 'scoria';
import type { Column, Interpreter, Row, Scan, Value } from 'scoria/framework';
import {
  collectStatistics,
  equated,
  implementation,
  interpreter,
  isPassThrough,
  NO_TRAITS,
  needs,
  printPlan,
  SINGLE_NODE,
} from 'scoria/framework';

export const ARRAYS: Record<string, Row[]> = {
  authors: Array.from({ length: 200 }, (_, id) => [id, `author ${id}`, 1900 + (id % 90)]),
  books: Array.from({ length: 2000 }, (_, id) => [id, (id * 7) % 200, `book ${id}`, 100 + (id % 400)]),
};

const SCHEMA = `
  CREATE TABLE authors (id INT, name STRING, born INT) WITH ('connector' = 'array', 'indexes' = 'id,name');
  CREATE TABLE books (id INT, author INT, title STRING, pages INT) WITH ('connector' = 'array', 'indexes' = 'author')`;

// 1. The operators, as data.

/** Fetches the rows of a table whose `column` equals `key`, and keeps those that pass the conjuncts. */
interface Lookup {
  readonly scan: Scan;
  readonly column: Column;
  readonly key: Expr;
  readonly conjuncts: readonly Expr[];
}

declare module 'scoria/framework' {
  interface PhysicalOperators {
    IndexScan: Lookup & { readonly kind: 'IndexScan' };
    /** Looks up once for each row of its one input. */
    IndexJoin: Lookup & { readonly kind: 'IndexJoin' };
  }
}

// 2. When they apply.

/** The ways to read a relation through an index, given conjuncts on it. Their keys may read only the `outer` row. */
function lookupsFor(node: Rel, conjuncts: readonly Expr[], outer?: Rel): Lookup[] {
  if (node.kind === 'Filter') return lookupsFor(node.input, [...node.conjuncts, ...conjuncts], outer);
  if (node.kind === 'Project' && node.items.every(isPassThrough)) return lookupsFor(node.input, conjuncts, outer);
  if (node.kind !== 'Scan') return [];
  const indexed = node.table.options.get('indexes')?.split(',') ?? [];
  return equated(conjuncts, node, outer)
    .filter(({ column }) => indexed.includes(node.table.fields[fieldOf(node, column)].name))
    .map(({ column, key }) => ({ scan: node, column, key, conjuncts }));
}

const fieldOf = (scan: Scan, { id }: Column): number => scan.fields[scan.columns.findIndex((each) => each.id === id)];

const indexScan = implementation('IndexScan', on('Filter'), (filter) =>
  lookupsFor(filter, []).map((lookup) => ({
    operator: { kind: 'IndexScan', ...lookup },
    delivers: NO_TRAITS,
    inputs: [],
  })),
);

const indexJoin = implementation('IndexJoin', on('Join'), ({ type, left, right, conjuncts }) => {
  if (type !== 'inner') return [];
  const probing = (outer: Rel, inner: Rel) =>
    lookupsFor(inner, conjuncts, outer).map((lookup) => ({
      operator: { kind: 'IndexJoin', ...lookup } as const,
      delivers: NO_TRAITS,
      inputs: [needs(outer, NO_TRAITS)],
    }));
  return [...probing(left, right), ...probing(right, left)];
});

// 3. What they cost. A probe is dear, so an index loses to a scan when most rows are wanted.

const [PROBE, FETCH] = [200, 60];

const indexes: Extension = {
  implementations: [indexScan, indexJoin],
  costModel: () => ({
    costOf({ kind }, output, [outer]) {
      if (kind === 'IndexScan') return { cpu: PROBE + FETCH * output.rowCount };
      if (kind === 'IndexJoin') return { cpu: PROBE * outer.rowCount + FETCH * output.rowCount };
      return undefined;
    },
  }),
};

// 4. How they run. Scoria's interpreter lends the expressions, and the operators that this engine lacks.

const built = new Map<string, Map<Value, Row[]>>();

function indexOn(table: string, field: number): Map<Value, Row[]> {
  let index = built.get(`${table}.${field}`);
  if (!index) {
    index = new Map();
    for (const row of ARRAYS[table]) index.set(row[field], [...(index.get(row[field]) ?? []), row]);
    built.set(`${table}.${field}`, index);
  }
  return index;
}

const pick = (rows: readonly Row[], fields: readonly number[]): Row[] => rows.map((row) => fields.map((i) => row[i]));

function rowsOf(node: PhysicalNode, lent: Interpreter): readonly Row[] {
  const inputs = node.inputs.map((input) => rowsOf(input, lent));
  if (node.kind === 'TableSourceScan') return pick(ARRAYS[node.table.path[2]], node.fields);
  if (node.kind !== 'IndexScan' && node.kind !== 'IndexJoin') return lent.run(node, inputs);

  const { scan, column, key, conjuncts } = node;
  const [outerColumns, outerRows] = node.kind === 'IndexJoin' ? [node.inputs[0].columns, inputs[0]] : [[], [[]]];
  const index = indexOn(scan.table.path[2], fieldOf(scan, column));
  const keyOf = lent.project([key], outerColumns);
  const columns = [...outerColumns, ...scan.columns];
  return outerRows
    .flatMap((outer) => pick(index.get(keyOf(outer)[0]) ?? [], scan.fields).map((inner) => [...outer, ...inner]))
    .filter(lent.test(conjuncts, columns))
    .map(lent.project(node.columns, columns));
}

const engine: Engine = {
  check() {},
  run: async (plan, context) => plan.physical.map((root) => ({ rows: rowsOf(root, interpreter(context)) })),
  analyze: async (analysis) => collectStatistics(ARRAYS[analysis.table.path[2]], analysis),
  async close() {},
};

// 5. All together.

export const env = TableEnvironment.create({ mode: 'batch', engine }).extend(SINGLE_NODE).extend(indexes);
env.registerConnector({ name: 'array', source: () => ({ bounded: true, projection: true }) });
await env.executeScript(`${SCHEMA};
  ANALYZE TABLE authors COMPUTE STATISTICS FOR ALL COLUMNS;
  ANALYZE TABLE books COMPUTE STATISTICS FOR ALL COLUMNS`);

for (const sql of [
  "SELECT title FROM authors a JOIN books b ON b.author = a.id WHERE name = 'author 7' AND pages > 200 ORDER BY title",
  'SELECT born, SUM(pages) AS pages FROM authors a JOIN books b ON b.author = a.id GROUP BY born ORDER BY born LIMIT 3',
]) {
  console.log(`${sql}\n\n${printPlan(env.planSql(sql).physical)}\n${await env.executeSql(sql)}\n`);
}
