import { Call, type Column, type ColumnFactory, call, type Expr } from '../../../rel/expr/expr.ts';
import { CAST } from '../../../rel/functions/core.ts';
import { MATCH_PROCTIME, MATCH_ROWTIME, PATTERN_FIELD } from '../../../rel/functions/time/row-patterns.ts';
import { PROCTIME } from '../../../rel/functions/time/temporal.ts';
import { PROCTIME_MATERIALIZE, REINTERPRET } from '../../../rel/functions/time/time-attributes.ts';
import { type ProjectItem, passThrough, project, type Rel } from '../../../rel/logical/index.ts';
import { asPlainTime, timeAttributeOf } from '../../../rel/time.ts';
import { mapArgs } from '../../../rel/transform.ts';
import { withoutAttribute } from '../../../rel/types/families.ts';
import { sameType } from '../../../rel/types/type.ts';
import { mapShared, sameItems } from '../../../support/lists.ts';

const MAKE_TIME = new Set([PROCTIME, REINTERPRET, MATCH_ROWTIME, MATCH_PROCTIME, PATTERN_FIELD]);

/** The value of a time attribute, as a plain timestamp. */
export function materialized(expr: Expr): Expr {
  const attribute = expr.kind === 'Literal' ? undefined : timeAttributeOf(expr);
  return attribute
    ? call(attribute === 'ROWTIME' ? CAST : PROCTIME_MATERIALIZE, [expr], withoutAttribute(expr.type))
    : expr;
}

/** A function is given the values of time attributes, and what it computes is no time attribute. */
export function withPlainArguments(expr: Expr): Expr {
  if (expr.kind !== 'Call' || MAKE_TIME.has(expr.fn)) return expr;
  const type = withoutAttribute(expr.type);
  const args = mapShared(expr.args, (arg) => materialized(withPlainArguments(arg)));
  const onlyMaterializes = expr.fn === CAST && args[0] !== expr.args[0] && sameType(args[0].type, type);
  if (onlyMaterializes || expr.fn === PROCTIME_MATERIALIZE) return args[0];
  return args === expr.args && type === expr.type ? expr : new Call(expr.fn, args, type, expr.span);
}

/** The relation with a plain column in the place of each time attribute that `ends`. */
export function withPlainColumns(input: Rel, ends: (column: Column) => boolean, factory: ColumnFactory): Rel {
  const isEnded = (column: Column): boolean => timeAttributeOf(column) !== undefined && ends(column);
  if (!input.columns.some(isEnded)) return input;
  const itemFor = (column: Column): ProjectItem =>
    isEnded(column) ? { column: factory.copy(asPlainTime(column)), expr: materialized(column) } : passThrough(column);
  return project(input, input.columns.map(itemFor));
}

/** The node on inputs whose columns stand, one for one, for those of its own inputs. */
export function moveOnto(node: Rel, inputs: readonly Rel[]): Rel {
  const replaced = new Map<number, Column>();
  inputs.forEach(({ columns }, i) => {
    for (const [at, column] of columns.entries()) {
      const old = node.inputs[i].columns[at];
      if (old.id !== column.id || old.type !== column.type) replaced.set(old.id, column);
    }
  });
  if (replaced.size === 0) return sameItems(inputs, node.inputs) ? node : node.withInputs(inputs);
  const read = (column: Column): Column => replaced.get(column.id)?.named(column.name) ?? column;
  const expr = (each: Expr): Expr => (each.kind === 'Column' ? read(each) : mapArgs(each, expr));
  return node.rebuild(inputs, { read, output: read, expr, condition: expr });
}
