// Implementations that batch and streaming plans share.
import type { Expr } from '../rel/expr/expr.ts';
import { type ProjectItem, passThrough, type Rel } from '../rel/logical/index.ts';
import {
  type Calc,
  type Distribution,
  type Exchange,
  FLINK,
  hashedBy,
  NO_TRAITS,
  type PhysicalOperator,
  SINGLE,
  traits,
} from '../rel/physical/index.ts';
import { type Candidate, type Enforcer, type Implementation, implementation, needs } from '../search/implementation.ts';
import { on } from '../search/pattern.ts';

/** A candidate that asks nothing of its inputs and promises nothing. */
export const plain = (operator: PhysicalOperator, inputs: readonly Rel[]): Candidate => ({
  operator,
  delivers: NO_TRAITS,
  inputs: inputs.map((input) => needs(input, NO_TRAITS)),
});

export const calc = (conjuncts: readonly Expr[], items: readonly ProjectItem[]): Calc => ({
  kind: 'Calc',
  conjuncts,
  items,
});

const implementScan = implementation('Scan', on('Scan'), ({ table, fields, pushed }) => [
  plain({ kind: 'TableSourceScan', table, fields, pushed }, []),
]);

const implementValues = implementation('Values', on('Values'), ({ rows }) => [plain({ kind: 'Values', rows }, [])]);

/** The Calc that does a projection, a filter, or a projection over a filter, with the input that it reads. */
export function asCalc(node: Rel): [Calc, Rel] {
  const filter = node.kind === 'Project' ? node.input : node;
  const items = node.kind === 'Project' ? node.items : node.columns.map(passThrough);
  return filter.kind === 'Filter' ? [calc(filter.conjuncts, items), filter.input] : [calc([], items), filter];
}

export const implementCalc = implementation('Calc', on(['Project', 'Filter']), (node) => {
  const [operator, input] = asCalc(node);
  return [plain(operator, [input])];
});

const implementUnion = implementation('Union', on('Union'), ({ branches }) => [
  {
    operator: { kind: 'Union', inputColumns: branches.map(({ columns }) => columns) },
    delivers: NO_TRAITS,
    inputs: branches.map(({ input, columns }) => needs(input, NO_TRAITS, columns)),
  },
]);

const implementExpand = implementation('Expand', on('Expand'), ({ projections, inputs }) => [
  plain({ kind: 'Expand', projections }, inputs),
]);

const implementGenerate = implementation('Correlate', on('Generate'), ({ generator, generated, isOuter, inputs }) => [
  plain({ kind: 'Correlate', generator, generated, isOuter }, inputs),
]);

/** A session is made of neighbouring rows, so those of a partition must meet. Other windows depend on the row alone. */
const implementWindowTableFunction = implementation(
  'WindowTableFunction',
  on('WindowTableFunction'),
  ({ input, windowing, properties }) => {
    const wanted = windowing.window.kind === 'SESSION' ? traits(hashedBy(windowing.partition)) : NO_TRAITS;
    return [
      {
        operator: { kind: 'WindowTableFunction', windowing, properties },
        delivers: NO_TRAITS,
        inputs: [needs(input, wanted)],
      },
    ];
  },
);

const implementMatch = implementation('Match', on('Match'), ({ input, spec }) => [
  {
    operator: { kind: 'Match', ...spec },
    delivers: NO_TRAITS,
    inputs: [needs(input, traits(hashedBy(spec.partition)))],
  },
]);

const implementReference = implementation('Reference', on('Reference'), ({ definition }) => [
  {
    operator: { kind: 'Reference', inputColumns: definition.columns },
    delivers: NO_TRAITS,
    inputs: [{ rel: definition.plan, traits: NO_TRAITS, isShared: true }],
  },
]);

const implementRoot = implementation('Root', on(['Result', 'Sink']), (root) => {
  const operator: PhysicalOperator = root.kind === 'Sink' ? { kind: 'Sink', target: root.target } : { kind: 'Result' };
  const wanted = root.order.length > 0 ? traits(SINGLE, root.order) : NO_TRAITS;
  return [{ operator, delivers: NO_TRAITS, inputs: [needs(root.input, wanted, root.columns)] }];
});

export const exchangeTo = (wanted: Distribution): Exchange => ({
  kind: 'Exchange',
  distribution: wanted.kind === 'clustered' ? hashedBy(wanted.keys) : wanted,
});

/** An exchange mixes the rows of several tasks, so it cannot be the last step towards an order. */
export const exchangeEnforcer: Enforcer = {
  name: 'Exchange',
  enforce({ convention, distribution: wanted, order, custom }) {
    if (convention !== FLINK || wanted.kind === 'any' || order.length > 0 || custom) return undefined;
    return { operator: exchangeTo(wanted), from: NO_TRAITS };
  },
};

export const COMMON_IMPLEMENTATIONS: readonly Implementation[] = [
  implementScan,
  implementValues,
  implementUnion,
  implementExpand,
  implementGenerate,
  implementWindowTableFunction,
  implementMatch,
  implementReference,
  implementRoot,
];
