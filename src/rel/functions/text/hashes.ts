import { md5, sha1 } from '@noble/hashes/legacy';
import { sha224, sha256, sha384, sha512 } from '@noble/hashes/sha2';
import { fail } from '../../../support/error.ts';
import { isDatetime } from '../../types/families.ts';
import { char, INT, type SqlType, varchar } from '../../types/type.ts';
import { toHex } from '../../values/bytes.ts';
import { NANOS_PER_MILLI } from '../../values/datetime.ts';
import { abs, divideRounding } from '../../values/numbers.ts';
import { define, form, formWith, literalAt, scalar } from '../define.ts';
import type { ScalarFunction } from '../function.ts';
import { anyTimestamp, boolean, encoded, integer, named, numeric, param, text } from '../params.ts';
import { SLOW } from '../work.ts';

type Digest = typeof md5 | typeof sha256;

const digest = (name: string, hash: Digest): ScalarFunction =>
  scalar(name, [encoded], char(2 * hash.outputLen), (bytes) => toHex(hash(bytes)), SLOW);

const SHA2_BY_BITS = new Map<unknown, Digest>([
  [224, sha224],
  [256, sha256],
  [384, sha384],
  [512, sha512],
]);

const SHA2 = scalar(
  'SHA2',
  [encoded, named('bits', integer)],
  varchar(128),
  (bytes, bits) => {
    const hash = SHA2_BY_BITS.get(bits) ?? fail('RUNTIME', `SHA2 takes 224, 256, 384 or 512 bits, not ${bits}`);
    return toHex(hash(bytes));
  },
  { ...SLOW, canFail: (call) => !SHA2_BY_BITS.has(literalAt(call, 1)) },
);

const polynomial = (units: readonly number[]): number =>
  units.reduce((hash, unit) => (Math.imul(hash, 31) + unit) | 0, 0);

const foldLong = (bits: bigint): number => Number(BigInt.asIntN(32, bits ^ (bits >> 32n)));

/** Java's `hashCode` of the number. */
function hashNumber(value: number | bigint, type: SqlType): number {
  if (type.kind === 'FLOAT') return new Int32Array(Float32Array.of(Number(value)).buffer)[0];
  if (type.kind === 'DOUBLE') return foldLong(new BigInt64Array(Float64Array.of(Number(value)).buffer)[0]);
  if (type.kind !== 'DECIMAL') return typeof value === 'bigint' ? foldLong(value) : value;
  const words: number[] = [];
  for (let rest = abs(BigInt(value)); rest > 0n; rest >>= 32n) words.unshift(Number(BigInt.asIntN(32, rest)));
  return polynomial([polynomial(words) * Math.sign(Number(value)), type.scale]);
}

function hashTimestamp(nanos: bigint): number {
  const millis = divideRounding(nanos, NANOS_PER_MILLI, 'floor');
  return polynomial([foldLong(millis), Number(nanos - millis * NANOS_PER_MILLI)]);
}

export const HASH_CODE = define(
  'HASH_CODE',
  [
    form([text], INT, (string) => Math.abs(polynomial(string.split('').map((unit) => unit.charCodeAt(0)))) | 0),
    formWith(
      [numeric],
      INT,
      ({ args: [{ type }] }) =>
        (value) =>
          hashNumber(value, type),
    ),
    form([anyTimestamp], INT, hashTimestamp),
    form([param<number>('date or time', isDatetime)], INT, (value) => value),
    form([boolean], INT, (value) => (value ? 1231 : 1237)),
  ],
  SLOW,
);

export const HASH_FUNCTIONS: readonly ScalarFunction[] = [
  digest('MD5', md5),
  digest('SHA1', sha1),
  ...[...SHA2_BY_BITS].map(([bits, hash]) => digest(`SHA${bits}`, hash)),
  SHA2,
  HASH_CODE,
];
