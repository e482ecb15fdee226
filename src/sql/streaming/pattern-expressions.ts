import { intLiteral, symbol } from '../../rel/expr/build.ts';
import { requiredConstant } from '../../rel/expr/compile.ts';
import { type Column, call, type Expr, isCallOf } from '../../rel/expr/expr.ts';
import { type AggregateFunction, isAggregateFunction } from '../../rel/functions/function.ts';
import {
  MATCH_PROCTIME,
  MATCH_ROWTIME,
  NAVIGATIONS,
  ofMatch,
  PATTERN_FIELD,
} from '../../rel/functions/time/row-patterns.ts';
import { visitExpr } from '../../rel/transform.ts';
import { isInteger } from '../../rel/types/families.ts';
import { timestamp, timestampLtz } from '../../rel/types/type.ts';
import { fail } from '../../support/error.ts';
import type { Bound } from '../binder/bound.ts';
import { findFunction } from '../binder/expressions/calls.ts';
import { findColumn, unknownColumn } from '../binder/names.ts';
import type { Scope } from '../binder/scope.ts';
import { applySignature } from '../binder/typing.ts';
import type { Call, Expression, Name } from '../syntax/index.ts';

const [, LAST, PREV] = NAVIGATIONS;
const EVERY_ROW = '*';

/** Where in MATCH_RECOGNIZE an expression is. */
interface Place {
  /** The variable that it defines, unless it is a measure. */
  readonly defined?: string;
  /** The aggregate or navigation that it is an argument of, which then chooses the rows. */
  readonly inside?: string;
  readonly time: Column;
}

/** Binds what only MEASURES and DEFINE have: `A.price`, FIRST, LAST, aggregates of matched rows, and a match's time. */
export class PatternExpressions {
  constructor(
    private readonly variables: readonly string[],
    private readonly rows: Scope,
  ) {}

  inMeasures(time: Column): Scope {
    return this.scopeAt({ time });
  }

  inDefinitionOf(defined: string, time: Column): Scope {
    return this.scopeAt({ defined, time });
  }

  private scopeAt(place: Place): Scope {
    const bindSpecial = (syntax: Expression): Bound | undefined => {
      if (syntax.kind === 'Name') return this.field(syntax, place);
      return syntax.kind === 'Call' ? this.call(syntax, place) : undefined;
    };
    return this.rows.in({ name: place.defined ? 'DEFINE' : 'MEASURES', bindSpecial });
  }

  private field(syntax: Name, { defined, inside }: Place): Bound | undefined {
    const [first, ...rest] = syntax.parts;
    const variable = rest.length > 0 && this.variables.includes(first.name) ? first.name : EVERY_ROW;
    const name = variable === EVERY_ROW ? syntax : { ...syntax, parts: rest };
    const found = findColumn(name, this.rows);
    if (!found) return variable === EVERY_ROW ? undefined : unknownColumn(name, this.rows);
    const { type } = found.expr;
    const expr = call(PATTERN_FIELD, [found.expr, symbol(variable)], type);
    // In a definition, the variable being defined means the row under test, and any other its last row.
    const row = defined && !inside ? call(variable === defined ? PREV : LAST, [expr, intLiteral(0)], type) : expr;
    return { expr: row, nullable: true };
  }

  private call(syntax: Call, place: Place): Bound | undefined {
    const name = syntax.name.parts[0].name.toUpperCase();
    if (name === MATCH_PROCTIME.name) {
      return { expr: call(MATCH_PROCTIME, [], { ...timestampLtz(3), attribute: 'PROCTIME' }), nullable: false };
    }
    if (name === MATCH_ROWTIME.name) return this.rowtime(syntax, place);
    if (name === 'NEXT' || name === 'CLASSIFIER' || name === 'MATCH_NUMBER') {
      fail('INVALID', `Flink's MATCH_RECOGNIZE does not have ${name}`, syntax.span);
    }
    if (NAVIGATIONS.some((fn) => fn.name === name)) return this.navigation(name, syntax, place);
    const fn = findFunction(syntax.name, this.rows);
    return isAggregateFunction(fn) && !syntax.over ? this.aggregate(fn, syntax, place) : undefined;
  }

  /** With an argument, it has that time attribute's type. */
  private rowtime({ args, span }: Call, { time }: Place): Bound {
    const given = args.length > 0 ? this.rows.bind(args[0]).expr : undefined;
    if (given && (args.length > 1 || given.kind !== 'Column' || given.id !== time.id)) {
      fail('INVALID', 'MATCH_ROWTIME takes nothing, or the time that the rows are ordered by', span);
    }
    return { expr: call(MATCH_ROWTIME, [], given?.type ?? { ...timestamp(3), attribute: 'ROWTIME' }), nullable: false };
  }

  private navigation(name: string, syntax: Call, place: Place): Bound {
    const { args, span } = syntax;
    if (args.length < 1 || args.length > 2) fail('INVALID', `${name} takes a value and a count of rows`, span);
    const fn = NAVIGATIONS.find((each) => each.name === name) ?? LAST;
    const offset = args.length > 1 ? this.rowCount(args[1]) : Number(fn === PREV);
    if (fn === PREV && offset !== 0) {
      fail('INVALID', "Flink's MATCH_RECOGNIZE cannot look back with PREV", span, 'use LAST(A.x, 1)');
    }
    const [{ expr }] = this.bindInside(name, args.slice(0, 1), syntax, place);
    return { expr: call(fn, [expr, intLiteral(offset)], expr.type), nullable: true };
  }

  private aggregate(fn: AggregateFunction, syntax: Call, place: Place): Bound {
    if (syntax.quantifier === 'DISTINCT' || syntax.filter) {
      fail('INVALID', 'an aggregate in MATCH_RECOGNIZE takes neither DISTINCT nor FILTER', syntax.span);
    }
    const [only] = syntax.args;
    if (only?.kind === 'Name' && only.parts.at(-1)?.name === '*') {
      fail(
        'INVALID',
        "Flink's MATCH_RECOGNIZE cannot count a variable's whole rows",
        only.span,
        'count one of its columns',
      );
    }
    const operands = this.bindInside(fn.name, syntax.args, syntax, place);
    const { args, type } = applySignature(fn, operands, syntax.span, this.rows);
    return { expr: call(ofMatch(fn.name), args, type), nullable: fn.nullResult !== 'never' };
  }

  private bindInside(name: string, args: readonly Expression[], { span }: Call, place: Place): Bound[] {
    if (place.inside) fail('INVALID', `${name} cannot be inside ${place.inside}`, span);
    const bound = this.scopeAt({ ...place, inside: name }).bindAll(args);
    const variables = new Set(bound.flatMap(({ expr }) => variablesOf(expr)));
    if (variables.size > 1) fail('INVALID', `${name} can read the rows of only one pattern variable`, span);
    return bound;
  }

  private rowCount(syntax: Expression): number {
    const { expr } = this.rows.bind(syntax);
    const count = isInteger(expr.type) ? Number(requiredConstant(expr, syntax.span) ?? -1) : -1;
    return count >= 0 ? count : fail('INVALID', 'a count of rows must be a constant, and not negative', syntax.span);
  }
}

function variablesOf(expr: Expr): string[] {
  const variables: string[] = [];
  visitExpr(expr, (each) => {
    const variable = isCallOf(each, PATTERN_FIELD) ? each.args[1] : undefined;
    if (variable?.kind === 'Literal') variables.push(String(variable.value));
  });
  return variables;
}
