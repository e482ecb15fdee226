import { equals, isNull } from '../../rel/expr/build.ts';
import { type Column, literal } from '../../rel/expr/expr.ts';
import { filter } from '../../rel/logical/index.ts';
import type { PhysicalNode } from '../../rel/physical/index.ts';
import type { Value } from '../../rel/values/value.ts';
import { countedOf, standsOut } from '../../stats/common-values.ts';
import { valueAt } from '../../stats/point.ts';
import type { AnalysisContext } from '../analyzer.ts';
import { fieldBehind } from './lineage.ts';
import { knownGroups, relationOf, statisticsOfScan } from './sizes.ts';

/** The task with this share of the rows takes as long as a run on five tasks would. */
const HOT_SHARE = 0.2;
/** A filter may have removed the most common values, so the next few are tried too. */
const CANDIDATES = 3;

interface HotKey {
  readonly values: readonly Value[];
  /** Of the node's rows. */
  readonly share: number;
}

function frequentValues(node: PhysicalNode, column: Column, context: AnalysisContext): Value[] {
  const behind = fieldBehind({ node, column });
  if (behind?.field.type.kind !== column.type.kind) return [];
  const { common, nullCount, trueCount, falseCount } =
    statisticsOfScan(behind.scan, context).columns?.get(behind.field.name) ?? {};
  const top = common
    ? countedOf(common)
        .sort((a, b) => b[1] - a[1])
        .slice(0, CANDIDATES)
    : [];
  const others = [nullCount && [null], !common && trueCount && [true], !common && falseCount && [false]];
  return [...top.map(([point]) => valueAt(point, column.type)), ...others.flatMap((each) => each || [])];
}

/** The value of the keys that has far more of a node's rows than the others. The estimator allows for filters. */
export function hotKeyOf(node: PhysicalNode, keys: readonly Column[], context: AnalysisContext): HotKey | undefined {
  const [relation, groups] = [relationOf(node), knownGroups(node, keys, context)];
  if (!relation || groups === undefined || keys.length === 0) return undefined;
  const rowsWith = (values: readonly Value[]): number => {
    const tests = values.map((value, i) =>
      value === null ? isNull(keys[i]) : equals(keys[i], literal(value, keys[i].type)),
    );
    return context.estimator.rowCount(filter(relation, tests));
  };
  let values: Value[] = [];
  for (const key of keys) {
    const candidates = frequentValues(node, key, context).map((value) => [...values, value]);
    if (candidates.length === 0) return undefined;
    values = candidates.reduce((best, each) => (rowsWith(each) > rowsWith(best) ? each : best));
  }
  const [hot, all] = [rowsWith(values), context.estimator.rowCount(relation)];
  return hot >= HOT_SHARE * all && standsOut(hot, all / groups) ? { values, share: hot / all } : undefined;
}
