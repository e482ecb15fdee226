// Neumann and Kemper, "Unnesting Arbitrary Queries" (2015).
import { RUNTIME_MODE } from '../../options/planner.ts';
import { coalesce, notDistinct } from '../../rel/expr/build.ts';
import { distinctColumns } from '../../rel/expr/columns.ts';
import { type Column, type ColumnFactory, type Expr, isDeterministic } from '../../rel/expr/expr.ts';
import { ROW_NUMBER } from '../../rel/functions/aggregate/windows.ts';
import {
  type Aggregate,
  aggregate,
  type DependentJoin,
  expand,
  extend,
  filter,
  type Join,
  join,
  passThrough,
  project,
  type Rel,
  type SetOperation,
  select,
  setOperation,
  type Union,
  union,
  WindowTableFunction,
  window,
} from '../../rel/logical/index.ts';
import { pairUp, substitute } from '../../rel/substitute.ts';
import { mapParts } from '../../rel/transform.ts';
import { BIGINT } from '../../rel/types/type.ts';
import { on } from '../../search/pattern.ts';
import { type RuleContext, required, rule } from '../../search/rule.ts';
import { unsupported } from '../../support/error.ts';
import { restoringEmptyResults } from '../aggregates/empty-input.ts';
import { lowerGroupingSets } from '../aggregates/grouping-sets.ts';
import { type Shared, share } from '../reuse/share.ts';
import { rebind } from './correlation.ts';
import { isDependent } from './dependent-joins.ts';
import { keysOf, regroup } from './pull-up.ts';

/**
 * DependentJoin(x, y) → Join(x, y') ON x.c IS NOT DISTINCT FROM y'.c, where c is what y reads of x, and y' is y
 * for all the distinct values of c at once. Those values are joined to y's leaves, and every operator above works apart
 * on each. So y meets only the values that it met before. Outer joins go first, so x is never itself correlated.
 */
export const joinOnDomain = required(
  rule('JoinOnDomain', on('DependentJoin'), (node, context) => {
    if (!isDependent(node) || !node.outerColumns.isEmpty) return;
    // Equal rows must not share one outcome of RAND(). A stream has no way to number its rows.
    const isPerRow = !isDeterministic(node.right) && context.options.get(RUNTIME_MODE) === 'batch';
    const left = isPerRow ? numbered(node.left, context.columns) : node.left;
    const outer = left.columns.filter(
      (column) => node.right.outerColumns.has(column) || !node.left.columnSet.has(column),
    );
    const source = share(left, context.columns);
    return select(new Domain(source, outer, context).join(node), node.columns);
  }),
);

function numbered(input: Rel, factory: ColumnFactory): Rel {
  const frame = { unit: 'ROWS', start: { kind: 'unbounded' }, end: { kind: 'current' } } as const;
  const column = factory.create('$row', BIGINT);
  return window(input, [], [], [{ column, fn: ROW_NUMBER, args: [], distinct: false, frame }]);
}

const agree = (a: readonly Column[], b: readonly Column[]): Expr[] => a.map((column, i) => notDistinct(column, b[i]));

/** A plan's rows for every value of the outer columns, with that value in `keys`. */
interface Spread {
  readonly plan: Rel;
  readonly keys: readonly Column[];
}

class Domain {
  private readonly factory: ColumnFactory;

  constructor(
    private readonly source: Shared,
    private readonly outer: readonly Column[],
    private readonly context: RuleContext,
  ) {
    this.factory = context.columns;
  }

  join({ type, right, conjuncts, notes }: DependentJoin): Rel {
    const rows = { plan: this.source.original, keys: this.outer };
    if (type === 'inner' && right.kind === 'Aggregate' && right.isGlobal) {
      return filter(this.besideAggregate(rows, right), conjuncts);
    }
    const { plan, keys } = this.spread(right);
    return join(type, rows.plan, plan, agree(rows.keys, keys).concat(conjuncts), notes);
  }

  private spread(node: Rel): Spread {
    if (node.outerColumns.isEmpty) {
      const { plan, keys } = this.values();
      return { plan: join('inner', plan, node, []), keys };
    }
    switch (node.kind) {
      case 'Join':
        return this.ofJoin(node);
      case 'Union':
      case 'SetOperation':
        return this.ofSetOperation(node);
      case 'Aggregate': {
        if (!node.isGlobal) return this.ofUnary(node, this.spread(node.input));
        const all = this.values();
        return { plan: this.besideAggregate(all, node), keys: all.keys };
      }
      case 'GroupingSets':
        return this.spread(lowerGroupingSets(node, this.context));
      case 'DependentJoin': {
        const { plan, keys } = this.spread(node.left);
        return {
          plan: this.reading(node.with({ left: plan, right: rebind(node.right, pairUp(this.outer, keys)) }), keys),
          keys,
        };
      }
      default:
        if (node.inputs.length !== 1) this.refuse(node);
        return this.ofUnary(node, this.spread(node.inputs[0]));
    }
  }

