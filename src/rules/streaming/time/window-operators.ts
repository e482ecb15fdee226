// Aggregates, ranks and joins that are confined to a window, and so can emit once and forget.
import { ColumnSet } from '../../../rel/column-set.ts';
import { type Column, type Expr, isCallOf, isDeterministic } from '../../../rel/expr/expr.ts';
import { EQUALS, IS_NULL } from '../../../rel/functions/core.ts';
import { asJoinKey } from '../../../rel/join-keys.ts';
import {
  type Aggregate,
  columnsOfCall,
  expand,
  type Join,
  passThrough,
  project,
  type Rank,
  type Rel,
  select,
  TimedJoin,
  WindowAggregate,
  WindowRank,
} from '../../../rel/logical/index.ts';
import { dependenciesOf } from '../../../rel/properties/index.ts';
import type { WindowsByTime } from '../../../rel/time.ts';
import { fail } from '../../../support/error.ts';
import { partition } from '../../../support/lists.ts';
import { sameWindow, windowColumnFor, windowColumnSet, windowsAmong } from './window-columns.ts';

interface Unwindowed {
  readonly input: Rel;
  readonly windowing: WindowsByTime;
  /** Those that stood above the window function. */
  readonly conjuncts: readonly Expr[];
}

/** The relation without its window function, and with its time instead, if nothing between reads the windows. */
function withoutWindowFunction(node: Rel): Unwindowed | undefined {
  if (node.kind === 'WindowTableFunction') return { input: node.input, windowing: node.windowing, conjuncts: [] };
  if (node.kind !== 'Filter' && node.kind !== 'Project' && node.kind !== 'Expand') return undefined;
  const below = withoutWindowFunction(node.input);
  if (!below) return undefined;
  const { input, windowing } = below;
  const [dropped, unavailable] = [windowColumnSet(node), windowColumnSet(node.input)];
  const time = node.columnSet.has(windowing.time) ? [] : [windowing.time];
  const kept = <T>(parts: readonly T[]): T[] => parts.filter((_, i) => !dropped.has(node.columns[i]));
  const rebuilt =
    node.kind === 'Filter'
      ? node.withInput(input)
      : node.kind === 'Project'
        ? project(input, kept(node.items).concat(time.map(passThrough)))
        : expand(
            input,
            kept(node.columns).concat(time),
            node.projections.map((exprs) => kept(exprs).concat(time)),
          );
  const conjuncts = node.kind === 'Filter' ? below.conjuncts.concat(node.conjuncts) : below.conjuncts;
  return rebuilt.references.intersects(unavailable) ? undefined : { input: rebuilt, windowing, conjuncts };
}

/** Whether the keys are the sessions' partition. Flink puts the constant in place of a key that a filter fixes. */
function groupsSessions({ windowing, conjuncts }: Unwindowed, keys: ColumnSet): boolean {
  const fixesKey = (conjunct: Expr): boolean =>
    (isCallOf(conjunct, EQUALS) || isCallOf(conjunct, IS_NULL)) &&
    conjunct.args.every((arg, i) => (i === 0 ? arg.kind === 'Column' && keys.has(arg) : arg.kind === 'Literal'));
  return ColumnSet.of(windowing.partition).equals(keys) && !conjuncts.some(fixesKey);
}

/** The conjuncts that can drop some rows of a partition and keep others. */
function withinPartition({ input, windowing, conjuncts }: Unwindowed): Expr[] {
  const fixed = dependenciesOf(input).closure(ColumnSet.of(windowing.partition));
  return conjuncts.filter((conjunct) => !isDeterministic(conjunct) || !conjunct.columns.isSubsetOf(fixed));
}

/**
 * An aggregate by both bounds of a window. Where it can, it puts rows in windows itself.
 * Sessions and processing time leave it no other way: only the operator that makes such a window knows when it ends.
 * As in Flink, a filter between the two then comes first, which can split a session. The notes keep it, for a warning.
 */
export function asWindowAggregate(node: Aggregate): Rel | undefined {
  const attached = windowsAmong(node.keys, node.input);
  if (!attached) return undefined;
  const ofWindow = windowColumnSet(node.input);
  const keys = node.keys.filter((key) => !ofWindow.has(key));
  const roles = ['start', 'end', 'rowtime', 'proctime'];
  const properties = node.keys
    .flatMap((key) => windowColumnFor(node.input, key) ?? [])
    .map(({ role, column }) => ({
      role,
      column: column.named(role.endsWith('time') ? 'window_time' : `window_${role}`),
    }))
    .sort((a, b) => roles.indexOf(a.role) - roles.indexOf(b.role));

  const isSession = attached.window.kind === 'SESSION';
  const readsWindow = ColumnSet.unionOf(node.calls, columnsOfCall).intersects(ofWindow);
  const own = readsWindow ? undefined : withoutWindowFunction(node.input);
  if (own ? isSession && !groupsSessions(own, ColumnSet.of(keys)) : isSession || attached.window.isProctime)
    return undefined;
  const notes = own && isSession ? { ...node.notes, earlyConjuncts: withinPartition(own) } : node.notes;
  const spec = { windowing: own?.windowing ?? attached, keys, calls: node.calls, properties, isGroupWindow: false };
  return select(new WindowAggregate(own?.input ?? node.input, spec, notes), node.columns);
}

export function asWindowRank({ input, partition, order, range, rankColumn, notes }: Rank): Rel | undefined {
  const windowing = windowsAmong(partition, input);
  if (!windowing) return undefined;
  if (windowing.window.isProctime) refuseProctime('top-N', notes);
  const others = partition.filter(({ id }) => id !== windowing.start.id && id !== windowing.end.id);
  return new WindowRank(input, { windowing, partition: others, order, range, rankColumn }, notes);
}

/** A join that equates the starts and the ends of the same windows. */
export function asWindowJoin(node: Join): Rel | undefined {
  const { type, left, right, notes } = node;
  const equatesBounds = (conjunct: Expr): boolean => {
    const key = asJoinKey(conjunct, node);
    const [ofLeft, ofRight] = key ? [windowColumnFor(left, key.left), windowColumnFor(right, key.right)] : [];
    return (ofLeft?.role === 'start' || ofLeft?.role === 'end') && ofLeft.role === ofRight?.role;
  };
  const [bounds, conjuncts] = partition(node.conjuncts, equatesBounds);
  const equated = bounds.flatMap(({ args }) => args as readonly Column[]);
  const [leftWindow, rightWindow] = [windowsAmong(equated, left), windowsAmong(equated, right)];
  if (!leftWindow || !rightWindow || !sameWindow(leftWindow.window, rightWindow.window)) return undefined;
  if (leftWindow.window.isProctime) refuseProctime('join', notes);
  // Any further equality of bounds is between other columns, and must still be tested.
  const used = ColumnSet.of([leftWindow.start, leftWindow.end, rightWindow.start, rightWindow.end]);
  const further = bounds.filter(({ columns }) => !columns.isSubsetOf(used));
  return new TimedJoin(
    type,
    left,
    right,
    conjuncts.concat(further),
    { kind: 'WindowJoin', leftWindow, rightWindow },
    notes,
  );
}

function refuseProctime(operator: string, { span }: Rel['notes']): never {
  fail(
    'INVALID',
    `A window ${operator} needs windows of event time`,
    span,
    'make the windows by a column that has a WATERMARK',
  );
}
