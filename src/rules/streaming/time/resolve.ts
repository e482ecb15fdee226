import { ColumnSet } from '../../../rel/column-set.ts';
import { type Column, type ColumnFactory, Flag } from '../../../rel/expr/expr.ts';
import {
  type Aggregate,
  Definition,
  type Expand,
  expand,
  isEmptyRelation,
  type Join,
  join,
  Match,
  type ProjectItem,
  project,
  type Reference,
  type Rel,
  type Root,
  reference,
  select,
  TimedJoin,
  type Union,
  union,
} from '../../../rel/logical/index.ts';
import { timeAttributeOf } from '../../../rel/time.ts';
import { mapParts, visitPlans } from '../../../rel/transform.ts';
import { pass, required } from '../../../search/rule.ts';
import { getOrAdd } from '../../../support/cache.ts';
import { fail } from '../../../support/error.ts';
import { checkTimes } from './checks.ts';
import { intervalOf } from './intervals.ts';
import { LOSSES, Losses } from './losses.ts';
import { materialized, moveOnto, withPlainArguments } from './materialize.ts';
import { windowColumnSet, windowsAmong } from './window-columns.ts';
import { asWindowAggregate, asWindowJoin, asWindowRank } from './window-operators.ts';

/**
 * Finds the columns by which the stream really advances, and makes plain timestamps of the rest.
 * An aggregate, rank or join that is bounded by such a column becomes its timed form, which has the same rows.
 * The exception is Flink's own: a filter between SESSION and its aggregate then comes first, and gets a warning.
 */
export const resolveTime = required(
  pass('ResolveTime', (roots, { columns }) => {
    let hasTime = false;
    visitPlans(roots, (node) => {
      hasTime ||= usesTime(node);
    });
    const resolver = new TimeResolver(columns);
    return hasTime ? roots.map((root) => resolver.resolve(root) as Root) : roots;
  }),
);

const usesTime = (node: Rel): boolean =>
  node.kind === 'Scan'
    ? node.pushed.watermark !== undefined
    : TIMED.has(node.kind) || (node.ownFlags & Flag.PER_QUERY) !== 0;

const TIMED = new Set<Rel['kind']>(['Watermark', 'Match', 'WindowTableFunction', 'WindowAggregate']);

class TimeResolver {
  private readonly losses: Losses;
  private readonly definitions = new Map<Definition, Definition>();

  constructor(factory: ColumnFactory) {
    this.losses = new Losses(factory);
  }

  /** The result's columns stand for the node's, one for one. */
  resolve(node: Rel): Rel {
    // Event time begins here, however it is computed below.
    if (node.kind === 'Watermark') return node;
    const moved = moveOnto(
      node,
      node.inputs.map((input) => this.resolve(input)),
    );
    const settled = this.settle(moved);
    checkTimes(settled, this.losses.causes);
    return settled;
  }

  private settle(node: Rel): Rel {
    switch (node.kind) {
      case 'Project':
        return project(
          node.input,
          node.items.map((item) => this.item(item)),
        );
      case 'Match':
        return new Match(
          node.input,
          { ...node.spec, measures: node.spec.measures.map((item) => this.item(item)) },
          node.notes,
        );
      case 'Filter':
      case 'Generate':
      case 'Normalize':
        return mapParts(node, { expr: withPlainArguments });
      case 'LookupJoin':
        if (!isEmptyRelation(node.right)) return mapParts(node, { expr: withPlainArguments });
        return this.join(join(node.type, node.left, node.right, node.conjuncts, node.notes));
      case 'Expand':
        return this.expansion(node);
      case 'Union':
        return this.union(node);
      case 'Join':
        return this.join(node);
      case 'TimedJoin':
        return node.timing.kind === 'TemporalJoin'
          ? this.losses.ended(node, (column) => node.right.columnSet.has(column), LOSSES.version)
          : node;
      case 'Aggregate':
        return this.aggregate(node);
      case 'WindowAggregate':
        return this.losses.withPlainResults(node, node.spec.calls, LOSSES.aggregate);
      case 'Window':
        return this.losses.withPlainResults(node, node.calls, LOSSES.computed);
      case 'Rank':
        return asWindowRank(node) ?? node;
      case 'Reference':
        return this.reference(node);
      case 'Result':
      case 'Sink':
        return this.losses.ending(node, (column) => timeAttributeOf(column) === 'PROCTIME', LOSSES.other);
      default:
        return node;
    }
  }

