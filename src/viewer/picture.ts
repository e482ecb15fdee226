// What a page knows of a plan. It is plain JSON, so it can be written into a file or posted from a worker.
import type { Label } from '../explain/tree.ts';

export interface GraphNode extends Label {
  /** What tells it from others of its name, the most telling first: the table, the condition, the keys. */
  readonly summary: readonly string[];
  /** Indexes into the graph, left to right. */
  readonly inputs: readonly number[];
  /** In a rewrite: an operator that the rule changed, or the top of a subplan that it left alone. */
  readonly mark?: 'changed' | 'untouched';
  /** Only a physical operator has them. */
  readonly figures?: Figures;
}

export interface Figures {
  readonly rows: number;
  readonly actualRows?: number;
  /** Its own part of the plan's cost, from 0 to 1. */
  readonly share: number;
  readonly isHot: boolean;
  /** Of it and all below it. */
  readonly cost: Readonly<Record<'rows' | 'cpu' | 'io' | 'network' | 'memory', number>>;
  readonly changelog?: readonly string[];
}

/** Each operator once, however many others read it. The first is a root. */
export type Graph = readonly GraphNode[];

export interface PictureAdvice {
  readonly kind: 'WARNING' | 'ADVICE';
  readonly code: string;
  readonly message: string;
  readonly fix: string;
  readonly node?: number;
}

/** One firing of a rule, on the part of the plan that it matched. */
export interface Rewrite {
  readonly phase: string;
  readonly rule: string;
  readonly before: Graph;
  readonly after: Graph;
}

export interface PlanGraph {
  readonly graph: Graph;
  readonly advice: readonly PictureAdvice[];
}

export interface Picture extends PlanGraph {
  readonly sql: string;
  readonly mode: 'batch' | 'streaming';
  /** The text of EXPLAIN. */
  readonly text: string;
  /** The whole logical plan before the first rewrite and after the last. */
  readonly written: Graph;
  readonly rewritten: Graph;
  readonly rewrites: readonly Rewrite[];
  /** How many more there were than a page holds. */
  readonly omittedRewrites: number;
}

export interface PageData {
  readonly title: string;
  readonly pictures: readonly Picture[];
}
