import { isNeverNull } from '../../changelog/never-null.ts';
import { type Column, call, type Expr, isCallOf, isDeterministic } from '../../rel/expr/expr.ts';
import { CAST } from '../../rel/functions/core.ts';
import { type ProjectItem, passThrough } from '../../rel/logical/index.ts';
import { mapNodes, type PhysicalNode, type PhysicalNodeOf, placeAbove } from '../../rel/physical/index.ts';
import { definitionsOf, substitute } from '../../rel/substitute.ts';
import { writtenFields } from '../../rel/table.ts';
import { heightOf, visitExpr } from '../../rel/transform.ts';
import type { PhysicalPass } from '../../search/program.ts';
import { calc } from '../implement-common.ts';
import { MAX_HEIGHT } from '../projections/inliner.ts';

type Calc = PhysicalNodeOf<'Calc'>;

export const calcAbove = (input: PhysicalNode, items: readonly ProjectItem[]): PhysicalNode => ({
  ...placeAbove(input, calc([], items)),
  columns: items.map(({ column }) => column),
});

/** Whether the upper Calc would repeat a call, which for RAND() gives two values, and for any other twice the work. */
function repeatsCall(upper: Calc, lower: Calc): boolean {
  const uses: number[] = [];
  for (const expr of [...upper.conjuncts, ...upper.items.map((item) => item.expr)]) {
    visitExpr(expr, (each) => each.kind === 'Column' && uses.push(each.id));
  }
  const isCheap = (expr: Expr): boolean => isDeterministic(expr) && expr.args.every(({ kind }) => kind !== 'Call');
  return lower.items.some(({ column: { id }, expr }) => !isCheap(expr) && uses.indexOf(id) !== uses.lastIndexOf(id));
}

const heightIn = ({ conjuncts, items }: Calc): number =>
  [...conjuncts, ...items.map(({ expr }) => expr)].reduce((most, expr) => Math.max(most, heightOf(expr)), 0);

/** One Calc for two in a row. */
export function merged(upper: PhysicalNode): PhysicalNode {
  const [lower] = upper.inputs;
  if (upper.kind !== 'Calc' || lower.kind !== 'Calc' || repeatsCall(upper, lower)) return upper;
  const inline = (expr: Expr): Expr => substitute(expr, definitionsOf(lower.items));
  const items = upper.items.map(({ column, expr }) => ({ column, expr: inline(expr) }));
  const conjuncts = lower.conjuncts.concat(upper.conjuncts.map(inline));
  const joined: Calc = { ...upper, inputs: lower.inputs, items, conjuncts };
  return heightIn(joined) > Math.max(MAX_HEIGHT, heightIn(upper), heightIn(lower)) ? upper : joined;
}

/** In Flink, NOT NULL is part of a type, so a column loses it by a cast. */
function asNullable(input: PhysicalNode, isWidened: (column: Column, position: number) => boolean): PhysicalNode {
  const items = input.kind === 'Calc' ? input.items : input.columns.map(passThrough);
  const needsCast = items.map(
    ({ column, expr }, i) =>
      isWidened(column, i) && expr.kind !== 'Literal' && !isCallOf(expr, CAST) && isNeverNull(input, column),
  );
  if (!needsCast.includes(true)) return input;
  const cast = items.map(({ column, expr }, i) => ({
    column,
    expr: needsCast[i] ? call(CAST, [expr], expr.type) : expr,
  }));
  return input.kind === 'Calc' ? { ...input, items: cast } : calcAbove(input, cast);
}

function withNullableInputs(node: PhysicalNode): PhysicalNode {
  if (node.kind === 'Union') {
    const isWidened = (_: Column, i: number): boolean => !isNeverNull(node, node.columns[i]);
    return { ...node, inputs: node.inputs.map((input) => asNullable(input, isWidened)) };
  }
  if (node.kind !== 'Sink' || !node.target.converts) return node;
  const written = writtenFields(node.target.table);
  return { ...node, inputs: [asNullable(node.inputs[0], (_, i) => written[i].nullable)] };
}

/** Gives a plan the Calcs that it has in Flink. */
export const settleCalcs: PhysicalPass = (roots) => mapNodes(roots, (node) => withNullableInputs(merged(node)));