  private item({ column, expr }: ProjectItem): ProjectItem {
    const computed = withPlainArguments(expr);
    if (!timeAttributeOf(column)) {
      const loss = expr.kind === 'Column' ? this.losses.causes.get(expr.id) : undefined;
      if (loss) this.losses.causes.set(column.id, loss);
      return { column, expr: materialized(computed) };
    }
    if (timeAttributeOf(computed)) return { column, expr: computed };
    const loss =
      expr.kind === 'Column'
        ? this.losses.causes.get(expr.id)
        : { ...LOSSES.computed, span: expr.kind === 'Call' ? expr.span : undefined };
    return { column: this.losses.lose(column, loss), expr: computed };
  }

  private expansion({ input, columns, projections }: Expand): Rel {
    const isKept = columns.map(
      (column, i) =>
        timeAttributeOf(column) &&
        projections.every((exprs) => exprs[i].kind === 'Column' && timeAttributeOf(exprs[i])),
    );
    return expand(
      input,
      columns.map((column, i) => (isKept[i] || !timeAttributeOf(column) ? column : this.losses.lose(column))),
      projections.map((exprs) => exprs.map((expr, i) => (isKept[i] ? expr : materialized(withPlainArguments(expr))))),
    );
  }

  private union(node: Union): Rel {
    const columns = node.columns.map((column, i) => {
      if (!timeAttributeOf(column)) return column;
      const plain = node.branches.map((branch) => branch.columns[i]).filter((source) => !timeAttributeOf(source));
      if (plain.length === 0) return column;
      const loss = this.losses.causes.get(plain[0].id) ?? LOSSES.other;
      if (plain.length === node.branches.length) return this.losses.lose(column, loss);
      const reason = `'${column.name}' is a time attribute in one branch of this union, and in another ${loss.cause}`;
      return fail('TYPE_MISMATCH', reason, node.notes.span, 'CAST it to a plain timestamp in every branch');
    });
    const ended = ColumnSet.unionOf(node.branches, (branch) =>
      ColumnSet.of(branch.columns.filter((_, i) => !timeAttributeOf(columns[i]))),
    );
    return this.losses.ending(union(columns, node.branches, node.notes), (column) => ended.has(column), LOSSES.other);
  }

  /** A regular join may emit a row long after its time. */
  private join(node: Join): Rel {
    const windowed = asWindowJoin(node);
    if (windowed) return windowed;
    const interval = intervalOf(node);
    if (interval) return new TimedJoin(node.type, node.left, node.right, node.conjuncts, interval, node.notes);
    return mapParts(
      this.losses.ending(node, () => true, LOSSES.join),
      { expr: withPlainArguments },
    );
  }

  private aggregate(node: Aggregate): Rel {
    const plainOn = (ends: (column: Column) => boolean): Aggregate =>
      this.losses.withPlainResults(
        this.losses.ending(node, ends, LOSSES.aggregate),
        node.calls,
        LOSSES.aggregate,
      ) as Aggregate;
    const ofWindow = windowsAmong(node.keys, node.input) && windowColumnSet(node.input);
    return (ofWindow && asWindowAggregate(plainOn((column) => !ofWindow.has(column)))) ?? plainOn(() => true);
  }

  private reference({ definition, columns, notes }: Reference): Rel {
    const resolved = getOrAdd(this.definitions, definition, () => {
      const plan = this.resolve(select(definition.plan, definition.columns));
      return new Definition(definition.name, plan, plan.columns);
    });
    const typed = (column: Column, source: Column): Column =>
      timeAttributeOf(column) && !timeAttributeOf(source)
        ? this.losses.lose(column, this.losses.causes.get(source.id))
        : column;
    return reference(
      resolved,
      columns.map((column, i) => typed(column, resolved.columns[i])),
      notes,
    );
  }
}
