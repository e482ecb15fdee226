import type { OptionType } from '../../options/option.ts';
import { flag, names } from '../../options/types.ts';
import type { ChangelogMode } from '../../rel/table.ts';
import { ALL_CHANGES, INSERT_ONLY, UPSERTS } from '../../rel/table.ts';
import { type Connector, hasKey, optional } from './connector.ts';

const changelogMode: OptionType<ChangelogMode> = {
  expected: 'some of I, UB, UA and D, separated by commas',
  parse(text) {
    const listed = new Set(names.parse(text));
    const kinds = ALL_CHANGES.filter((kind) => listed.has(kind));
    return kinds.length > 0 && kinds.length === listed.size ? kinds : undefined;
  },
};

/** The connector of Flink's own tests, whose options can describe any source or sink. */
export const VALUES: Connector = {
  name: 'values',
  source(table) {
    const watermarks = optional(table, 'enable-watermark-push-down', flag) ?? false;
    return {
      bounded: optional(table, 'bounded', flag) ?? false,
      changelogMode: optional(table, 'changelog-mode', changelogMode) ?? INSERT_ONLY,
      projection: optional(table, 'enable-projection-push-down', flag) ?? true,
      filterableFields: optional(table, 'filterable-fields', names) ?? [],
      partitionPruning: true,
      limit: true,
      watermarks,
      lookup: !optional(table, 'disable-lookup', flag),
      metadata: table.options.has('readable-metadata') ? 'any' : {},
    };
  },
  sink(table) {
    const enforced = optional(table, 'sink-changelog-mode-enforced', changelogMode);
    const insertOnly = optional(table, 'sink-insert-only', flag) ?? true;
    const fixed = enforced ?? (insertOnly ? INSERT_ONLY : hasKey(table) ? UPSERTS : undefined);
    return {
      changelogMode: (offered) => fixed ?? offered,
      overwrite: true,
      metadata: table.options.has('writable-metadata') ? 'any' : {},
    };
  },
};
