import type { Column } from '../../rel/expr/expr.ts';
import type { PhysicalNode } from '../../rel/physical/index.ts';
import type { ChangeKind } from '../../rel/table.ts';
import type { Row } from '../../rel/values/value.ts';
import { keyOf, picker } from '../relation.ts';

export interface Change {
  readonly kind: ChangeKind;
  readonly row: Row;
}

export type Changelog = readonly Change[];

/** One task of an operator. It is given each change with the index of the input that it came from. */
export interface Task {
  take(change: Change, input: number): Changelog;
  /** What it had held back until time passed. */
  finish?(): Changelog;
}

export const adds = ({ kind }: Change): boolean => kind === 'I' || kind === 'UA';

export const changesOf = (kind: ChangeKind, rows: readonly Row[]): Change[] => rows.map((row) => ({ kind, row }));

/** A text that rows share when they agree on the key. */
export function keyReader(key: readonly Column[], columns: readonly Column[]): (row: Row) => string {
  const valuesOf = picker(key, columns);
  return (row) => keyOf(valuesOf(row));
}

/** What an operator emits when one of its rows comes, goes or changes. Its mode says whether to send the old row. */
export function transition(node: PhysicalNode, before: Row | undefined, after: Row | undefined): Changelog {
  if (!before) return after ? [{ kind: 'I', row: after }] : [];
  if (!after) return [{ kind: 'D', row: before }];
  if (keyOf(before) === keyOf(after)) return [];
  return [...changesOf('UB', node.changelogMode?.includes('UB') ? [before] : []), { kind: 'UA', row: after }];
}

/**
 * The rows after a change, oldest first. With `identify`, a row replaces or removes the one of its key.
 * Without, they are a multiset, from which only an equal row can be taken back.
 */
export function applied(rows: readonly Row[], change: Change, identify?: (row: Row) => string): readonly Row[] {
  if (!identify && adds(change)) return [...rows, change.row];
  const identityOf = identify ?? keyOf;
  const identity = identityOf(change.row);
  const index = rows.findIndex((row) => identityOf(row) === identity);
  const rest = index < 0 ? rows : rows.toSpliced(index, 1);
  return adds(change) ? [...rest, change.row] : rest;
}

export const tableOf = (changes: Changelog, identify?: (row: Row) => string): readonly Row[] =>
  changes.reduce((rows: readonly Row[], change) => applied(rows, change, identify), []);

/** A task that keeps some rows for each key. `step` gives the rows to keep after a change, and what to emit. */
export function keyedTask(
  groupOf: (row: Row) => string,
  step: (rows: readonly Row[], change: Change) => readonly [kept: readonly Row[], emitted: Changelog],
): Task {
  const state = new Map<string, readonly Row[]>();
  return {
    take(change) {
      const group = groupOf(change.row);
      const [kept, emitted] = step(state.get(group) ?? [], change);
      state.set(group, kept);
      return emitted;
    },
  };
}
