// Aggregate and window calls. One of Flink's may take several of Substrait's, and an expression over their results.

import { coerce, intLiteral } from '../../rel/expr/build.ts';
import { ColumnFactory, type Expr, type Literal } from '../../rel/expr/expr.ts';
import { type AggregateFunction, isAggregateFunction } from '../../rel/functions/function.ts';
import type { AggregateCall, WindowCall } from '../../rel/logical/index.ts';
import { MAX_PRECISION, scaleOf, wholeDigits } from '../../rel/types/decimal.ts';
import { isCharacter, isDatetime, isExact, isInteger, isInterval, isNumeric } from '../../rel/types/families.ts';
import { BIGINT, DOUBLE, decimal, INT, type SqlType, type Typed } from '../../rel/types/type.ts';
import { isBuiltIn } from '../sql/built-in.ts';
import { describeGroupCall } from './constructs.ts';
import { Expressions } from './expressions.ts';
import { extensionFor } from './numbers.ts';
import {
  type CallOptions,
  castTerm,
  choice,
  constant,
  converted,
  type Functions,
  literalTerm,
  onlyValue,
  type Term,
} from './terms.ts';
import { refuse } from './types.ts';

/** Calls one of Substrait's aggregates on the rows that the call is for, and gives the field with its result. */
export type Apply = (id: string, args: readonly Term[], result: Typed, options?: CallOptions) => Term;

const orNull = (type: SqlType): Typed => ({ type, nullable: true });
const COUNTER: Typed = { type: BIGINT, nullable: false };

export function groupCall(
  call: AggregateCall | WindowCall,
  args: readonly Term[],
  apply: Apply,
  functions: Functions,
): Term {
  const {
    fn,
    distinct,
    column: { type },
  } = call;
  const [value] = args;
  const count = (...terms: readonly Term[]): Term =>
    apply(`aggregate_generic/count:${terms.length > 0 ? 'any' : ''}`, terms, COUNTER);
  const sum = (term: Term): Term => {
    const total =
      term.type.kind === 'DECIMAL' ? decimal(MAX_PRECISION, term.type.scale) : isInteger(term.type) ? BIGINT : DOUBLE;
    return apply(`${extensionFor(term.type)}/sum`, [term], orNull(total));
  };
  const extreme = (name: string): Term | undefined => {
    if (type.kind === 'BOOLEAN') return apply(`boolean/bool_${name === 'min' ? 'and' : 'or'}`, args, orNull(type));
    if (isCharacter(type) || type.kind === 'TIME') return apply(`/${name}`, args, orNull(type));
    const extension = isNumeric(type) ? extensionFor(type) : (isDatetime(type) || isInterval(type)) && 'datetime';
    return extension ? apply(`${extension}/${name}`, args, orNull(type)) : undefined;
  };
  const anyValue = (): Term =>
    (functions.isPortable && extreme('min')) || apply('aggregate_generic/any_value:any', args, orNull(type));

  /** The portable form goes by sums, as Flink does. */
  function spread(isRoot: boolean, isSample: boolean): Term | undefined {
    const number = converted(value, DOUBLE);
    const options = { distribution: isSample ? 'SAMPLE' : 'POPULATION' };
    if (!functions.isPortable || distinct)
      return apply(`arithmetic/${isRoot ? 'std_dev' : 'variance'}`, [number], orNull(DOUBLE), options);
    const of = (name: string, ...terms: Term[]): Term => functions.call(`arithmetic/${name}`, terms, DOUBLE);
    const [total, size] = [sum(number), castTerm(count(value), DOUBLE)];
    const squares = of(
      'subtract',
      sum(of('multiply', number, number)),
      of('divide', of('multiply', total, total), size),
    );
    const freedom = isSample ? of('subtract', size, constant(1, DOUBLE)) : size;
    const variance = of('divide', of('abs', squares), freedom);
    return choice(
      functions.compare('gt', freedom, constant(0, DOUBLE)),
      isRoot ? of('sqrt', variance) : variance,
      constant(null, DOUBLE),
    );
  }

  /** A call that the binder has left whole, such as a DISTINCT one, whose values the plan has made distinct since. */
  function reduced(): Term | undefined {
    const [columns, terms] = [new ColumnFactory(), [value]];
    const { write } = new Expressions(functions, ({ id }) => terms[id]);
    const part = (each: AggregateFunction, arg: Expr, result: SqlType): Expr => {
      const column = columns.create(each.name, result);
      terms[column.id] = groupCall({ ...call, fn: each, column }, [write(arg)], apply, functions);
      return column;
    };
    const formula =
      isAggregateFunction(fn) && !distinct && fn.reduce?.(columns.create('value', value.type), type, part, false);
    return formula ? write(formula) : undefined;
  }

  function translate(name: string): Term | undefined {
    if (/^(STDDEV|VAR)/.test(name)) return isExact(type) ? reduced() : spread(name[0] === 'S', !name.endsWith('POP'));
    switch (name) {
      case 'COUNT':
        return count(...args);
      case 'SUM':
        return sum(value);
      case '$SUM0':
        return functions.call(
          'comparison/coalesce:any',
          [converted(sum(value), type), literalTerm(coerce(intLiteral(0), type) as Literal)],
          type,
        );
      case 'AVG': {
        // Substrait's average has the scale of its argument, and Flink's has at least six places.
        const scale = scaleOf(type);
        const number =
          value.type.kind === 'DECIMAL'
            ? converted(value, decimal(Math.min(MAX_PRECISION, wholeDigits(value.type) + scale), scale))
            : value;
        if (type.kind !== 'DECIMAL') return castTerm(apply('arithmetic/avg', [number], orNull(type)), type);
        // The standard declares that the average of decimals is never NULL, and so leaves open what that of none is.
        const average = apply('arithmetic_decimal/avg', [number], { type, nullable: false });
        return choice(
          functions.compare('gt', count(value), constant(0n, BIGINT)),
          castTerm(average, type),
          constant(null, type),
        );
      }
      case 'MIN':
      case 'MAX':
        return extreme(name.toLowerCase());
      case 'ANY_VALUE':
        return anyValue();
      case 'SINGLE_VALUE':
        return onlyValue(functions, anyValue(), count());
      case 'APPROX_COUNT_DISTINCT':
        return apply('aggregate_approx/approx_count_distinct:any', args, COUNTER);
      case 'ROW_NUMBER':
      case 'RANK':
      case 'DENSE_RANK':
      case 'PERCENT_RANK':
      case 'CUME_DIST':
      case 'NTILE':
        return castTerm(
          apply(
            `arithmetic/${name.toLowerCase()}`,
            args.map((arg) => converted(arg, INT)),
            orNull(name === 'NTILE' ? INT : type),
          ),
          type,
        );
      case 'LAG':
      case 'LEAD': {
        const signature = ['any', 'i32', 'any'].slice(0, args.length).join('_');
        const terms = args.map((arg, i) => (i === 1 ? converted(arg, INT) : arg));
        return apply(`arithmetic/${name.toLowerCase()}:${signature}`, terms, orNull(type));
      }
      default:
        return undefined;
    }
  }

  const term = isBuiltIn(fn) ? translate(fn.name) : undefined;
  return converted(term ?? refuse(describeGroupCall(call)), type);
}
