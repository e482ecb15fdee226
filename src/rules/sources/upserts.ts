import type { Table } from '../../rel/table.ts';

/** Whether the table's changes come without the rows that they replace, so that they must be applied by key. */
export const sendsUpserts = ({ source }: Table): boolean =>
  source !== undefined && source.changelogMode.length > 1 && !source.changelogMode.includes('UB');
