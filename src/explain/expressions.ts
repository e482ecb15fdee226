import type { Call, Column, Expr, Literal, Subquery } from '../rel/expr/expr.ts';
import { AND, EQUALS, IN, NOT_EQUALS } from '../rel/functions/core.ts';
import { PATTERN_FIELD } from '../rel/functions/time/row-patterns.ts';
import type { SqlType } from '../rel/types/type.ts';
import { bareValue, plainLiteral, typedLiteral } from './literals.ts';
import { type Sarg, sargOfList, withRanges } from './sargs.ts';
import { fullTypeText, typeText } from './types.ts';

/** The three sections of EXPLAIN spell expressions differently: `>($1, 5)`, `>(b, 5)` and `(b > 5)`. */
export type Section = 'logical' | 'physical' | 'execution';

/** Operators that the execution plan still writes as calls. */
const PREFIXED = /^(LIKE|SIMILAR TO|\|\||MOD|IS (NOT )?DISTINCT FROM|IS JSON .*)$/;

/** Prints the expressions of one operator. */
export abstract class ExprPrinter {
  constructor(readonly section: Section) {}

  /** How the operator refers to a column of its input. */
  abstract column(column: Column): string;

  protected abstract subquery(subquery: Subquery): string;

  expr(expr: Expr): string {
    switch (expr.kind) {
      case 'Column':
        return this.column(expr);
      case 'Literal':
        return this.literal(expr.written ?? expr);
      case 'Parameter':
        return `?${expr.index}`;
      case 'Subquery':
        return this.subquery(expr);
      case 'Call':
        return this.call(expr);
    }
  }

  list(exprs: readonly Expr[]): string {
    return exprs.map((expr) => this.expr(expr)).join(', ');
  }

  /** The AND of the conjuncts; `true` for none. */
  condition(conjuncts: readonly Expr[]): string {
    const terms = this.section === 'logical' ? conjuncts : withRanges(conjuncts);
    const parts = terms.map((term) => ('ranges' in term ? this.search(term) : this.expr(term)));
    return parts.length > 1 ? this.operator('AND', parts) : (parts[0] ?? 'true');
  }

  /** A literal without its type. */
  value({ value, type }: Literal): string {
    return `${typeof value === 'string' ? '_UTF-16LE' : ''}${bareValue(value, type)}`;
  }

  /** Rows of VALUES. */
  tuples(rows: readonly (readonly Literal[])[]): string {
    const cell = (literal: Literal): string => this.value(literal);
    return `[${rows.map((row) => `{ ${row.length > 0 ? row.map(cell).join(', ') : 0} }`).join(', ')}]`;
  }

  private literal(literal: Pick<Literal, 'value' | 'type'>): string {
    return this.section === 'execution' ? plainLiteral(literal) : typedLiteral(literal);
  }

  private type(type: SqlType): string {
    return this.section === 'execution' ? typeText(type) : fullTypeText(type);
  }

  operator(name: string, operands: readonly string[]): string {
    return this.section === 'execution' ? `(${operands.join(` ${name} `)})` : `${name}(${operands.join(', ')})`;
  }

  private call(call: Call): string {
    const { fn, args, type } = call;
    const [first, second] = args;
    if (fn.syntax === 'implicit') return this.expr(first);
    if (fn.syntax === 'field' && first.type.kind === 'ROW' && second.kind === 'Literal') {
      return `${this.expr(first)}.${first.type.fields[Number(second.value)].name}`;
    }
    if (fn === PATTERN_FIELD && second.kind === 'Literal') return `${second.value}.${this.expr(first)}`;
    if (fn.syntax === 'cast') {
      const [operand, target] = [this.expr(first), this.type(type)];
      return this.section === 'logical' ? `${fn.name}(${operand}):${target}` : `${fn.name}(${operand} AS ${target})`;
    }
    if (this.section === 'logical') return fn.syntax === 'niladic' && !first ? fn.name : this.plainCall(call);
    if (fn === EQUALS || fn === NOT_EQUALS) {
      return this.operator(fn.name, [this.comparand(first, second), this.comparand(second, first)]);
    }
    if (fn === AND) return this.condition(args);
    const sarg = sargOfList(call);
    return sarg ? this.search(sarg) : this.plainCall(call);
  }

  private plainCall({ fn, args }: Call): string {
    const operands = args.map((arg) => this.expr(arg));
    const syntax = this.section === 'execution' && fn !== IN && !PREFIXED.test(fn.name) ? fn.syntax : undefined;
    if (syntax === 'infix') return this.operator(fn.name, operands);
    return syntax === 'postfix' ? `${operands[0]} ${fn.name}` : `${fn.name}(${operands.join(', ')})`;
  }

  /** In an equality, Flink shows a literal with the type of what it is compared to. */
  private comparand(expr: Expr, other: Expr): string {
    if (
      expr.kind !== 'Literal' ||
      other.kind === 'Literal' ||
      (other.kind === 'Call' && other.fn.syntax === 'implicit')
    )
      return this.expr(expr);
    return this.literal(other.type.kind === 'VARCHAR' ? { value: expr.value, type: other.type } : expr);
  }

  private search({ operand, type, ranges }: Sarg): string {
    const isTyped = this.section !== 'execution' && type.kind !== 'INT' && type.kind !== 'DATE';
    const show = (point: Pick<Literal, 'value' | 'type'>): string =>
      isTyped && point.type.kind === 'BIGINT' ? `${point.value}L:BIGINT` : this.literal(point);
    return `SEARCH(${this.expr(operand)}, Sarg[${ranges(show).join(', ')}]${isTyped ? `:${fullTypeText(type)}` : ''})`;
  }
}
