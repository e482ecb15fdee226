import { modeOf } from '../changelog/modes.ts';
import { ColumnSet } from '../rel/column-set.ts';
import { columnsReadBy } from '../rel/expr/columns.ts';
import { type Expr, isCallOf } from '../rel/expr/expr.ts';
import { AND, EQUALS, IS_NOT_DISTINCT_FROM, IS_NULL, OR } from '../rel/functions/core.ts';
import type { PhysicalNodeOf } from '../rel/physical/index.ts';
import { eachNode, type Remark } from './analyzer.ts';
import { listOf, spanOfFirst } from './facts/operators.ts';
import { columnsIn, followKey, writtenColumns } from './facts/updates.ts';

type TemporalJoin = PhysicalNodeOf<'TemporalJoin'>;

/** The conjunct, unless it is `a = b OR (a IS NULL AND b IS NULL)`, in which Flink sees the equality. */
function withoutNullCase(conjunct: Expr): Expr {
  if (!isCallOf(conjunct, OR) || conjunct.args.length !== 2) return conjunct;
  const [equality, nulls] = isCallOf(conjunct.args[0], AND) ? conjunct.args.toReversed() : conjunct.args;
  const isNullCase =
    isCallOf(nulls, AND) && nulls.args.every((arg) => isCallOf(arg, IS_NULL)) && nulls.columns.equals(equality.columns);
  return isNullCase ? equality : conjunct;
}

/** Flink keeps the versions under every equated value, so those that differ in one never replace each other. */
function inEqualities({ inputs, conjuncts, joinType, leftTime, rightTime }: TemporalJoin): Remark | undefined {
  const [left, right] = inputs.map(({ columns }) => ColumnSet.of(columns));
  const [, versions] = inputs;
  const splitsVersions = (conjunct: Expr): boolean =>
    (isCallOf(conjunct, EQUALS) || isCallOf(conjunct, IS_NOT_DISTINCT_FROM)) &&
    [left, right].every((side) => conjunct.args.some(({ columns }) => !columns.isEmpty && columns.isSubsetOf(side))) &&
    !followKey(versions, columnsIn(versions, conjunct.columns)) &&
    // A version of the row's own time is the current one.
    !conjunct.columns.equals(ColumnSet.of([leftTime, rightTime]));
  const equalities = conjuncts.map(withoutNullCase).filter(splitsVersions);
  if (equalities.length === 0) return undefined;
  const written = writtenColumns(versions, columnsIn(versions, columnsReadBy(equalities)));
  return {
    message: `This temporal join equates ${listOf(written)}, outside the key of its versions. Flink 2.2 keeps versions apart by every equality, so a new version does not replace one with another value there, and rows meet the outdated one.`,
    fix: `${joinType === 'inner' ? 'move that equality from ON to WHERE, or ' : ''}write it as IF(equality, TRUE, FALSE)`,
    span: spanOfFirst(equalities),
  };
}

/** An old row has the time of its version, and so erases that version rather than ending it. */
function inVersions({ inputs: [, versions] }: TemporalJoin): Remark | undefined {
  if (!modeOf(versions).includes('UB')) return undefined;
  return {
    message:
      'The versions of this temporal join are filtered, so each update takes its old row back. Flink 2.2 then forgets that version, and rows of its time that are still waiting lose their match.',
    fix: "move the filter from the versioned view to the join's condition",
  };
}

export const wrongVersion = eachNode('wrong-version', (node) => {
  const remark = node.kind === 'TemporalJoin' && (inEqualities(node) ?? inVersions(node));
  return remark ? { ...remark, kind: 'WARNING' } : undefined;
});
