import type { Column, Expr } from '../../rel/expr/expr.ts';
import { type Draw, type SampledColumn, weightOf } from '../../stats/sample.ts';
import { getOrAdd } from '../../support/cache.ts';
import { groupBy, partition } from '../../support/lists.ts';
import { columnsIn, isEvaluable } from '../conditions/evaluation.ts';
import type { Conditions, Restriction } from '../conditions/restrictions.ts';
import {
  listedShare,
  mergedByOperand,
  restrictedResults,
  shareOfValues,
  unlistedShare,
} from '../conditions/selectivity.ts';
import { pointsOf } from '../conditions/value-set.ts';
import { weighAgainstFirmBelief, weighEvidence } from '../evidence.ts';
import { type ColumnLookup, distributionOf } from '../profile.ts';
import {
  allRowsOf,
  evaluationsOf,
  rowsAllowedBy,
  rowsPassing,
  type SampleLookup,
  type SampleRows,
} from '../samples/sample-rows.ts';
import {
  expectedShare,
  type Factor,
  FIRST_PROBE,
  isIndependent,
  probedShare,
  shareAlone,
  shareAmong,
} from './filter-factors.ts';
import { areOfNewRows } from './growth.ts';

/**
 * A filter on a table. Each column's statistics say how selective its conditions are, and the sample says how they
 * go together: the first condition counts as the statistics have it, and each later one among the rows still left.
 */
export class TableFilter {
  readonly selectivity: number = 1;
  private readonly factors: ReadonlyMap<Draw | undefined, readonly Factor[]>;
  private readonly sampleOf: SampleLookup = this.sampleFor.bind(this);
  private readonly shares = new Map<Draw | undefined, number>();
  private readonly passed = new Map<Draw, SampleRows>();
  private readonly exact = new Map<Draw, SampleRows | undefined>();

  constructor(
    { restrictions, others }: Conditions,
    private readonly lookup: ColumnLookup,
  ) {
    const factors = withNewRowsOnce([
      ...restrictions.map((each) => this.ofRestriction(each)),
      ...mergedByOperand(others).map((each) => this.ofOther(each)),
    ]);
    factors.sort(
      (a, b) => +a.isCostly - +b.isCostly || +b.isTrusted - +a.isTrusted || a.share - b.share || a.rank - b.rank,
    );
    this.factors = groupBy(factors, ({ draw }) => draw);
    for (const [draw, group] of this.factors) {
      const isSampled = draw && (group.length > 1 || !group[0].isTrusted);
      const share = isSampled ? this.sampledShare(draw, group) : group.reduce((all, each) => all * each.share, 1);
      if (!isSampled) this.shares.set(draw, share);
      this.selectivity *= share;
    }
  }

  /** The rows of a sample that pass the conditions on its columns. Undefined when none could be tried on them all. */
  rowsOf(draw: Draw): SampleRows | undefined {
    const factors = this.factors.get(draw);
    if (!factors || factors[0].isCostly) return undefined;
    return getOrAdd(this.passed, draw, () => factors[0].narrow(allRowsOf(draw)));
  }

  /** As `rowsOf`, with the costly conditions tried on every row too. */
  exactRowsOf(draw: Draw): SampleRows | undefined {
    return getOrAdd(this.exact, draw, () =>
      this.factors
        .get(draw)
        ?.reduce(
          (rows, { isCostly, narrow }) => (isCostly ? narrow(rows) : rows),
          this.rowsOf(draw) ?? allRowsOf(draw),
        ),
    );
  }

  /** The share of the table that `rowsOf` stands for. */
  shareTriedOn(draw: Draw): number {
    return this.shares.get(draw) ?? 1;
  }

  private sampledShare(draw: Draw, factors: readonly Factor[]): number {
    const weight = weightOf(draw, factors[0].tableRows);
    const all = allRowsOf(draw);
    let rows = all;
    let [share, untried] = [1, 1];
    for (const factor of factors) {
      if (factor.isCostly && rows.length > FIRST_PROBE) {
        untried *= factor.isTrusted ? factor.share : probedShare(factor, rows, draw);
        continue;
      }
      const next = factor.narrow(rows);
      if (weight === 1) share *= next.length / rows.length || 0;
      else if (rows === all) share *= factor.isTrusted ? factor.share : shareAlone(factor, next, draw, weight);
      else {
        const weigh = isIndependent(factor, factors) ? weighAgainstFirmBelief : weighEvidence;
        share *= shareAmong(rows, next, draw, weight, (passed, tried) =>
          weigh(passed, tried, expectedShare(factor, rows, next, draw)),
        );
      }
      rows = next;
    }
    this.passed.set(draw, rows);
    this.shares.set(draw, share);
    return share * untried;
  }

  private ofRestriction({ column, values }: Restriction): Factor {
    const estimate = this.lookup(column);
    const { distribution } = estimate;
    const isTrusted =
      distribution !== undefined &&
      (distribution.isDetailed || values.cuts.length === 0 || pointsOf(values) !== undefined);
    const narrow = (rows: SampleRows): SampleRows => rowsAllowedBy(values, rows, this.sampleOf(column));
    return {
      share: shareOfValues(values, estimate),
      isTrusted,
      isCostly: false,
      rank: column.id,
      narrow,
      isOfNewRows: areOfNewRows(values, distribution),
      ...this.drawOf([column]),
    };
  }

  private ofOther(condition: Expr): Factor {
    const hasGrown = columnsIn(condition).some((column) => this.lookup(column).distribution?.growth);
    const [values, results] = (hasGrown && restrictedResults(condition, this.lookup)) || [];
    const isOfNewRows = !!values && !!results && areOfNewRows(values, distributionOf(results));
    const listed = isOfNewRows ? shareOfValues(values, results) : listedShare(condition, this.lookup);
    const drawn = this.drawOf(isEvaluable(condition) ? columnsIn(condition) : []);
    return {
      share: listed ?? unlistedShare(condition, this.lookup),
      isTrusted: listed !== undefined,
      isCostly: drawn.draw !== undefined && evaluationsOf(condition, this.sampleOf) > FIRST_PROBE,
      isOfNewRows,
      rank: condition.hash,
      narrow: (rows) => rowsPassing(condition, rows, this.sampleOf),
      ...drawn,
    };
  }

  private drawOf(columns: readonly Column[]): Pick<Factor, 'draw' | 'tableRows' | 'sample'> {
    const distributions = columns.map((column) => this.lookup(column).distribution);
    const draw = distributions[0]?.sample?.draw;
    const isShared = distributions.every((distribution) => distribution?.sample?.draw === draw);
    const sample = columns.length === 1 ? distributions[0]?.sample : undefined;
    return { sample, draw: isShared ? draw : undefined, tableRows: distributions[0]?.rows ?? 0 };
  }

  private sampleFor(column: Column): SampledColumn {
    const sample = this.lookup(column).distribution?.sample;
    if (!sample) throw new Error(`Column ${column.name} has no sample`);
    return sample;
  }
}

/** The sample cannot speak against new values that it lacks. Conditions that ask for such rows ask for the same ones. */
function withNewRowsOnce(factors: Factor[]): Factor[] {
  const [ofNewRows, rest] = partition(factors, ({ isOfNewRows }) => isOfNewRows);
  if (ofNewRows.every(({ draw, narrow }) => draw && narrow(allRowsOf(draw)).length > 0)) return factors;
  const strictest = ofNewRows.reduce((a, b) => (b.share < a.share ? b : a));
  return [...rest, { ...strictest, draw: undefined }];
}
