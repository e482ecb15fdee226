import type { Estimator } from '../cost/estimator.ts';
import type { AdviceCode } from '../options/advice-codes.ts';
import type { Options } from '../options/option.ts';
import type { Column } from '../rel/expr/expr.ts';
import { nodesOf, type PhysicalNode } from '../rel/physical/index.ts';
import type { Table } from '../rel/table.ts';
import type { TableStatistics } from '../stats/statistics.ts';
import type { Span } from '../support/source.ts';

export interface Advice {
  /** The analyzer's code, which stays the same from release to release. */
  readonly code: string;
  /** A warning is about results that may be wrong; advice, about speed. */
  readonly kind: 'WARNING' | 'ADVICE';
  readonly scope: 'QUERY_LEVEL' | 'NODE_LEVEL';
  readonly message: string;
  readonly node: PhysicalNode;
  /** Where in the SQL the cause is. */
  readonly span?: Span;
  /** The script or the view that the span is in, if it has a name. */
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** What to change. */
  readonly fix: string;
  /** The message is Flink's, and EXPLAIN adds nothing to it. */
  readonly isFlinks?: boolean;
  /** A subplan that EXPLAIN shows below the message. */
  readonly related?: {
    readonly plan: PhysicalNode;
    readonly upsertKeysOf?: (node: PhysicalNode) => readonly (readonly Column[])[];
  };
}

export type Finding = Omit<Advice, 'code' | 'file' | 'line' | 'column'>;

export interface AnalysisContext {
  readonly options: Options;
  readonly estimator: Estimator;
  isTemporary(table: Table): boolean;
  statisticsOf(table: Table): TableStatistics | undefined;
}

/** Looks for one kind of trouble in a statement's physical plans. */
export interface Analyzer {
  readonly code: string;
  analyze(roots: readonly PhysicalNode[], context: AnalysisContext): readonly Finding[];
}

/** By default a remark is ADVICE about the node that was looked at. */
export type Remark = Pick<Finding, 'message' | 'fix'> & Partial<Finding>;

/** An analyzer that has at most one thing to say of each operator. */
export function eachNode(
  code: AdviceCode,
  examine: (node: PhysicalNode, context: AnalysisContext, nodes: readonly PhysicalNode[]) => Remark | undefined,
): Analyzer {
  return {
    code,
    analyze: (roots, context) =>
      nodesOf(roots).flatMap((node, _, nodes): Finding | [] => {
        const remark = examine(node, context, nodes);
        return remark ? { kind: 'ADVICE', scope: 'NODE_LEVEL', node, ...remark } : [];
      }),
  };
}
