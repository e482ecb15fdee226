import { columnsReadBy } from '../rel/expr/columns.ts';
import { type Column, canFail, type Expr, isCallOf, isDeterministic } from '../rel/expr/expr.ts';
import { EQUALS, IS_NOT_DISTINCT_FROM } from '../rel/functions/core.ts';
import { failureTests, isRecheck, safePrefixOf } from '../rel/join-keys.ts';
import {
  type DependentJoin,
  emitsRight,
  type Join,
  type JoinType,
  keepsUnmatched,
  SIDES,
  type Side,
} from '../rel/logical/index.ts';
import type { Row } from '../rel/values/value.ts';
import { ScoriaError } from '../support/error.ts';
import { groupBy } from '../support/lists.ts';
import { keyOf, nullsFor, type Relation } from './relation.ts';
import type { Scope } from './scope.ts';

interface Equality {
  readonly left: Expr;
  readonly right: Expr;
  readonly nullSafe: boolean;
}

interface JoinCondition {
  readonly joinType: JoinType;
  readonly conjuncts: readonly Expr[];
  /** Only pairs of rows that agree on these are tried. */
  readonly keys: readonly Equality[];
}

/** The equalities to hash on. None comes after a conjunct that would notice being skipped. */
export function hashableEqualities({ left, right, conjuncts }: Join): Equality[] {
  const equalities: Equality[] = [];
  for (const conjunct of conjuncts) {
    if (canFail(conjunct) || !isDeterministic(conjunct)) break;
    const nullSafe = isCallOf(conjunct, IS_NOT_DISTINCT_FROM);
    if (!nullSafe && !isCallOf(conjunct, EQUALS)) continue;
    const [a, b] = conjunct.args[0].columns.intersects(left.columnSet) ? conjunct.args : conjunct.args.toReversed();
    if (a.columns.intersects(right.columnSet) || b.columns.intersects(left.columnSet)) continue;
    equalities.push({ left: a, right: b, nullSafe });
  }
  return equalities;
}

export function joinRows(left: Relation, right: Relation, condition: JoinCondition, scope: Scope): Row[] {
  const { conjuncts, keys } = condition;
  if (conjuncts.some(isRecheck)) {
    // A row whose key has failed is joined without that key, and raises its error if it finds a partner.
    const safe = columnsReadBy(safePrefixOf(conjuncts));
    const others = keys.filter((key) => SIDES.every((side) => key[side].columns.isSubsetOf(safe)));
    const failed = ({ columns, rows }: Relation): Relation => ({
      columns,
      rows: failureTests(conjuncts, columns).flatMap((test) => rows.filter(scope.predicate([test], columns))),
    });
    for (const [a, b] of [
      [failed(left), right],
      [left, failed(right)],
    ])
      if (a.rows.length > 0 && b.rows.length > 0)
        hashJoinRows(a, b, { joinType: 'semi', conjuncts, keys: others }, scope);
  }
  return hashJoinRows(left, right, condition, scope);
}

function hashJoinRows(left: Relation, right: Relation, condition: JoinCondition, scope: Scope): Row[] {
  const { joinType, conjuncts, keys } = condition;
  const hasher = (side: Side, columns: readonly Column[]): ((row: Row) => string | undefined) => {
    const keysOf = scope.projection(
      keys.map((key) => key[side]),
      columns,
    );
    return (row) => {
      const values = keysOf(row);
      return values.some((value, i) => value === null && !keys[i].nullSafe) ? undefined : keyOf(values);
    };
  };
  const table = groupBy(right.rows, hasher('right', right.columns));
  table.delete(undefined);
  const leftKeyOf = hasher('left', left.columns);
  const holds = scope.predicate(conjuncts, left.columns.concat(right.columns));
  const matched = new Set<Row>();
  const rows = left.rows.flatMap((row) => {
    const matches = (table.get(leftKeyOf(row)) ?? []).filter((other) => holds(row.concat(other)));
    for (const match of matches) matched.add(match);
    return outputFor(joinType, row, matches, right.columns);
  });
  if (!keepsUnmatched(joinType, 'right')) return rows;
  const padding = nullsFor(left.columns);
  return rows.concat(right.rows.filter((row) => !matched.has(row)).map((row) => padding.concat(row)));
}

/** The inputs of an inner join. Undefined if one fails and the other is empty: then nothing asks for the first. */
export function innerJoinInputs<Input, Rows>(
  inputs: readonly Input[],
  compute: (input: Input) => Rows,
  isEmpty: (rows: Rows) => boolean,
): Rows[] | undefined {
  const faults: ScoriaError[] = [];
  const computed: Rows[] = [];
  for (const input of inputs) {
    try {
      computed.push(compute(input));
    } catch (error) {
      if (!(error instanceof ScoriaError) || error.code !== 'RUNTIME') throw error;
      faults.push(error);
    }
  }
  if (faults.length === 0) return computed;
  if (!computed.some(isEmpty)) throw faults[0];
}

export function dependentJoinRows(left: Relation, { type, right, conjuncts }: DependentJoin, scope: Scope): Row[] {
  const rightFor = scope.dependent(right, left.columns);
  const holds = scope.predicate(conjuncts, left.columns.concat(right.columns));
  return left.rows.flatMap((row) => {
    const matches = rightFor(row).rows.filter((other) => holds(row.concat(other)));
    return outputFor(type, row, matches, right.columns);
  });
}

/** What a join emits for one left row. */
function outputFor(type: JoinType, row: Row, matches: readonly Row[], rightColumns: readonly Column[]): Row[] {
  if (!emitsRight(type)) return matches.length > 0 === (type === 'semi') ? [row] : [];
  if (matches.length === 0 && keepsUnmatched(type, 'left')) return [row.concat(nullsFor(rightColumns))];
  return matches.map((match) => row.concat(match));
}
