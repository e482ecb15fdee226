import type { Options } from '../options/option.ts';
import { ColumnSet } from '../rel/column-set.ts';
import { type Call, canFail, type Expr } from '../rel/expr/expr.ts';
import { AND, OR } from '../rel/functions/core.ts';
import type { ScalarFunction } from '../rel/functions/function.ts';
import type { Rel, Summary } from '../rel/logical/index.ts';
import { isNullable, notNullColumns } from '../rel/properties/index.ts';
import { mapArgs, mapParts } from '../rel/transform.ts';
import { blame, failToSettle } from './guard.ts';
import type { Observer } from './observer.ts';
import type { ExpressionRule, ExpressionScope } from './rule.ts';

type ExpressionRules = (fn: ScalarFunction) => readonly ExpressionRule[];

const MAX_FIRINGS_IN_A_ROW = 500;

/** Applies expression rules to a fixpoint, arguments first. */
export class Simplifier {
  /** Calls that no rule changes wherever they stand, as values and as conditions. */
  private readonly settled = { value: new Set<Expr>(), condition: new Set<Expr>() };
  private readonly settledNodes = new Set<Summary>();
  private readonly scopes: Readonly<Record<Use, ExpressionScope>>;
  private inputs: readonly Rel[] = [];
  /** Goes up whenever a rule's answer may have depended on the node that the expression is in. */
  private questionsOfContext = 0;

  constructor(
    private readonly rules: ExpressionRules,
    options: Options,
    private readonly observer?: Observer,
  ) {
    const isNullableHere = (expr: Expr): boolean => {
      if (!expr.columns.isEmpty) this.questionsOfContext++;
      return isNullable(expr, ColumnSet.unionOf(this.inputs, notNullColumns));
    };
    this.scopes = {
      value: { isCondition: false, isNullable: isNullableHere, options },
      condition: { isCondition: true, isNullable: isNullableHere, options },
    };
  }

  /** The node with its own expressions simplified. */
  simplifyNode(node: Rel): Rel {
    const { summary } = node;
    if (!summary.hasCalls || this.settledNodes.has(summary)) return node;
    const questions = this.questionsOfContext;
    this.inputs = node.inputs;
    const simplified = mapParts(node, this.mapper);
    if (simplified === node && questions === this.questionsOfContext) this.settledNodes.add(summary);
    return simplified;
  }

  private readonly mapper = {
    expr: (expr: Expr): Expr => this.simplify(expr, 'value', 0),
    condition: (expr: Expr): Expr => this.simplify(expr, 'condition', 0),
  };

  private simplify(expr: Expr, use: Use, firings: number): Expr {
    if (expr.kind !== 'Call' || this.settled[use].has(expr)) return expr;
    const questions = this.questionsOfContext;
    // AND stops at FALSE and goes on after NULL, so the two differ when a later argument can fail.
    const argsAreConditions = use === 'condition' && (expr.fn === OR || (expr.fn === AND && !canFail(expr)));
    const call = mapArgs(expr, argsAreConditions ? this.mapper.condition : this.mapper.expr) as Call;
    for (const rule of this.rules(call.fn)) {
      const result = this.tryRule(rule, call, use);
      if (result === undefined || result === call) continue;
      if (firings > MAX_FIRINGS_IN_A_ROW) failToSettle(rule.name);
      this.observer?.expressionRuleFired?.(rule.name, call, result);
      return this.simplify(result, use, firings + 1);
    }
    if (questions === this.questionsOfContext) this.settled[use].add(call);
    return call;
  }

  private tryRule(rule: ExpressionRule, call: Call, use: Use): Expr | undefined {
    try {
      return rule.apply(call, this.scopes[use]);
    } catch (error) {
      throw blame(`Rule ${rule.name}`, error);
    }
  }
}

type Use = 'value' | 'condition';
