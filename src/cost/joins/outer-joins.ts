import { ColumnSet } from '../../rel/column-set.ts';
import { type Column, type Expr, isCallOf } from '../../rel/expr/expr.ts';
import { NOT_EQUALS } from '../../rel/functions/core.ts';
import { isRecheck } from '../../rel/join-keys.ts';
import type { JoinType } from '../../rel/logical/index.ts';
import { partition } from '../../support/lists.ts';
import { clamp } from '../../support/numbers.ts';
import { GUESS } from '../guesses.ts';
import { DerivedProfile, type SemiJoinKey } from '../operators/derived-profile.ts';
import { type ColumnEstimate, chanceOfAny, notNullShare, type Profile } from '../profile.ts';
import { TableProfile } from '../tables/table-profile.ts';
import { ComparedLeaves } from './compared-leaves.ts';
import { JoinBlock, leavesOf } from './join-block.ts';
import { columnAmong, equatedColumns, type KeyPair } from './join-keys.ts';
import { logAgreement, matchShare } from './key-agreement.ts';
import { shareInReach } from './reach.ts';

/** How the rows of one side of a join fare. */
interface Matching {
  /** The matches that a row has on average. */
  readonly fanOut: number;
  /** The share of rows that have any. */
  readonly matched: number;
}

/** Estimates never quite rule out a row without a match: a query that looks for them expects some. */
const LEAST_UNMATCHED = 0.001;

/**
 * A semi, anti or one-sided outer join multiplies the rows of its kept side by a factor. That is worked out from the
 * leaves that its condition reads, and joins their block as one more leaf, so it is the same wherever the join is.
 */
export function joinProfile(type: JoinType, left: Profile, right: Profile, conjuncts: readonly Expr[]): Profile {
  if (type === 'inner') return JoinBlock.of([left, right], conjuncts);
  if (type === 'right') return joinProfile('left', right, left, conjuncts);
  if (type === 'full') return fullJoin(left, right, conjuncts);
  const { fanOut, matched, keys, leastUnmatched } = matchingOf(left, right, conjuncts);
  const rows =
    type === 'semi' ? matched : type === 'anti' ? Math.max(leastUnmatched, 1 - matched) : fanOut + 1 - matched;
  const attached = new DerivedProfile({
    isAttached: true,
    semiJoinKeys: type === 'semi' ? keys : undefined,
    rows,
    columns: type === 'left' ? right.columns : ColumnSet.EMPTY,
    column: (column) =>
      padded(right.column(column), Math.max(leastUnmatched / Math.max(1, rows), (1 - matched) / rows)),
    distinct: (columns) => right.distinct(columns),
  });
  return JoinBlock.of([left, attached], []);
}

function fullJoin(left: Profile, right: Profile, conjuncts: readonly Expr[]): Profile {
  const [ofLeft, ofRight] = [matchingOf(left, right, conjuncts), matchingOf(right, left, conjuncts)];
  const [leftAlone, rightAlone] = [left.rows * (1 - ofLeft.matched), right.rows * (1 - ofRight.matched)];
  const rows = Math.max(left.rows, right.rows, JoinBlock.of([left, right], conjuncts).size + leftAlone + rightAlone);
  const leftColumns = left.columns;
  return new DerivedProfile({
    rows,
    columns: leftColumns.union(right.columns),
    column: (column) =>
      leftColumns.has(column)
        ? padded(left.column(column), rightAlone / rows)
        : padded(right.column(column), leftAlone / rows),
  });
}

const padded = (column: ColumnEstimate, share: number): ColumnEstimate => ({
  ...column,
  nulls: 1 - notNullShare(column) * (1 - Math.min(1, share)),
});

/** The key that rules out most rows says how many have candidates; the rest of the condition thins those out. */
function matchingOf(
  kept: Profile,
  other: Profile,
  conjuncts: readonly Expr[],
): Matching & { readonly keys: readonly SemiJoinKey[]; readonly leastUnmatched: number } {
  const otherColumns = other.columns;
  const [own, between] = partition(conjuncts, ({ columns }) => !columns.isEmpty && columns.isSubsetOf(otherColumns));
  const candidates = own.length > 0 ? other.filtered(own) : other;
  const [keptLeaves, otherLeaves] = [leavesOf(kept), leavesOf(candidates)];
  const compared = ComparedLeaves.among([...keptLeaves, ...otherLeaves], between).at(0);
  const read = keptLeaves.filter(
    (leaf, i) => compared?.leaves.includes(i) || between.some(({ columns }) => columns.intersects(leaf.columns)),
  );
  const keptRows = JoinBlock.of(read, []).size;
  const fanOut = JoinBlock.of([...read, candidates], between).size / keptRows;

  const pairs: KeyPair[] = [];
  const otherKeys: Column[] = [];
  const keys: SemiJoinKey[] = [];
  let best: Matching = { fanOut: candidates.rows, matched: 1 };
  for (const conjunct of between) {
    const [theirs, ours] = partition(equatedColumns(conjunct) ?? [], (column) => otherColumns.has(column));
    if (theirs.length !== 1) continue;
    const [key, otherKey] = [columnAmong(read, ours[0]), candidates.column(theirs[0])];
    pairs.push([key, otherKey]);
    otherKeys.push(theirs[0]);
    keys.push({ column: ours[0], estimate: otherKey });
    const keyFanOut = candidates.rows * Math.exp(logAgreement([key, otherKey]));
    const matched = Math.min(
      keyFanOut,
      matchShare([key, otherKey], candidates instanceof TableProfile) ?? 1 - GUESS.unmatched,
    );
    if (matched < best.matched || (matched === best.matched && keyFanOut < best.fanOut))
      best = { fanOut: keyFanOut, matched };
  }
  const inReach =
    compared && best.matched > 0
      ? shareInReach(compared, pairs, {
          profile: candidates,
          keys: otherKeys,
          perRow: best.fanOut / best.matched,
          passing: fanOut / best.fanOut,
          hasResidual: between.filter((each) => !isRecheck(each)).length > pairs.length + compared.conjuncts.length,
        })
      : undefined;
  if (inReach !== undefined) {
    const matched = best.matched * inReach;
    return {
      fanOut: Math.max(fanOut, matched),
      matched,
      keys,
      leastUnmatched: Math.min(LEAST_UNMATCHED, 1 / keptRows),
    };
  }
  const isSelfJoin = between.some((conjunct) => excludesItself(conjunct, read, candidates));
  const others = best.fanOut / best.matched - (isSelfJoin ? 1 : 0);
  const matched =
    best.matched && best.matched * chanceOfAny(others, fanOut / best.fanOut) * (isSelfJoin ? -Math.expm1(-others) : 1);
  return { fanOut, matched: clamp(matched || 0, 0, Math.min(1, fanOut)), keys, leastUnmatched: LEAST_UNMATCHED };
}

/** With `a.x <> b.x` on one table under one filter, a row is among its own candidates and cannot match itself. */
function excludesItself(conjunct: Expr, kept: readonly Profile[], candidates: Profile): boolean {
  if (!isCallOf(conjunct, NOT_EQUALS)) return false;
  const [a, b] = conjunct.args.map((arg) =>
    arg.kind === 'Column' ? columnAmong([...kept, candidates], arg) : undefined,
  );
  return (
    a?.distribution !== undefined && a.distribution === b?.distribution && a.table?.filterHash === b.table?.filterHash
  );
}
