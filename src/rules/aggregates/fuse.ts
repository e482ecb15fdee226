import { and, or } from '../../rel/expr/build.ts';
import type { Column, ColumnFactory, Expr } from '../../rel/expr/expr.ts';
import { ExprMap } from '../../rel/expr/expr-map.ts';
import {
  type Aggregate,
  type AggregateCall,
  aggregate,
  filter,
  join,
  project,
  type Rel,
  type Scan,
  select,
} from '../../rel/logical/index.ts';
import { definitionsOf, pairUp, type Substitution, substitute } from '../../rel/substitute.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { isHarmlessOperator } from '../subqueries/equation.ts';
import { beneathSelection } from './columns.ts';

/** A global aggregate over some of the rows of one table. */
interface Summary {
  readonly node: Aggregate;
  readonly scan: Scan;
  readonly conjuncts: readonly Expr[];
  /** The columns that the calls read, in terms of the scan's. */
  readonly definitions: Substitution;
}

/**
 * Aggregate(f, Filter(p, t)) × Aggregate(g, Filter(q, t)) → Aggregate(f FILTER p, g FILTER q, Filter(p OR q, t)).
 * Each has exactly one row, so one pass over t gives their product. Not if an argument can fail: in
 * `SUM(a / b) ... WHERE b <> 0` the division would meet the other aggregate's rows.
 */
export const fuseGlobalAggregates = rule(
  'FuseGlobalAggregates',
  on('Join', on(['Aggregate', 'Join', 'Project']), on('Aggregate')),
  (node, left, right, { columns }) => {
    const last = node.type === 'inner' && summaryOf(right);
    if (!last) return;
    const factors = factorsOf(left);
    const earlier = factors
      .flatMap((factor) => summaryOf(factor) ?? [])
      .filter(({ scan }) => scan.table === last.scan.table);
    if (earlier.length === 0) return;
    const fused = fuse([...earlier, last], columns);
    const gone = new Set<Rel>(earlier.map((summary) => summary.node));
    const others = factors.filter((factor) => !gone.has(factor));
    if (others.length === 0) return select(filter(fused, node.conjuncts), node.columns);
    const rest = others.reduce((product, factor) => join('inner', product, factor, []));
    return select(node.with({ left: rest, right: fused }), node.columns);
  },
);

const isProduct = (node: Rel): boolean =>
  node.kind === 'Join' && node.type === 'inner' && node.conjuncts.length === 0 && !node.notes.hints;

function factorsOf(node: Rel, factors: Rel[] = []): Rel[] {
  const plan = beneathSelection(node);
  if (isProduct(plan)) for (const input of plan.inputs) factorsOf(input, factors);
  else factors.push(plan.kind === 'Aggregate' ? plan : node);
  return factors;
}

function summaryOf(node: Rel): Summary | undefined {
  if (node.kind !== 'Aggregate' || !node.isGlobal || !node.outerColumns.isEmpty) return undefined;
  const { input } = node;
  const rows = input.kind === 'Project' ? input.input : input;
  const scan = rows.kind === 'Filter' ? rows.input : rows;
  if (scan.kind !== 'Scan' || Object.values(scan.pushed).some(Boolean) || ![input, rows].every(isHarmlessOperator))
    return undefined;
  if (node.calls.some((call) => call.distinct)) return undefined;
  const definitions = definitionsOf(input.kind === 'Project' ? input.items : []);
  return { node, scan, conjuncts: rows.kind === 'Filter' ? rows.conjuncts : [], definitions };
}

function fuse(summaries: readonly Summary[], factory: ColumnFactory): Rel {
  const columnsByField = new Map(
    summaries.flatMap(({ scan }) => scan.fields.map((field, i) => [field, scan.columns[i]])),
  );
  const scan = summaries[0].scan.with({ columns: [...columnsByField.values()], fields: [...columnsByField.keys()] });
  const computed = new ExprMap<Column>();
  const columnFor = (expr: Expr): Column => {
    const column = computed.get(expr) ?? factory.create(`$f${computed.entries.length}`, expr.type);
    computed.set(expr, column);
    return column;
  };
  const conditions: Expr[] = [];
  const calls = summaries.flatMap((summary) => {
    const common = pairUp(
      summary.scan.columns,
      summary.scan.fields.flatMap((field) => columnsByField.get(field) ?? []),
    );
    const overScan = (expr: Expr): Expr => substitute(substitute(expr, summary.definitions), common);
    const condition = overScan(and(summary.conjuncts));
    conditions.push(condition);
    return summary.node.calls.map(
      (call): AggregateCall => ({
        ...call,
        args: call.args.map((arg) => columnFor(overScan(arg))),
        filter: columnFor(call.filter ? and([condition, overScan(call.filter)]) : condition),
      }),
    );
  });
  const items = computed.entries.map(([expr, column]) => ({ column, expr }));
  const isFiltered = summaries.every(({ conjuncts }) => conjuncts.length > 0);
  return aggregate(project(filter(scan, isFiltered ? [or(conditions)] : []), items), [], calls);
}
