import type { LogicalOperators, Rel } from '../rel/logical/index.ts';
import { flatMap } from '../support/lists.ts';

export type Kind = keyof LogicalOperators;

/** A shape of operators. `Nodes` lists the types of the nodes that it binds, parents first. */
export interface Pattern<Nodes extends readonly Rel[] = readonly Rel[]> {
  /** Undefined for any operator. */
  readonly kinds: readonly Kind[] | undefined;
  /** Patterns for the first inputs. The others may be anything. */
  readonly inputs: readonly Pattern[];
  /** Never set: it only carries the type. */
  readonly nodes?: Nodes;
}

type NodesOf<Patterns> = Patterns extends readonly [Pattern<infer First>, ...infer Rest]
  ? [...First, ...NodesOf<Rest>]
  : [];

/** `on('Filter', on('Join'))` matches a filter over a join, and binds both. */
export function on<K extends Kind, const Inputs extends readonly Pattern[]>(
  kind: K | readonly K[],
  ...inputs: Inputs
): Pattern<[LogicalOperators[K], ...NodesOf<Inputs>]> {
  return { kinds: typeof kind === 'string' ? [kind] : kind, inputs };
}

/** Matches any operator, and binds it. */
export const anyNode: Pattern<[Rel]> = { kinds: undefined, inputs: [] };

const fits = ({ kinds }: Pattern, node: Rel): boolean => kinds === undefined || kinds.includes(node.kind);

export const matches = (pattern: Pattern, node: Rel): boolean => fits(pattern, node) && inputsMatch(pattern, node);

/** For a node whose own kind is known to fit. */
export function inputsMatch({ inputs: patterns }: Pattern, node: Rel): boolean {
  if (patterns.length === 0) return true;
  const { inputs } = node;
  if (patterns.length > inputs.length) return false;
  for (let i = 0; i < patterns.length; i++) {
    if (!matches(patterns[i], inputs[i])) return false;
  }
  return true;
}

/** The nodes that a matching pattern binds. */
function bind(pattern: Pattern, node: Rel, bound: unknown[] = []): unknown[] {
  bound.push(node);
  for (let i = 0; i < pattern.inputs.length; i++) bind(pattern.inputs[i], node.inputs[i], bound);
  return bound;
}

/** Turns a function of the nodes that a pattern binds, and of a context, into one of the first node and the context. */
export function spreadMatch<Nodes extends readonly Rel[], Context, Result>(
  pattern: Pattern<Nodes>,
  action: (...args: [...Nodes, Context]) => Result,
): (node: Rel, context: Context) => Result {
  const call = action as (...args: unknown[]) => Result;
  const { inputs } = pattern;
  // Nearly all patterns have one node or two, and need no list.
  if (inputs.length === 0) return call;
  if (inputs.length === 1 && inputs[0].inputs.length === 0)
    return (node, context) => call(node, node.inputs[0], context);
  return (node, context) => call(...bind(pattern, node), context);
}

/** Every way to match the pattern when each input may be swapped for one of its alternatives. */
export function variantsMatching(pattern: Pattern, node: Rel, alternativesOf: (input: Rel) => readonly Rel[]): Rel[] {
  if (!fits(pattern, node) || pattern.inputs.length > node.inputs.length) return [];
  if (pattern.inputs.length === 0) return [node];
  let variants = [node];
  pattern.inputs.forEach((inputPattern, i) => {
    if (inputPattern.kinds === undefined) return;
    const inputs = flatMap(alternativesOf(node.inputs[i]), (input) =>
      variantsMatching(inputPattern, input, alternativesOf),
    );
    variants = flatMap(variants, (variant) =>
      inputs.map((input) => variant.mapInputs((old, at) => (at === i ? input : old))),
    );
  });
  return variants;
}
