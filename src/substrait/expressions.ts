import { and, intLiteral, not } from '../rel/expr/build.ts';
import { distinctColumns } from '../rel/expr/columns.ts';
import { type Expr, nullOf, Subquery } from '../rel/expr/expr.ts';
import { FIELD } from '../rel/functions/core.ts';
import { resolveCast } from '../rel/functions/resolve.ts';
import { type Rel, select, window } from '../rel/logical/index.ts';
import { type Order, sortKey } from '../rel/order.ts';
import { type Bound, exprOf } from '../sql/binder/bound.ts';
import { apply, asDeclared, known, scalarCall } from './calls.ts';
import type { Input, Rows } from './context.ts';
import { readInvocation } from './invocation.ts';
import { readFrame, readMeasure } from './measures.ts';
import type { Node } from './node.ts';
import { readLiteral, readType } from './types.ts';

export function readExpression(node: Node, input: Input): Bound {
  const { context } = input;
  const [kind, parts] = node.oneOf();
  const read = (part: Node): Bound => readExpression(part, input);
  const call = (name: string, ...args: Bound[]): Bound => parts.blamedFor(() => apply(name, ...args));
  switch (kind) {
    case 'literal':
      return known(readLiteral(parts));
    case 'selection':
      return readSelection(parts, input);
    case 'scalarFunction': {
      const invocation = readInvocation(parts, context, read);
      return parts.blamedFor(() => asDeclared(scalarCall(invocation, context.isFromDataFusion), invocation.declared));
    }
    case 'windowFunction':
      return readWindowCall(parts, parts.get('partitions'), parts.get('sorts'), input);
    case 'cast': {
      const [value, { type }] = [read(parts.need('input')), readType(parts.need('type'))];
      const isSafe = parts
        .get('failureBehavior')
        .choose('FAILURE_BEHAVIOR', { UNSPECIFIED: false, THROW_EXCEPTION: false, RETURN_NULL: true });
      return parts.blamedFor(() => resolveCast(value, type, isSafe));
    }
    case 'ifThen':
    case 'switchExpression': {
      const clauses = parts.get('ifs').list();
      // DataFusion gives the operand of a simple CASE as a first clause without a result.
      const operand =
        kind !== 'ifThen'
          ? parts.need('match')
          : clauses[0]?.get('then').exists
            ? undefined
            : clauses.shift()?.need('if');
      const match = operand && read(operand);
      if (clauses.length === 0) parts.malformed('there must be a clause');
      const args = clauses.flatMap((clause) => {
        const test = kind === 'ifThen' ? read(clause.need('if')) : known(readLiteral(clause.need('if')));
        return [match ? call('=', match, test) : test, read(clause.need('then'))];
      });
      return call(
        'CASE',
        ...args,
        parts.get('else').exists ? read(parts.get('else')) : known(nullOf(args[1].expr.type)),
      );
    }
    case 'singularOrList':
      return call('IN', read(parts.need('value')), ...parts.get('options').list().map(read));
    case 'subquery':
      return readSubquery(parts, input);
    default:
      return parts.unsupported(`the expression ${kind}`);
  }
}

export function readCondition(node: Node, input: Input): Expr {
  const { expr } = readExpression(node, input);
  return expr.type.kind === 'BOOLEAN' ? expr : node.fail('TYPE_MISMATCH', 'a condition must be a boolean');
}