  private values(): Spread {
    const { plan, own } = this.source.another();
    const keys = this.outer.map(own);
    return { plan: aggregate(plan, keys, []), keys };
  }

  /** The operator itself, reading `keys` for the outer columns. */
  private reading(node: Rel, keys: readonly Column[]): Rel {
    const replacements = pairUp(this.outer, keys);
    return mapParts(node, {
      expr: (expr) => substitute(expr, replacements),
      read: (column) => replacements.get(column.id) ?? column,
    });
  }

  private ofUnary(original: Rel, { plan: input, keys }: Spread): Spread {
    const node = this.reading(original.withInputs([input]), keys);
    switch (node.kind) {
      case 'Filter':
      case 'Generate':
        return { plan: node, keys };
      case 'Project':
        return { plan: project(input, node.items.concat(keys.map(passThrough))), keys };
      case 'Expand':
        return {
          plan: expand(
            input,
            node.columns.concat(keys),
            node.projections.map((row) => row.concat(keys)),
          ),
          keys,
        };
      case 'Aggregate':
      case 'Limit':
      case 'Rank':
      case 'Window':
        return { plan: regroup(node, input, distinctColumns(keysOf(node).concat(keys))), keys };
      case 'WindowTableFunction': {
        const { windowing, properties, notes } = node;
        const partition = windowing.window.kind === 'SESSION' ? distinctColumns(windowing.partition.concat(keys)) : [];
        return { plan: new WindowTableFunction(input, { ...windowing, partition }, properties, notes), keys };
      }
      default:
        return this.refuse(node);
    }
  }

  /** Each row beside a global aggregate for its value. It has a result even for a value that leaves its input empty. */
  private besideAggregate(rows: Spread, node: Aggregate): Rel {
    const { calls, items } = restoringEmptyResults(node.calls, this.factory);
    const { plan, keys } = this.ofUnary(node.with({ calls }), this.spread(node.input));
    return extend(join('left', rows.plan, plan, agree(rows.keys, keys), node.notes), items);
  }

  private ofJoin(node: Join): Spread {
    const [isLeftPlain, isRightPlain] = [node.left.outerColumns.isEmpty, node.right.outerColumns.isEmpty];
    if (isRightPlain && node.type !== 'right' && node.type !== 'full') {
      const { plan, keys } = this.spread(node.left);
      return { plan: this.reading(node.with({ left: plan }), keys), keys };
    }
    if (isLeftPlain && (node.type === 'inner' || node.type === 'right')) {
      const { plan, keys } = this.spread(node.right);
      return { plan: this.reading(node.with({ right: plan }), keys), keys };
    }
    const [left, right] = [this.spread(node.left), this.spread(node.right)];
    const conjuncts = agree(left.keys, right.keys).concat(node.conjuncts);
    const plan = this.reading(node.with({ left: left.plan, right: right.plan, conjuncts }), left.keys);
    if (node.type !== 'full') return { plan, keys: node.type === 'right' ? right.keys : left.keys };
    const keys = this.newKeys();
    return {
      plan: extend(
        plan,
        keys.map((column, i) => ({ column, expr: coalesce(left.keys[i], right.keys[i]) })),
      ),
      keys,
    };
  }

  private ofSetOperation(node: Union | SetOperation): Spread {
    const keys = this.newKeys();
    const columns = node.columns.concat(keys);
    const branches = node.branches.map((branch) => {
      const spread = this.spread(branch.input);
      return { input: spread.plan, columns: branch.columns.concat(spread.keys) };
    });
    const plan =
      node.kind === 'Union'
        ? union(columns, branches, node.notes)
        : setOperation(node.operator, columns, branches, node.notes);
    return { plan, keys };
  }

  private newKeys(): Column[] {
    return this.outer.map((column) => this.factory.copy(column));
  }

  private refuse(node: Rel): never {
    unsupported(`A reference to an outer query from inside ${node.kind}`, node.notes.span);
  }
}
