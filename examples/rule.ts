// Writes a rule, has the checker find its flaw, and mends it. Run it with: node --import tsx examples/rule.ts
import { canFail, filter, isDeterministic, on, padsWithNulls, rule, ScoriaError } from 'scoria';
import { checkRule } from 'scoria/verify';

/** Filter(x JOIN y, p(y)) → x JOIN Filter(y, p). A first try. */
const hasty = rule('PushFilterRight', on('Filter', on('Join')), ({ conjuncts }, join) => {
  if (!conjuncts.every((each) => each.columns.isSubsetOf(join.right.columnSet) && !each.columns.isEmpty)) return;
  return join.with({ right: filter(join.right, conjuncts) });
});

try {
  checkRule(hasty, { seed: 1 });
} catch (error) {
  if (!(error instanceof ScoriaError)) throw error;
  console.log(error.message);
}

/**
 * Not when the join pads y with NULLs: the rows that lose their match would come back, unfiltered.
 * Nor when p can fail or is random, since below the join it sees other rows.
 */
const mended = rule('PushFilterRight', on('Filter', on('Join')), ({ conjuncts }, join) => {
  if (!conjuncts.every((each) => each.columns.isSubsetOf(join.right.columnSet) && !each.columns.isEmpty)) return;
  if (padsWithNulls(join.type, 'right') || conjuncts.some(canFail) || !conjuncts.every(isDeterministic)) return;
  return join.with({ right: filter(join.right, conjuncts) });
});

console.log(`\nThe mended rule passed on ${checkRule(mended, { seed: 1 }).plans} plans.`);
