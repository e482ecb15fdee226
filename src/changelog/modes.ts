import type { PhysicalNode } from '../rel/physical/index.ts';
import type { ChangeKind, ChangelogMode } from '../rel/table.ts';
import { ALL_CHANGES, INSERT_ONLY } from '../rel/table.ts';

export const modeOf = (node: PhysicalNode): ChangelogMode => node.changelogMode ?? INSERT_ONLY;

export const isInsertOnly = (mode: ChangelogMode): boolean => mode.every((kind) => kind === 'I');

export const hasUpdates = (mode: ChangelogMode): boolean => mode.includes('UA');

export const unionOfModes = (modes: readonly ChangelogMode[]): ChangelogMode =>
  ALL_CHANGES.filter((kind) => modes.some((mode) => mode.includes(kind)));

export const withoutKind = (mode: ChangelogMode, dropped: ChangeKind): ChangelogMode =>
  mode.filter((kind) => kind !== dropped);

/** How updates are sent: as the new row alone, which replaces the one with its key, or after the old row. */
export type UpdateStyle = 'upsert' | 'retract';

export function inStyle(mode: ChangelogMode, style: UpdateStyle): ChangelogMode {
  if (!hasUpdates(mode)) return mode;
  return style === 'upsert' ? withoutKind(mode, 'UB') : unionOfModes([mode, ['UB']]);
}
