import { labelFromFields } from '../explain/common-terms.ts';
import type { Section } from '../explain/expressions.ts';
import { ALL_LOGICAL_TERMS } from '../explain/logical.ts';
import { LogicalPrinter } from '../explain/printers.ts';
import { type Label, label, labelText, type Term } from '../explain/tree.ts';
import type { Column, Expr, Subquery } from '../rel/expr/expr.ts';
import type { Rel } from '../rel/logical/index.ts';
import { expressionsOf, visitExpr, visitPlans } from '../rel/transform.ts';
import { groupBy } from '../support/lists.ts';
import type { Graph, GraphNode } from './picture.ts';
import { summarized } from './summary.ts';

type Entry = (node: Rel, print: LogicalPrinter) => Label;

/** A filter that has moved should read as it did, so columns go by name here, and not by position as in EXPLAIN. */
class NamePrinter extends LogicalPrinter {
  override readonly section: Section = 'execution';
  private readonly namesakes: ReadonlyMap<string, readonly Column[]>;

  constructor(inputColumns: readonly Column[]) {
    super(inputColumns, () => '');
    this.namesakes = groupBy(inputColumns, ({ name }) => name);
  }

  override column({ name, id }: Column): string {
    return this.namesakes.get(name)?.some((other) => other.id !== id) ? `${name}#${id}` : name;
  }

  /** Its plan is drawn as one more input. */
  protected override subquery({ test }: Subquery): string {
    if (test.kind === 'any') return `SOME(${this.expr(test.condition)}, subquery)`;
    return test.kind === 'exists' ? 'EXISTS(subquery)' : '(subquery)';
  }
}

function labelOf(node: Rel): Label {
  if (node.kind === 'Reference') return label('View', { name: node.definition.name });
  if (node.kind === 'Result') return label('Result', { fields: node.columns.map(({ name }) => name).join(', ') });
  const columns = node.inputs.flatMap((input) => input.columns);
  const print = new NamePrinter(columns);
  if (node.kind === 'Project') {
    const items = node.items.map(({ column, expr }) =>
      expr.kind === 'Column' && expr.name === column.name ? column.name : `${print.expr(expr)} AS ${column.name}`,
    );
    return label('Project', { select: items.join(', ') });
  }
  const own =
    (ALL_LOGICAL_TERMS[node.kind] as Entry | undefined)?.(node, print) ?? labelFromFields(node.kind, node, print);
  const named = ([key, value]: Term): Term => [
    key,
    /^groups?$/.test(key) && /^[\d\s,{}[\]]*$/.test(value)
      ? value.replace(/\d+/g, (i) => print.column(columns[Number(i)]))
      : value,
  ];
  const terms = own.terms.map(named);
  if (node.kind === 'Scan') terms.push(['fields', node.columns.map(({ name }) => name).join(', ')]);
  return { name: own.name.replace(/^Logical/, ''), terms };
}

function inputsOf(node: Rel): readonly Rel[] {
  if (node.kind === 'Reference') return [node.definition.plan];
  const inputs = [...node.inputs];
  for (const expr of expressionsOf(node)) visitExpr(expr, (part) => part.kind === 'Subquery' && inputs.push(part.plan));
  return inputs;
}

/** The graph of logical plans. It does not go below the nodes that are `untouched`. */
export function logicalGraph(roots: readonly Rel[], untouched: ReadonlySet<Rel> = new Set()): Graph {
  const indexes = new Map(roots.map((root, i) => [root, i]));
  const indexOf = (node: Rel): number => indexes.get(node) ?? indexes.set(node, indexes.size).size - 1;
  const graph: GraphNode[] = [];
  // A Map's iterator also visits the keys that are added on the way.
  for (const node of indexes.keys()) {
    const shown = summarized(labelOf(node), node);
    graph.push(
      untouched.has(node)
        ? { ...shown, inputs: [], mark: 'untouched' }
        : { ...shown, inputs: inputsOf(node).map(indexOf) },
    );
  }
  return graph;
}

function nodesIn(roots: readonly Rel[]): Set<Rel> {
  const nodes = new Set<Rel>();
  visitPlans(roots, (node) => nodes.add(node));
  return nodes;
}

/** Plans before and after a rewrite, cut off where they become the same, with the operators that differ marked. */
export function planChange(from: readonly Rel[], to: readonly Rel[]): { before: Graph; after: Graph } {
  const old = nodesIn(from);
  const untouched = new Set([...nodesIn(to)].filter((node) => old.has(node)));
  const [before, after] = [logicalGraph(from, untouched), logicalGraph(to, untouched)];
  return { before: markedAgainst(before, after), after: markedAgainst(after, before) };
}

/** An operator is as it was if it reads the same, and its inputs do too as far as their summaries tell. */
function markedAgainst(graph: Graph, other: Graph): Graph {
  const describe = (node: GraphNode, among: Graph): string =>
    [labelText(node), ...node.inputs.map((input) => among[input].name + among[input].summary[0])].join('\n');
  const known = new Set(other.map((node) => describe(node, other)));
  return graph.map((node) => (node.mark || known.has(describe(node, graph)) ? node : { ...node, mark: 'changed' }));
}

export function expressionChange(from: Expr, to: Expr): { before: Graph; after: Graph } {
  const graphOf = (expr: Expr): Graph => [
    {
      ...summarized(label('Expression', { select: new NamePrinter([]).expr(expr) }), expr),
      inputs: [],
      mark: 'changed',
    },
  ];
  return { before: graphOf(from), after: graphOf(to) };
}
