import { upsertKeysWithinTask } from '../../changelog/upsert-keys.ts';
import { emitsRight, keepsUnmatched, SIDES } from '../../rel/logical/index.ts';
import type { PhysicalNodeOf } from '../../rel/physical/index.ts';
import type { Row } from '../../rel/values/value.ts';
import { nullsFor, picker } from '../relation.ts';
import type { Scope } from '../scope.ts';
import { adds, applied, type Change, type Changelog, changesOf, keyReader, type Task } from './changes.ts';

type Join = PhysicalNodeOf<'StreamJoin'>;

/** What a change to one input meets in the other. */
interface Encounter {
  readonly change: Change;
  readonly input: number;
  readonly matches: readonly Row[];
  /** The matches for which this is the first partner to come, or the last to go. */
  readonly turning: readonly Row[];
}

/** As in Flink, a row that replaces another in the state does not take back what the other had joined. */
export function joinTask(node: Join, scope: Scope): Task {
  const [left, right] = node.inputs.map(({ columns }) => columns);
  const holds = scope.predicate(node.conjuncts, left.concat(right));
  const output = picker(node.columns, emitsRight(node.joinType) ? left.concat(right) : left);
  const identities = [identityIn(node, 0), identityIn(node, 1)];
  const state: (readonly Row[])[] = [[], []];
  return {
    take(change, input) {
      const meet = (own: Row, other: Row): boolean => holds(paired(own, other, input));
      const before = state[input];
      state[input] = applied(before, change, identities[input]);
      const without = adds(change) ? before : state[input];
      const matches = state[1 - input].filter((other) => meet(change.row, other));
      const turning = matches.filter((other) => !without.some((own) => meet(own, other)));
      const emit = emitsRight(node.joinType) ? pairsFor : leftRowsFor;
      return emit(node, { change, input, matches, turning }).map(({ kind, row }) => ({ kind, row: output(row) }));
    },
  };
}

const paired = (own: Row, other: Row, input: number): Row => (input === 0 ? own.concat(other) : other.concat(own));

function identityIn({ state, keys, inputs }: Join, index: number): ((row: Row) => string) | undefined {
  const { columns } = inputs[index];
  const joinKey = keys.map((key) => key[SIDES[index]]);
  if (state?.[index] === 'JoinKeyContainsUniqueKey') return keyReader(joinKey, columns);
  if (state?.[index] !== 'HasUniqueKey') return undefined;
  const [ownKey] = upsertKeysWithinTask(inputs[index]);
  return keyReader(joinKey.concat(columns.filter((column) => ownKey.has(column))), columns);
}

function pairsFor({ joinType, inputs }: Join, { change, input, matches, turning }: Encounter): Changelog {
  const [isOuter, isOtherOuter] = [input, 1 - input].map((side) => keepsUnmatched(joinType, SIDES[side]));
  const [ownNulls, otherNulls] = [input, 1 - input].map((side) => nullsFor(inputs[side].columns));
  const partners = matches.length === 0 && isOuter ? [otherNulls] : matches;
  const pairs = partners.map((other) => paired(change.row, other, input));
  const padded = isOtherOuter ? turning.map((other) => paired(ownNulls, other, input)) : [];
  if (joinType === 'inner') return changesOf(change.kind, pairs);
  return adds(change)
    ? [...changesOf('D', padded), ...changesOf('I', pairs)]
    : [...changesOf('D', pairs), ...changesOf('I', padded)];
}

function leftRowsFor({ joinType }: Join, { change, input, matches, turning }: Encounter): Changelog {
  const isSemi = joinType === 'semi';
  if (input === 0) return matches.length > 0 === isSemi ? [change] : [];
  return changesOf(adds(change) === isSemi ? 'I' : isSemi ? change.kind : 'D', turning);
}
