import { ColumnSet } from '../../rel/column-set.ts';
import { isNotNull } from '../../rel/expr/build.ts';
import { columnsReadBy } from '../../rel/expr/columns.ts';
import {
  type Column,
  type ColumnFactory,
  type Expr,
  hasSubquery,
  isCallOf,
  isDeterministic,
} from '../../rel/expr/expr.ts';
import { EQUALS } from '../../rel/functions/core.ts';
import {
  type Aggregate,
  extend,
  filter,
  type Join,
  type Limit,
  type Project,
  type ProjectItem,
  passThrough,
  project,
  type Rank,
  type Rel,
  rank,
  type Window,
} from '../../rel/logical/index.ts';
import { isNullable, notNullColumns } from '../../rel/properties/index.ts';
import { mapArgs } from '../../rel/transform.ts';
import { partition } from '../../support/lists.ts';
import { isHarmless } from '../filters/movable.ts';
import { asEquation, isHarmlessOperator } from './equation.ts';

/** A correlated plan, as conjuncts over an uncorrelated one that has the same columns and perhaps more. */
interface Pulled {
  readonly plan: Rel;
  readonly conjuncts: readonly Expr[];
}

type Grouping = Aggregate | Limit | Rank | Window;

/** Pulls the conjuncts that read `outer` to the top of a plan. It gives up, with undefined, where one cannot pass. */
export class Puller {
  constructor(
    private readonly outer: ColumnSet,
    private readonly factory: ColumnFactory,
  ) {}

  pull(node: Rel): Pulled | undefined {
    if (!node.outerColumns.intersects(this.outer)) return { plan: node, conjuncts: [] };
    const own = { flags: node.ownFlags };
    if (!isDeterministic(own) || hasSubquery(own)) return undefined;
    switch (node.kind) {
      case 'Filter':
        return this.throughFilter(this.pull(node.input), node.conjuncts);
      case 'Join':
        return this.throughJoin(node);
      case 'Project':
        return this.throughProject(node);
      case 'Aggregate':
        return node.isGlobal ? undefined : this.throughGroups(node);
      case 'Limit':
      case 'Rank':
      case 'Window':
        return this.throughGroups(node);
      default:
        return undefined;
    }
  }

  /** A conjunct can pass a grouping operator if it keeps or drops whole groups. Equated values join the keys. */
  throughGroups(node: Grouping): Pulled | undefined {
    const below = this.mayMeetMoreRows(node) ? this.pull(node.input) : undefined;
    if (!below) return undefined;
    const keys = [...keysOf(node)];
    const computed: ProjectItem[] = [];
    const notNull: Expr[] = [];
    const conjuncts: Expr[] = [];
    for (const conjunct of below.conjuncts) {
      if (conjunct.columns.intersect(below.plan.columnSet).isSubsetOf(ColumnSet.of(keys))) {
        conjuncts.push(conjunct);
        continue;
      }
      const inner = asEquation(conjunct, below.plan.columnSet)?.inner;
      if (!inner) return undefined;
      const key = inner.kind === 'Column' ? inner : this.factory.create(`$f${keys.length}`, inner.type);
      if (key !== inner) computed.push({ column: key, expr: inner });
      if (isCallOf(conjunct, EQUALS) && isNullable(inner, notNullColumns(below.plan))) notNull.push(isNotNull(inner));
      keys.push(key);
      conjuncts.push(mapArgs(conjunct, (arg) => (arg === inner ? key : arg)));
    }
    return { plan: regroup(node, extend(filter(below.plan, notNull), computed), keys), conjuncts };
  }

  /** Once the conjuncts have passed it, an operator meets the rows that they used to keep from it. */
  private mayMeetMoreRows(node: Rel): boolean {
    return isHarmlessOperator(node) && !node.references.intersects(this.outer);
  }

  private throughFilter(below: Pulled | undefined, conjuncts: readonly Expr[]): Pulled | undefined {
    const [staying, rising] = partition(conjuncts, (c) => isHarmless(c) && !c.columns.intersects(this.outer));
    return below && { plan: filter(below.plan, staying), conjuncts: below.conjuncts.concat(rising) };
  }

  private throughProject(node: Project): Pulled | undefined {
    const below = this.mayMeetMoreRows(node) ? this.pull(node.input) : undefined;
    if (!below) return undefined;
    const needed = columnsReadBy(below.conjuncts).minus(node.columnSet);
    const added = below.plan.columns.filter((column) => needed.has(column)).map(passThrough);
    return { plan: project(below.plan, node.items.concat(added)), conjuncts: below.conjuncts };
  }

  private throughJoin(node: Join): Pulled | undefined {
    const [left, right] = [this.pull(node.left), this.pull(node.right)];
    if (!left || !right) return undefined;
    const joined = node.with({ left: left.plan, right: right.plan });
    const conjuncts = left.conjuncts.concat(right.conjuncts);
    if (node.type === 'inner')
      return this.throughFilter({ plan: joined.with({ conjuncts: [] }), conjuncts }, node.conjuncts);
    const probed = node.type === 'right' ? left : right;
    const isPossible = node.type !== 'full' && probed.conjuncts.length === 0 && this.mayMeetMoreRows(node);
    return isPossible ? { plan: joined, conjuncts } : undefined;
  }
}

export const keysOf = (node: Grouping): readonly Column[] =>
  node.kind === 'Aggregate' ? node.keys : node.kind === 'Limit' ? [] : node.partition;

/** The operator, done apart for each value of `keys`. */
export function regroup(node: Grouping, input: Rel, keys: readonly Column[]): Rel {
  if (node.kind === 'Aggregate') return node.with({ input, keys });
  if (node.kind !== 'Limit') return node.with({ input, partition: keys });
  if (keys.length === 0) return node.with({ input });
  const range = { type: 'ROW_NUMBER', start: node.offset + 1, end: node.offset + node.fetch } as const;
  return rank(input, keys, node.order, range, undefined, node.notes);
}
