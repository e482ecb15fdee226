import { coerce } from '../../rel/expr/build.ts';
import type { Call, Column, Expr } from '../../rel/expr/expr.ts';
import { literalAt } from '../../rel/functions/define.ts';
import { comparisonType } from '../../rel/types/coercion.ts';
import { isBinary, isNumeric } from '../../rel/types/families.ts';
import { BIGINT, BOOLEAN, DOUBLE, type SqlType, STRING } from '../../rel/types/type.ts';
import { ScoriaError } from '../../support/error.ts';
import { isBuiltIn } from '../sql/built-in.ts';
import { describeCall } from './constructs.ts';
import { ALIKE, COMPARISONS, OF_DOUBLES, OPERATORS } from './names.ts';
import { arithmetic, extensionFor, rounded, shifted } from './numbers.ts';
import {
  among,
  choice,
  constant,
  converted,
  type Functions,
  fieldTerm,
  literalTerm,
  onlyValue,
  type Site,
  type Term,
  text,
} from './terms.ts';
import { cast, extract, lengthOf, substring } from './text.ts';
import { refuse } from './types.ts';

/** Writes expressions over one input. Each gets the argument types of its standard signature, and Flink's result type. */
export class Expressions implements Site {
  constructor(
    readonly functions: Functions,
    private readonly read: (column: Column) => Term,
  ) {}

  readonly write = (expr: Expr): Term => {
    if (expr.kind === 'Column') return this.read(expr);
    if (expr.kind === 'Literal') return literalTerm(expr);
    if (expr.kind !== 'Call') refuse(expr.kind === 'Parameter' ? 'a parameter' : 'a subquery that is not a join');
    try {
      const term = isBuiltIn(expr.fn) ? this.call(expr) : undefined;
      return converted(term ?? refuse(describeCall(expr)), expr.type);
    } catch (error) {
      throw error instanceof ScoriaError ? error.at(expr.span) : error;
    }
  };

  as(exprs: readonly Expr[], type: SqlType): Term[] {
    return exprs.map((expr) => converted(this.write(expr.kind === 'Literal' ? coerce(expr, type) : expr), type));
  }

  private alike(exprs: readonly Expr[]): Term[] {
    return this.as(exprs, comparisonType(exprs.map(({ type }) => type)) ?? exprs[0].type);
  }

  private call(call: Call): Term | undefined {
    const { functions, write } = this;
    const { fn, args, type } = call;
    const [first, second] = args;
    const named = (table: ReadonlyMap<string, string>, terms: () => Term[]): Term | undefined => {
      const id = table.get(fn.name);
      return id ? functions.call(id, terms(), type) : undefined;
    };
    switch (fn.name) {
      case 'CAST':
      case 'COERCE':
      case 'TRY_CAST':
        return cast(this, first, type, fn.name === 'TRY_CAST');
      case 'TRY':
        return write(first);
      case 'CASE':
      case 'IF':
        return choice(...args.map(write));
      case 'IN': {
        const [value, ...items] = this.alike(args);
        return among(value, items);
      }
      case 'IS TRUE':
        // DataFusion fails on is_true as the filter of an aggregate.
        if (functions.isPortable) return choice(write(first), constant(true, BOOLEAN), constant(false, BOOLEAN));
        return named(ALIKE, () => [write(first)]);
      case 'NULLIF': {
        const terms = this.alike(args);
        return functions.call('comparison/nullif:any_any', terms, terms[0].type);
      }
      case 'GREATEST':
      case 'LEAST':
        return this.strict(`comparison/${fn.name.toLowerCase()}:any`, this.as(args, type), type);
      case '||':
      case 'CONCAT':
        return this.strict('string/concat:str', this.as(piecesOf(call), STRING), type, {
          null_handling: 'ACCEPT_NULLS',
        });
      case 'FIELD':
        return fieldTerm(Number(literalAt(call, 1)), { type, nullable: true }, { expression: write(first).json });
      case '$ONLY_VALUE':
        return onlyValue(functions, write(first), write(second));
      case 'LIKE':
        // Substrait has no ESCAPE, and engines disagree on what a backslash means.
        if (args.length > 2 || String(literalAt(call, 1)).includes('\\')) refuse('LIKE with ESCAPE or a backslash');
        return functions.call('string/like', this.as(args, STRING), BOOLEAN);
      case 'SUBSTRING':
      case 'SUBSTR':
        return substring(this, call);
      case 'CHAR_LENGTH':
      case 'CHARACTER_LENGTH':
        return lengthOf(this, write(first));
      case 'POSITION':
        return args.length > 2 ? undefined : functions.call('string/strpos', this.as([second, first], STRING), BIGINT);
      case 'TRIM': {
        const side = { LEADING: 'l', TRAILING: 'r' }[String(literalAt(call, 0))] ?? '';
        return functions.call(`string/${side}trim`, this.as([args[2], second], STRING), type);
      }
      case 'LTRIM':
      case 'RTRIM':
        return functions.call(
          `string/${fn.name.toLowerCase()}`,
          [write(first), second ? write(second) : text(' ')],
          type,
        );
      case 'COALESCE':
        return args.length === 1 ? write(first) : named(ALIKE, () => args.map(write));
      case 'STARTSWITH':
      case 'ENDSWITH':
        return args.some((arg) => isBinary(arg.type)) ? undefined : named(ALIKE, () => args.map(write));
      case 'EXTRACT':
        return extract(this, String(literalAt(call, 0)), write(second));
      case 'ABS':
        return isNumeric(type) ? functions.call(`${extensionFor(type)}/abs`, [write(first)], type) : undefined;
      case 'FLOOR':
      case 'CEIL':
      case 'ROUND':
        return isNumeric(type) ? rounded(this, call) : undefined;
      default:
        if (OPERATORS.has(fn.name)) return isNumeric(type) ? arithmetic(this, call) : shifted(this, call);
        return (
          named(COMPARISONS, () => this.alike(args)) ??
          named(OF_DOUBLES, () => this.as(args, DOUBLE)) ??
          named(ALIKE, () => args.map(write))
        );
    }
  }

  /** NULL if an argument is. The standard says so too, but engines have functions of these names that skip NULLs. */
  private strict(id: string, terms: Term[], type: SqlType, options?: Record<string, string>): Term {
    const { functions } = this;
    const call = terms.length > 1 ? functions.call(id, terms, type, options) : terms[0];
    if (!functions.isPortable || !call.nullable) return call;
    const tests = terms.flatMap((term) =>
      term.nullable ? [functions.call('comparison/is_null:any', [term], BOOLEAN)] : [],
    );
    return choice(functions.connect('or', tests), constant(null, type), call);
  }
}

const piecesOf = (expr: Expr): Expr[] =>
  expr.kind === 'Call' && /^(\|\||CONCAT)$/.test(expr.fn.name) && isBuiltIn(expr.fn)
    ? expr.args.flatMap(piecesOf)
    : [expr];
