import { ColumnSet } from '../../rel/column-set.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';
import { pushBelow, splitHarmlessOn } from './below.ts';

/**
 * Filter(TUMBLE(x)) → TUMBLE(Filter(x)), for conjuncts on the columns of x; and so for HOP and CUMULATE.
 * For SESSION, only on the partition: without a row in its middle, a session may fall in two.
 */
export const pushFilterBelowTimeWindows = rule(
  'PushFilterBelowTimeWindows',
  on('Filter', on('WindowTableFunction')),
  (node, windows) => {
    const { window, partition } = windows.windowing;
    return pushBelow(
      windows,
      splitHarmlessOn(node, window.kind === 'SESSION' ? ColumnSet.of(partition) : windows.input.columnSet),
    );
  },
);
