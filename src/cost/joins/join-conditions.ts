// The factors of a join's size that come from conjuncts other than equal keys.
import { conjunctsOf } from '../../rel/expr/build.ts';
import { type Expr, isCallOf } from '../../rel/expr/expr.ts';
import { OR } from '../../rel/functions/core.ts';
import { groupBy, sum } from '../../support/lists.ts';
import { selectivityOf } from '../conditions/selectivity.ts';
import { LEAST_CHANCE, type Profile } from '../profile.ts';
import { TableProfile } from '../tables/table-profile.ts';
import { ComparedLeaves } from './compared-leaves.ts';
import { columnAmong, type JoinKeys } from './join-keys.ts';

/** A factor that applies when all these leaves are there. */
export interface Term {
  readonly leaves: readonly number[];
  readonly log: number;
}

export function termsOf(conjuncts: readonly Expr[], leaves: readonly Profile[], keys: JoinKeys): Term[] {
  const { measured, rest } = split(conjuncts, leaves, keys);
  const terms = measured.map(({ term }) => term);
  // Two scalar subqueries may give the two ends of one range. A further term puts right what the two make of it apart.
  const manyRowed = ({ term }: Measured): string => term.leaves.filter((leaf) => leaves[leaf].rows > 1).join();
  for (const parts of groupBy(measured, manyRowed).values()) {
    const joint =
      parts.length > 1 && termOf(ComparedLeaves.together(parts.map(({ compared }) => compared)), leaves, keys);
    if (joint) terms.push({ leaves: joint.leaves, log: joint.log - sum(parts, ({ term }) => term.log) });
  }
  for (const conjunct of rest) {
    const read = [...leaves.keys()].filter((leaf) => leaves[leaf].columns.intersects(conjunct.columns));
    const counted = read.flatMap((leaf) => impliedFilters(conjunct, leaves[leaf]));
    const own = shareOfAlternatives(conjunct, leaves, keys) ?? shareOf([conjunct], leaves);
    const share = Math.min(1, own / Math.max(LEAST_CHANCE, shareOf(counted, leaves)));
    terms.push({ leaves: read, log: Math.log(Math.max(LEAST_CHANCE, share)) });
  }
  return terms;
}

const shareOf = (conjuncts: readonly Expr[], leaves: readonly Profile[]): number =>
  selectivityOf(conjuncts, (column) => columnAmong(leaves, column));

interface Measured {
  readonly compared: ComparedLeaves;
  readonly term: Term;
}

/** The inequalities between leaves that statistics can measure, and the other conjuncts. */
function split(
  conjuncts: readonly Expr[],
  leaves: readonly Profile[],
  keys: JoinKeys,
): { readonly measured: readonly Measured[]; readonly rest: readonly Expr[] } {
  const measured = ComparedLeaves.among(leaves, conjuncts).flatMap((compared) => {
    const term = termOf(compared, leaves, keys);
    return term ? [{ compared, term }] : [];
  });
  const done = new Set(measured.flatMap(({ compared }) => compared.conjuncts));
  return { measured, rest: conjuncts.filter((conjunct) => !done.has(conjunct)) };
}

/** No match at all counts as half of one, so that what is joined to it still has a size. */
function termOf(compared: ComparedLeaves, leaves: readonly Profile[], keys: JoinKeys): Term | false {
  const verdict = compared.verdict(keys.between(compared.leaves));
  const least = Math.min(0, -Math.LN2 - sum(compared.leaves, (leaf) => Math.log(leaves[leaf].rows)));
  return verdict && { leaves: compared.leaves, log: Math.max(least, Math.log(verdict.share)) };
}

/** Of an OR with inequalities between leaves in it, whose alternatives overlap by chance. */
function shareOfAlternatives(conjunct: Expr, leaves: readonly Profile[], keys: JoinKeys): number | undefined {
  const alternatives = isCallOf(conjunct, OR) ? conjunct.args.map((arg) => split(conjunctsOf(arg), leaves, keys)) : [];
  if (alternatives.every(({ measured }) => measured.length === 0)) return undefined;
  const shares = alternatives.map(
    ({ measured, rest }) => Math.exp(sum(measured, ({ term }) => term.log)) * shareOf(rest, leaves),
  );
  return 1 - shares.reduce((none, share) => none * (1 - share), 1);
}

/** From `(a1 AND b1) OR (a2 AND b2)` a rewrite gives table a the filter `a1 OR a2`, which must not count twice. */
function impliedFilters(conjunct: Expr, leaf: Profile): Expr[] {
  if (!isCallOf(conjunct, OR) || !(leaf instanceof TableProfile)) return [];
  return leaf.conjuncts.filter(
    (own) => isCallOf(own, OR) && own.args.length <= conjunct.args.length && own.columns.isSubsetOf(conjunct.columns),
  );
}
