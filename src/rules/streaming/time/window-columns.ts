import { ColumnSet } from '../../../rel/column-set.ts';
import type { Column, Expr } from '../../../rel/expr/expr.ts';
import { type Rel, RelNode } from '../../../rel/logical/index.ts';
import type { AttachedWindows, TimeWindow, WindowProperty } from '../../../rel/time.ts';

/** A column that still says what a window function made it say. */
interface WindowColumn extends WindowProperty {
  readonly window: TimeWindow;
}

export const sameWindow = (a: TimeWindow, b: TimeWindow): boolean =>
  a.kind === b.kind && a.size === b.size && a.step === b.step && a.offset === b.offset && a.isProctime === b.isProctime;

/** The columns that describe each row's window. Only some operators keep a window's rows together in time. */
const windowColumnsOf: (node: Rel) => readonly WindowColumn[] = RelNode.property((node) => {
  switch (node.kind) {
    case 'WindowTableFunction':
      return node.properties.map((property) => ({ ...property, window: node.windowing.window }));
    case 'WindowAggregate': {
      const { properties, windowing, isGroupWindow } = node.spec;
      return isGroupWindow ? [] : properties.map((property) => ({ ...property, window: windowing.window }));
    }
    case 'Project':
      return copied(node.columns, [[node.input, node.items.map(({ expr }) => expr)]]);
    case 'Expand':
      return copied(
        node.columns,
        node.projections.map((exprs) => [node.input, exprs]),
      );
    case 'Union':
      return copied(
        node.columns,
        node.branches.map(({ input, columns }) => [input, columns]),
      );
    case 'Reference':
      return copied(node.columns, [[node.definition.plan, node.definition.columns]]);
    case 'Filter':
    case 'Generate':
    case 'WindowRank':
      return windowColumnsOf(node.input);
    case 'TimedJoin':
      return node.timing.kind === 'WindowJoin'
        ? node.inputs.flatMap((input) => windowColumnsOf(input)).filter(({ column }) => node.columnSet.has(column))
        : [];
    default:
      return [];
  }
});

export const windowColumnFor = (node: Rel, expr: Expr): WindowColumn | undefined =>
  expr.kind === 'Column' ? windowColumnsOf(node).find(({ column }) => column.id === expr.id) : undefined;

/** The columns that each of the sources fills with the same part of the same window. */
function copied(columns: readonly Column[], sources: readonly (readonly [Rel, readonly Expr[]])[]): WindowColumn[] {
  return columns.flatMap((column, i) => {
    const [first, ...others] = sources.map(([input, exprs]) => windowColumnFor(input, exprs[i]));
    const agree =
      first && others.every((other) => other?.role === first.role && sameWindow(other.window, first.window));
    return agree ? [{ ...first, column }] : [];
  });
}

export const windowColumnSet = (node: Rel): ColumnSet =>
  ColumnSet.of(windowColumnsOf(node).map(({ column }) => column));

/** The windows by which `keys` divide the rows of `input`, if they hold both bounds. */
export function windowsAmong(keys: readonly Column[], input: Rel): AttachedWindows | undefined {
  const found = keys.flatMap((key) => windowColumnFor(input, key) ?? []);
  const [start, end] = ['start', 'end'].map((role) => found.find((each) => each.role === role));
  return start && end && { window: start.window, start: start.column, end: end.column };
}
