import { ColumnSet } from '../../../rel/column-set.ts';
import type { Column, ColumnFactory } from '../../../rel/expr/expr.ts';
import type { Rel } from '../../../rel/logical/index.ts';
import { asPlainTime, timeAttributeOf } from '../../../rel/time.ts';
import { mapParts } from '../../../rel/transform.ts';
import type { Span } from '../../../support/source.ts';
import { moveOnto, withPlainColumns } from './materialize.ts';

/** Why a column that was declared a time attribute is none. */
export interface Loss {
  readonly cause: string;
  readonly remedy: string;
  readonly span?: Span;
}

export const LOSSES = {
  computed: {
    cause: 'it is computed by an expression',
    remedy: 'use the time column itself, or compute it in the table and declare the WATERMARK on that',
  },
  join: {
    cause: 'it has passed through a regular join',
    remedy: 'make that an interval, window, temporal or lookup join',
  },
  aggregate: {
    cause: 'it has passed through an aggregation',
    remedy: 'group by window_start, window_end and window_time, and use window_time',
  },
  version: { cause: 'it comes from the right side of a temporal join', remedy: "use the left side's time" },
  other: {
    cause: 'it is not passed on unchanged',
    remedy: 'use a column that has a WATERMARK, or one declared AS PROCTIME()',
  },
} as const satisfies Record<string, Loss>;

/** Ends time attributes, and remembers why, for the error of any operator that needs one later. */
export class Losses {
  /** By the id of the plain column. */
  readonly causes = new Map<number, Loss>();

  constructor(private readonly factory: ColumnFactory) {}

  lose(column: Column, loss: Loss = LOSSES.other): Column {
    this.causes.set(column.id, loss);
    return asPlainTime(column);
  }

  /** The relation, with plain columns for some time attributes. */
  ended(input: Rel, ends: (column: Column) => boolean, loss: Loss): Rel {
    const plain = withPlainColumns(input, ends, this.factory);
    for (const column of plain.columns) if (!input.columnSet.has(column)) this.causes.set(column.id, loss);
    return plain;
  }

  /** The node, on inputs in which some time attributes have ended. */
  ending(node: Rel, ends: (column: Column) => boolean, loss: Loss): Rel {
    return moveOnto(
      node,
      node.inputs.map((input) => this.ended(input, ends, { ...loss, span: node.notes.span })),
    );
  }

  withPlainResults(node: Rel, calls: readonly { readonly column: Column }[], loss: Loss): Rel {
    const timed = ColumnSet.of(calls.map(({ column }) => column).filter(timeAttributeOf));
    if (timed.isEmpty) return node;
    return mapParts(node, {
      output: (column) => (timed.has(column) ? this.lose(column, { ...loss, span: node.notes.span }) : column),
    });
  }
}
