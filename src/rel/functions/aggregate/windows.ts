import { commonType } from '../../types/coercion.ts';
import { withoutAttribute } from '../../types/families.ts';
import { BIGINT, DOUBLE } from '../../types/type.ts';
import { describeSignatures, never, type ResultRule, resolveBy } from '../define.ts';
import type { WindowFunction } from '../function.ts';
import { any, constant, integer, named, optional, type Param } from '../params.ts';

function defineWindow(
  name: string,
  params: readonly Param<unknown>[],
  result: ResultRule,
  evaluatePartition: WindowFunction['evaluatePartition'],
  nullResult: WindowFunction['nullResult'] = 'never',
): WindowFunction {
  const signatures = [{ params, result }];
  const signature = describeSignatures(name, signatures);
  return {
    name,
    signature,
    nullResult,
    resolve: (operands) => resolveBy(signatures, operands, never),
    evaluatePartition,
  };
}

export const ROW_NUMBER = defineWindow('ROW_NUMBER', [], BIGINT, ({ rows }) => rows.map((_, i) => BigInt(i + 1)));

export const RANK = defineWindow('RANK', [], BIGINT, ({ peers }) => peers.map(([first]) => BigInt(first + 1)));

export const DENSE_RANK = defineWindow('DENSE_RANK', [], BIGINT, ({ peers }) => {
  let rank = 0n;
  return peers.map(([first], i) => (first === i ? ++rank : rank));
});

export const PERCENT_RANK = defineWindow('PERCENT_RANK', [], DOUBLE, ({ peers }) =>
  peers.map(([first]) => (first === 0 ? 0 : first / (peers.length - 1))),
);

export const CUME_DIST = defineWindow('CUME_DIST', [], DOUBLE, ({ peers }) =>
  peers.map(([, end]) => end / peers.length),
);

/** The first buckets take the rows that are left over, one each. */
export const NTILE = defineWindow(
  'NTILE',
  [constant(named('positive integer', integer))],
  ([{ value }]) => (Number(value) > 0 ? BIGINT : undefined),
  ({ rows }) =>
    rows.map(([buckets], i) => {
      const [size, larger] = [Math.floor(rows.length / Number(buckets)), rows.length % Number(buckets)];
      const bucket = i < larger * (size + 1) ? i / (size + 1) : (i - larger) / size;
      return BigInt(Math.floor(bucket) + 1);
    }),
);

const offsetResult: ResultRule = ([value, , fallback]) => {
  const type = withoutAttribute(value.type);
  if (fallback && !commonType([type, fallback.type])) return undefined;
  return { type, nullable: fallback?.nullable ?? true, coercions: [undefined, undefined, type] };
};

const neighbour = (name: string, direction: 1 | -1): WindowFunction =>
  defineWindow(
    name,
    [any, optional(named('offset', integer)), optional(named('default', any))],
    offsetResult,
    ({ rows }) =>
      rows.map(([, offset = 1, fallback = null], i) => {
        if (offset === null) return null;
        const other = rows[i + direction * Number(offset)];
        return other ? other[0] : fallback;
      }),
    'any-time',
  );

export const LAG = neighbour('LAG', -1);
export const LEAD = neighbour('LEAD', 1);
