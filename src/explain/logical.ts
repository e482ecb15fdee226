import { sameColumn } from '../rel/expr/columns.ts';
import type { Column } from '../rel/expr/expr.ts';
import { type Definition, passThrough, type Rel, type Root } from '../rel/logical/index.ts';
import { sameOrder } from '../rel/order.ts';
import { sameItems } from '../support/lists.ts';
import { labelFromFields } from './common-terms.ts';
import { LOGICAL_TERMS, projectLabel, sortLabel } from './logical-terms.ts';
import { LogicalPrinter, type LogicalTerms } from './printers.ts';
import { STREAMING_TERMS } from './streaming-terms.ts';
import { type Box, box, drawTrees, type Label, label, MAX_REPEATED_SIZE } from './tree.ts';

type Entry = (node: Rel, print: LogicalPrinter) => Label;

export const ALL_LOGICAL_TERMS: LogicalTerms = { ...LOGICAL_TERMS, ...STREAMING_TERMS.logical };

const sameIdAndName = (a: Column, b: Column): boolean => a.id === b.id && a.name === b.name;

/** Logical plans in the notation of EXPLAIN's Abstract Syntax Tree. */
export function printLogical(plans: Rel | readonly Rel[]): string {
  const boxes = new LogicalBoxes();
  const roots = ('kind' in plans ? [plans] : plans).map((plan) => boxes.of(plan));
  return drawTrees([...roots, ...boxes.setApart]);
}

/**
 * Flink refers to columns by position. So wherever we pick and order columns by id (a root, a branch of a union,
 * a view), the tree shows the projection that Flink would need.
 */
class LogicalBoxes {
  /** Views too large to write out at each use. */
  readonly setApart: Box[] = [];
  private readonly views = new Map<Definition, Box>();

  of(node: Rel): Box {
    if (node.kind === 'Result') return this.belowRoot(node);
    if (node.kind === 'Sink') return this.operator(node, [this.belowRoot(node)]);
    if (node.kind === 'Reference') return this.view(node.definition);
    if (node.kind !== 'Union' && node.kind !== 'SetOperation') {
      return this.operator(
        node,
        node.inputs.map((input) => this.of(input)),
      );
    }
    const branches = node.branches.map(({ input, columns }) =>
      this.selecting(columns, input, this.of(input), sameColumn),
    );
    return this.operator(node, branches);
  }

  private operator(node: Rel, inputs: readonly Box[]): Box {
    let subquerySize = 0;
    const inputColumns = node.inputs.flatMap((input) => input.columns);
    const print = new LogicalPrinter(inputColumns, (plan) => {
      const subquery = this.of(plan);
      subquerySize += subquery.size;
      return drawTrees([subquery]);
    });
    const entry = ALL_LOGICAL_TERMS[node.kind] as Entry | undefined;
    const own = box(entry?.(node, print) ?? labelFromFields(`Logical${node.kind}`, node, print), inputs);
    return { ...own, size: own.size + subquerySize };
  }

  private belowRoot({ input, columns, order }: Root): Box {
    const isSorted = order.length === 0 || (input.kind === 'Limit' && sameOrder(input.order, order));
    const sorted = isSorted ? this.of(input) : box(sortLabel(order, this.printerOver(input)), [this.of(input)]);
    return this.selecting(columns, input, sorted, sameIdAndName);
  }

  private selecting(columns: readonly Column[], input: Rel, inputBox: Box, same: typeof sameColumn): Box {
    if (sameItems(columns, input.columns, same)) return inputBox;
    return box(projectLabel(columns.map(passThrough), this.printerOver(input)), [inputBox]);
  }

  private printerOver(input: Rel): LogicalPrinter {
    return new LogicalPrinter(input.columns, printLogical);
  }

  private view(definition: Definition): Box {
    const known = this.views.get(definition);
    if (known) return known;
    const { name, plan, columns } = definition;
    let use = this.selecting(columns, plan, this.of(plan), sameColumn);
    if (use.size > MAX_REPEATED_SIZE) {
      const terms = { name, id: this.setApart.length + 1 };
      this.setApart.push(box(label('LogicalView', terms), [use]));
      use = box(label('LogicalViewScan', terms), []);
    }
    this.views.set(definition, use);
    return use;
  }
}
