// Where the job that Flink builds differs from Scoria's plan: it leaves more to sources, and drops more old rows.
import { demandsOf } from '../../changelog/demands.ts';
import { hasUpdates, modeOf } from '../../changelog/modes.ts';
import type { Options } from '../../options/option.ts';
import { ColumnSet } from '../../rel/column-set.ts';
import { type Column, type Expr, isCallOf, isDeterministic } from '../../rel/expr/expr.ts';
import { COERCE, IN, IS_DISTINCT_FROM, NOT } from '../../rel/functions/core.ts';
import { keepsUnmatched, SIDES } from '../../rel/logical/index.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../../rel/physical/index.ts';
import { memoize } from '../../support/cache.ts';
import { fieldBehind, isPlumbing, type Scan } from './lineage.ts';
import { changingColumns } from './updates.ts';

/** The scan that Flink offers a node's filter to. A filter does not pass an operator that assigns watermarks. */
export function filteredScanOf(node: PhysicalNode): Scan | undefined {
  if (node.kind === 'TableSourceScan') return node;
  const isOpen = node.kind === 'ChangelogNormalize' || (isPlumbing(node) && node.kind !== 'WatermarkAssigner');
  return isOpen ? filteredScanOf(node.inputs[0]) : undefined;
}

/** Flink's test connector sees through these, and stands for any source that filters. */
const CASE_FOLDING = ['UPPER', 'LOWER'];

const operandOf = (expr: Expr): Expr =>
  expr.kind === 'Call' && (isCallOf(expr, COERCE) || CASE_FOLDING.includes(expr.fn.name)) ? expr.args[0] : expr;

/** Those of a binary operator. To Flink NOT IN is a row of `<>`, and IS DISTINCT FROM is an OR. */
function operandsOf(conjunct: Expr): Expr[] | undefined {
  const isNotIn = isCallOf(conjunct, NOT) && isCallOf(conjunct.args[0], IN);
  const isBinary = conjunct.args.length === 2 && !isCallOf(conjunct, IS_DISTINCT_FROM);
  return isNotIn || isBinary ? (isNotIn ? conjunct.args[0] : conjunct).args.map(operandOf) : undefined;
}

/** The node's conjuncts that Flink leaves to the source: operators between two filterable columns or constants. */
export function takenBySource(node: PhysicalNodeOf<'Calc' | 'ChangelogNormalize'>): Expr[] {
  const { source } = filteredScanOf(node)?.table ?? {};
  const filterable = source?.filterableFields;
  if (!filterable || source.declinesFilters) return [];
  const isFilterable = (column: Column): boolean => {
    const field = fieldBehind({ node: node.inputs[0], column })?.field;
    return field !== undefined && (filterable === 'all' || filterable.includes(field.name));
  };
  const isUnderstood = (arg: Expr): boolean => arg.kind === 'Literal' || (arg.kind === 'Column' && isFilterable(arg));
  return node.conjuncts.filter((conjunct) => operandsOf(conjunct)?.every(isUnderstood));
}

/** The node with only the conjuncts that Flink heeds when it decides whether upserts will do. */
function asFlinkSeesIt(node: PhysicalNode): PhysicalNode {
  if (node.kind === 'Calc') {
    const taken = new Set(takenBySource(node));
    return { ...node, conjuncts: node.conjuncts.filter((conjunct) => !taken.has(conjunct)) };
  }
  if (node.kind !== 'StreamJoin') return node;
  const keys = ColumnSet.of(node.keys.flatMap(({ left, right }) => [left, right]));
  return { ...node, conjuncts: node.conjuncts.filter(({ columns }) => columns.isSubsetOf(keys)) };
}

/** Scoria keeps a test that can fail in its join. Flink makes it a filter of the input, which then needs old rows. */
function filtersAnInput(node: PhysicalNode): boolean {
  if (node.kind !== 'StreamJoin' && node.kind !== 'LookupJoin') return false;
  return node.inputs.some((input, i) => {
    const own = ColumnSet.of(input.columns);
    const filters = node.conjuncts.filter((each) => isDeterministic(each) && each.columns.isSubsetOf(own));
    return !keepsUnmatched(node.joinType, SIDES[i]) && changingColumns(filters, input).length > 0;
  });
}

/** The operators whose updates reach the sink without their old rows, in Flink's job. */
export function upsertingInFlink(sink: PhysicalNodeOf<'Sink'>, options: Options): PhysicalNode[] {
  /** The inputs that must send upserts for the node to do so. Undefined if it cannot. */
  const upsertInputs = memoize((node: PhysicalNode): PhysicalNode[] | undefined =>
    (filtersAnInput(node) ? [] : demandsOf(asFlinkSeesIt(node), 'upsert', options))
      .map(({ inputs }) => node.inputs.filter((input, i) => inputs[i] === 'upsert' && hasUpdates(modeOf(input))))
      .find((inputs) => inputs.every((input) => upsertInputs(input))),
  );
  const reached = new Set(upsertInputs(sink));
  for (const node of reached) for (const input of upsertInputs(node) ?? []) reached.add(input);
  return [...reached];
}
