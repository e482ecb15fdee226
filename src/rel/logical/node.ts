import { hashText, mix } from '../../support/hash.ts';
import { mapShared } from '../../support/lists.ts';
import type { Span } from '../../support/source.ts';
import { ColumnSet } from '../column-set.ts';
import type { Column, Expr } from '../expr/expr.ts';

/** Every logical operator, by kind. Each operator's file adds its own entry, and so can an engine. */
// biome-ignore lint/suspicious/noEmptyInterface: filled by declaration merging
export interface LogicalOperators {}

/** A relation: an unordered bag of rows whose columns are known by id. */
export type Rel = LogicalOperators[keyof LogicalOperators];

export interface Hint {
  readonly name: string;
  /** For a join, the input that the hint names. */
  readonly side?: 'left' | 'right';
  /** Keys with their values; a bare option has an empty value. */
  readonly options: readonly (readonly [string, string])[];
}

/** What a node carries through rewrites besides its meaning. */
export interface Notes {
  readonly span?: Span;
  readonly hints?: readonly Hint[];
  /** Of a scan: what the query calls its table, if not by name. */
  readonly alias?: string;
  /** Of a join: it was written as an inner one whose right side reads the left. */
  readonly isInnerLateral?: boolean;
}

export const NO_NOTES: Notes = {};

/** What `rebuild` puts each part of a node through. */
export interface Mapper {
  /** An expression that the node evaluates. */
  readonly expr: (expr: Expr) => Expr;
  /** A condition: one of which only the rows where it is TRUE matter. */
  readonly condition: (expr: Expr) => Expr;
  /** A column that the node reads, where nothing but a column may stand. */
  readonly read: (column: Column) => Column;
  /** A column that the node lists as its output. */
  readonly output: (column: Column) => Column;
}

const same = <T>(part: T): T => part;
export const UNCHANGED: Mapper = { expr: same, condition: same, read: same, output: same };

/** What an operator's own parts come to. Nodes that differ only in their inputs share one. */
export interface Summary {
  readonly references: ColumnSet;
  readonly flags: number;
  readonly hash: number;
  readonly hasCalls: boolean;
}

/** What has been worked out about a node so far. One class for all operators keeps access to it fast. */
class Known {
  columnSet: ColumnSet | undefined = undefined;
  summary: Summary | undefined = undefined;
  outerColumns: ColumnSet | undefined = undefined;
  flags: number | undefined = undefined;
  hash: number | undefined = undefined;
  properties: unknown[] | undefined = undefined;
}

let propertyCount = 0;

/**
 * The base of the logical operators. An operator gives its fields, its columns and `rebuild`;
 * traversal, renaming, hashing and equality follow from those.
 */
export abstract class RelNode {
  abstract readonly kind: string;
  private readonly known = new Known();

  constructor(
    readonly inputs: readonly Rel[],
    /** The output. The order is for printing only: operators refer to columns by id. */
    readonly columns: readonly Column[],
    readonly notes: Notes = NO_NOTES,
  ) {}

  /** This operator on other inputs, with each of its parts mapped. */
  abstract rebuild(inputs: readonly Rel[], map: Mapper): Rel;

  /**
   * For the properties of an operator that they do not know by kind:
   * whether each output row is a row of the first input, perhaps with more columns.
   */
  get keepsInputValues(): boolean {
    return this.keepsInputRows;
  }

  /** Whether, besides, no input row comes out twice. */
  get keepsInputRows(): boolean {
    return false;
  }

  withInputs(this: Rel, inputs: readonly Rel[]): Rel {
    if (inputs === this.inputs) return this;
    const rebuilt = this.rebuild(inputs, UNCHANGED);
    rebuilt.known.summary = this.known.summary;
    if (rebuilt.columns === this.columns) rebuilt.known.columnSet = this.known.columnSet;
    return rebuilt;
  }

  mapInputs(this: Rel, change: (input: Rel, index: number) => Rel): Rel {
    const { inputs } = this;
    const changed = mapShared(inputs, change);
    return changed === inputs ? this : this.withInputs(changed);
  }

  get columnSet(): ColumnSet {
    const { known } = this;
    known.columnSet ??= this.gatherColumns();
    return known.columnSet;
  }

  protected gatherColumns(): ColumnSet {
    const { inputs, columns } = this;
    return inputs.length > 0 && inputs[0].columns === columns ? inputs[0].columnSet : ColumnSet.of(columns);
  }

  /** The columns that this operator itself reads. */
  get references(): ColumnSet {
    return this.summary.references;
  }

  /** The `Flag`s of this operator's own expressions. */
  get ownFlags(): number {
    return this.summary.flags;
  }

  /** The `Flag`s of all the expressions in the subtree. */
  get flags(): number {
    const { known } = this;
    known.flags ??= this.inputs.reduce(addFlags, this.ownFlags);
    return known.flags;
  }

  /** The columns that the subtree reads from the queries around it. Not empty means correlated. */
  get outerColumns(): ColumnSet {
    const { known, inputs } = this;
    if (!known.outerColumns) {
      let outer = this.references.union(ColumnSet.unionOf(inputs, (input) => input.outerColumns));
      for (const input of inputs) outer = outer.minus(input.columnSet);
      known.outerColumns = inputs.length > 0 ? outer : outer.minus(this.columnSet);
    }
    return known.outerColumns;
  }

  get hash(): number {
    const { known } = this;
    known.hash ??= this.inputs.reduce(addHash, this.summary.hash);
    return known.hash;
  }

  get summary(): Summary {
    const { known } = this;
    known.summary ??= this.summarize();
    return known.summary;
  }

  private summarize(): Summary {
    const summary = {
      references: ColumnSet.EMPTY,
      flags: this.intrinsicFlags,
      hash: hashText(this.kind),
      hasCalls: false,
    };
    const output = <E extends Expr>(expr: E): E => {
      summary.hash = mix(summary.hash, expr.hash);
      return expr;
    };
    const read = <E extends Expr>(expr: E): E => {
      summary.references = summary.references.union(expr.columns);
      summary.flags |= expr.flags;
      summary.hasCalls ||= expr.kind === 'Call';
      return output(expr);
    };
    this.rebuild(this.inputs, { expr: read, condition: read, read, output });
    return summary;
  }

  /** The `Flag`s that the operator has apart from its expressions. */
  protected get intrinsicFlags(): number {
    return 0;
  }

  /** Makes a property of relations that is computed once a node, and kept on the node. */
  static property<T extends NonNullable<unknown>, N extends RelNode = Rel>(derive: (node: N) => T): (node: N) => T {
    const slot = propertyCount++;
    return (node) => {
      const { known } = node;
      known.properties ??= new Array(propertyCount);
      known.properties[slot] ??= derive(node);
      return known.properties[slot] as T;
    };
  }
}

const addFlags = (flags: number, input: Rel): number => flags | input.flags;
const addHash = (hash: number, input: Rel): number => mix(hash, input.hash);

/** An operator with one input. */
export abstract class UnaryNode extends RelNode {
  constructor(
    readonly input: Rel,
    columns: readonly Column[],
    notes?: Notes,
  ) {
    super([input], columns, notes);
  }

  withInput(this: Rel, input: Rel): Rel {
    return input === this.inputs[0] ? this : this.withInputs([input]);
  }
}