function readSelection(node: Node, input: Input): Bound {
  if (node.get('maskedReference').exists) node.unsupported('a masked reference');
  const fieldOf = (segment: Node): Node => {
    const [kind, step] = segment.oneOf();
    return kind === 'structField' ? step : step.unsupported(`the reference ${kind}`);
  };
  const inside = (row: Bound, step: Node): Bound => {
    const { type } = row.expr;
    step.get('field').pick(type.kind === 'ROW' ? type.fields : [], 'field');
    return descend(apply(FIELD, row, known(intLiteral(step.get('field').integer()))), step);
  };
  const descend = (value: Bound, step: Node): Bound =>
    step.get('child').exists ? inside(value, fieldOf(step.get('child'))) : value;
  const step = fieldOf(node.need('directReference'));
  if (node.get('expression').exists) return inside(readExpression(node.get('expression'), input), step);
  const outer = node.get('outerReference');
  const anchor = outer.get('relReference');
  const owner = !outer.exists
    ? input
    : anchor.exists
      ? input.outer.find((each) => each.anchor === anchor.integer())
      : input.outer[outer.get('stepsOut').integer() - 1];
  return descend(
    step.get('field').pick((owner ?? outer.malformed('there is no such query around this one')).fields, 'field'),
    step,
  );
}

export function readOrder(sorts: Node, input: Input): Order {
  return sorts.list().map((sort) => {
    const [descending, nullsFirst] = sort.need('direction').choose('SORT_DIRECTION', {
      ASC_NULLS_FIRST: [false, true],
      ASC_NULLS_LAST: [false, false],
      DESC_NULLS_FIRST: [true, true],
      DESC_NULLS_LAST: [true, false],
    });
    return sortKey(input.columnFor(readExpression(sort.need('expr'), input).expr), descending, nullsFirst);
  });
}

export function readWindowCall(node: Node, partitions: Node, sorts: Node, input: Input): Bound {
  const invocation = readInvocation(node, input.context, (arg) => readExpression(arg, input));
  const { result, ...measure } = readMeasure(node, invocation, input.context);
  const partition = partitions.list().map((key) => input.columnFor(readExpression(key, input).expr));
  const order = readOrder(sorts, input);
  const args = measure.args.map((arg) => (arg.kind === 'Literal' ? arg : input.columnFor(arg)));
  const frame = readFrame(
    node,
    order.map(({ column }) => column.type),
  );
  input.plan = window(input.plan, partition, order, [{ ...measure, args, frame }]);
  return result;
}

/** Just the fields, each once. */
export const planOf = ({ plan, fields }: Rows): Rel => select(plan, distinctColumns(fields.map(({ expr }) => expr)));

function readSubquery(node: Node, input: Input): Bound {
  const [kind, parts] = node.oneOf();
  const query = (name: string, width?: number): Rows => {
    const rows = input.context.relation(parts.need(name), [input, ...input.outer]);
    return width === undefined || rows.fields.length === width
      ? rows
      : parts.malformed(`the subquery has ${rows.fields.length} fields, not ${width}`);
  };
  const any = (name: string, operator: string, values: readonly Bound[], isNegated = false): Subquery => {
    const rows = query(name, values.length);
    const holds = and(
      parts.blamedFor(() => values.map((value, i) => apply(operator, value, rows.fields[i]))).map(exprOf),
    );
    return new Subquery(planOf(rows), { kind: 'any', condition: isNegated ? not(holds) : holds });
  };
  switch (kind) {
    case 'scalar': {
      const rows = query('input', 1);
      return { expr: new Subquery(planOf(rows), { kind: 'scalar', value: rows.fields[0].expr }), nullable: true };
    }
    case 'setPredicate':
      parts.get('predicateOp').choose('PREDICATE_OP', { EXISTS: true });
      return known(new Subquery(planOf(query('tuples')), { kind: 'exists' }));
    case 'inPredicate': {
      const needles = parts
        .get('needles')
        .list()
        .map((needle) => readExpression(needle, input));
      return { expr: any('haystack', '=', needles), nullable: true };
    }
    case 'setComparison': {
      const isAll = parts.get('reductionOp').choose('REDUCTION_OP', { ANY: false, ALL: true });
      const operator = parts
        .get('comparisonOp')
        .choose('COMPARISON_OP', { EQ: '=', NE: '<>', LT: '<', GT: '>', LE: '<=', GE: '>=' });
      const found = any('right', operator, [readExpression(parts.need('left'), input)], isAll);
      return { expr: isAll ? not(found) : found, nullable: true };
    }
    default:
      return parts.unsupported(`the subquery ${kind}`);
  }
}
