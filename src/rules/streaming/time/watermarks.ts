import { mapPlans } from '../../../rel/definitions.ts';
import { type ColumnFactory, call, type Expr } from '../../../rel/expr/expr.ts';
import { REINTERPRET } from '../../../rel/functions/time/time-attributes.ts';
import { type Project, project, type Rel, type Scan, type Watermark } from '../../../rel/logical/index.ts';
import { definitionsOf, substitute } from '../../../rel/substitute.ts';
import { asPlainTime } from '../../../rel/time.ts';
import { pass, required } from '../../../search/rule.ts';

const generating = (scan: Scan, watermark: Expr): Scan => scan.with({ pushed: { ...scan.pushed, watermark } });

/** Above computed columns, event time begins at the projection: the scan has only the values that it is made of. */
function throughProjection(
  { rowtime, watermark }: Watermark,
  { items }: Project,
  scan: Scan,
  factory: ColumnFactory,
): Rel {
  const stored = new Map([[rowtime.id, factory.copy(asPlainTime(rowtime))]]);
  const overScan = items.map(({ column, expr }) => ({ column, expr: substitute(expr, stored) }));
  const columns = scan.columns.map((column) => stored.get(column.id) ?? column);
  return project(
    generating(scan.with({ columns }), substitute(watermark, definitionsOf(overScan))),
    overScan.map(({ column, expr }) => ({
      column,
      expr: column.id === rowtime.id ? call(REINTERPRET, [expr], rowtime.type) : expr,
    })),
  );
}

/**
 * Watermark(Scan) → Scan that generates the watermarks, if its connector can.
 * The rows are the same. The source sees every row before any filter does, so filters are then free to sink.
 */
export const pushWatermarksIntoSources = required(
  pass('PushWatermarksIntoSources', (roots, { columns }) => {
    const visit = (node: Rel): Rel => {
      if (node.kind !== 'Watermark') return node.mapInputs(visit);
      const { input } = node;
      const scan = input.kind === 'Project' ? input.input : input;
      if (scan.kind !== 'Scan' || !scan.table.source?.watermarks) return node;
      return input.kind === 'Project'
        ? throughProjection(node, input, scan, columns)
        : generating(scan, node.watermark);
    };
    return mapPlans(roots, visit);
  }),
);
