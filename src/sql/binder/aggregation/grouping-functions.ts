import { bigintLiteral, equals, intLiteral } from '../../../rel/expr/build.ts';
import { call as callOf } from '../../../rel/expr/expr.ts';
import { CASE } from '../../../rel/functions/core.ts';
import { BIGINT } from '../../../rel/types/type.ts';
import { fail } from '../../../support/error.ts';
import type { Call } from '../../syntax/index.ts';
import type { Bound } from '../bound.ts';
import type { Scope } from '../scope.ts';
import { groupingFor } from './aggregates.ts';
import type { Grouping } from './grouping.ts';

export const GROUPING_FUNCTIONS: readonly string[] = ['GROUPING', 'GROUPING_ID', 'GROUP_ID'];

const MAX_BITS = 63;

/** These depend only on a row's grouping set, so each is a CASE on the set's index. */
export function bindGroupingFunction(name: string, call: Call, scope: Scope): Bound {
  const grouping = groupingFor(name, call, scope);
  if (grouping.isGlobal && name !== 'GROUP_ID') fail('INVALID', `${name} needs a GROUP BY`, call.span);
  grouping.groupIdUse ??= call.span;
  const values = name === 'GROUP_ID' ? repeatCounts(call, grouping) : absenceBits(name, call, grouping, scope);
  const { setIndex } = grouping;
  const last = values[values.length - 1];
  const cases = values.flatMap((value, i) =>
    setIndex && value !== last ? [equals(setIndex, intLiteral(i)), bigintLiteral(value)] : [],
  );
  const expr = cases.length > 0 ? callOf(CASE, [...cases, bigintLiteral(last)], BIGINT) : bigintLiteral(last);
  return { expr, nullable: false };
}

/** For each set, a bit for each argument: 1 where the set lacks that key. */
function absenceBits(name: string, { args, span }: Call, grouping: Grouping, scope: Scope): bigint[] {
  if (args.length === 0 || args.length > MAX_BITS) fail('INVALID', `${name} takes 1 to ${MAX_BITS} keys`, span);
  const keys = args.map((arg) => {
    const index = grouping.indexOfKey(scope.bind(arg).expr);
    return index >= 0 ? index : fail('INVALID', `${name} takes only expressions that are in GROUP BY`, arg.span);
  });
  return grouping.sets.map((set) => keys.reduce((bits, key) => bits * 2n + (set.includes(key) ? 0n : 1n), 0n));
}

/** For each set, how many equal ones come before it. */
function repeatCounts({ args, span }: Call, { sets }: Grouping): bigint[] {
  if (args.length > 0) fail('INVALID', 'GROUP_ID takes no arguments', span);
  const counts = new Map<string, bigint>();
  return sets.map((set) => {
    const earlier = counts.get(set.join()) ?? 0n;
    counts.set(set.join(), earlier + 1n);
    return earlier;
  });
}
