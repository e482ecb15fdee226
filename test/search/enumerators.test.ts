import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { exhaustiveOrder } from '../../src/search/join-order/exhaustive.ts';
import { greedyOrder } from '../../src/search/join-order/greedy.ts';
import { linearizedOrder } from '../../src/search/join-order/linearized.ts';
import { joinCost } from '../../src/search/join-order/problem.ts';

const relation = fc.record({
  rows: fc.integer({ min: 1, max: 10_000 }),
  links: fc.array(fc.record({ to: fc.nat(), selectivity: fc.integer({ min: 1, max: 1000 }), isKey: fc.boolean() }), {
    minLength: 1,
    maxLength: 3,
  }),
  kind: fc.constantFrom('inner', 'inner', 'hyper', 'attached', 'associative'),
});

/** Each relation links to earlier ones, so the graph is connected. */
const problems = fc.array(relation, { minLength: 2, maxLength: 7, size: 'max' }).map((specs) => {
  const edges = [];
  const rules = specs.map(() => undefined);
  specs.forEach(({ links, kind }, i) => {
    if (i === 0) return;
    const isInner = kind === 'inner' || kind === 'hyper';
    const targets = [...Array(i).keys()].filter((other) => !isInner || !rules[other]);
    const own = links.map((link) => ({ ...link, left: [targets[link.to % targets.length]], right: [i] }));
    const needs = [...new Set(own.flatMap(({ left }) => left))];
    if (!isInner) rules[i] = { needs, isAssociative: kind === 'associative' };
    edges.push(...(kind === 'inner' ? own : [{ ...own[0], left: needs }]));
  });
  const plain = edges.filter(({ left }) => left.length === 1);
  const adjacency = (among) =>
    specs.map((_, r) => among.flatMap(({ left: [a], right: [b] }) => (a === r ? [b] : b === r ? [a] : [])));
  const sizeOf = (members) =>
    edges
      .filter(({ left, right }) => within([...left, ...right], members))
      .reduce(
        (size, edge) => size / edge.selectivity,
        members.reduce((size, r) => size * specs[r].rows, 1),
      );
  return {
    neighbours: adjacency(plain),
    keyNeighbours: adjacency(plain.filter(({ isKey }) => isKey)),
    hyperedges: edges.filter(({ left }) => left.length > 1),
    rules,
    sizeOf,
    edges,
  };
});

const within = (part, whole) => part.every((r) => whole.includes(r));

function obeysRules({ rules }, a, b) {
  const isWaiting = (side) => side.every((r) => rules[r]);
  const mayBringIn = (side, kept) => {
    const rule = rules[Math.min(...side)];
    return isWaiting(side) && within(rule.needs, kept) && (rule.isAssociative || !isWaiting(kept));
  };
  return (!isWaiting(a) && !isWaiting(b)) || mayBringIn(a, b) || mayBringIn(b, a);
}

/** The cost of one join, or Infinity if it is a cross product or breaks a conflict rule. */
function stepCost(problem, a, b) {
  const between = problem.edges.filter(
    ({ left, right }) => (within(left, a) && within(right, b)) || (within(left, b) && within(right, a)),
  );
  if (between.length === 0 || !obeysRules(problem, a, b)) return Infinity;
  const hasKey = between.some(({ isKey }) => isKey);
  return joinCost(problem.sizeOf([...a, ...b]), problem.sizeOf(a), problem.sizeOf(b), hasKey);
}

function bruteForce(problem, members) {
  let best = members.length === 1 ? 0 : Infinity;
  for (let split = 1; split < 2 ** (members.length - 1); split++) {
    const [left, right] = [1, 0].map((bit) => members.filter((_, i) => ((split >> i) & 1) === bit));
    const step = stepCost(problem, left, right);
    if (step < best) best = Math.min(best, step + bruteForce(problem, left) + bruteForce(problem, right));
  }
  return best;
}

const costOf = (problem, { inputs }) =>
  inputs
    ? stepCost(problem, inputs[0].members, inputs[1].members) + costOf(problem, inputs[0]) + costOf(problem, inputs[1])
    : 0;

const atMost = (a, b) => Number.isFinite(a) && a <= b * (1 + 1e-9);
const check = (predicate) => fc.assert(fc.property(problems, predicate), { seed: 7, numRuns: 500 });

test('the exhaustive order costs what brute force finds', () => {
  check((problem) => {
    const found = costOf(problem, exhaustiveOrder(problem, Infinity));
    const best = bruteForce(problem, [...problem.neighbours.keys()]);
    return atMost(found, best) && atMost(best, found);
  });
});

test('greedy and linearized orders are legal and complete, and linearizing never does worse', () => {
  check((problem) => {
    const greedy = greedyOrder(problem);
    const linearized = linearizedOrder(problem, greedy.members);
    const isLegal = ({ inputs }) =>
      !inputs || (obeysRules(problem, inputs[0].members, inputs[1].members) && inputs.every(isLegal));
    for (const tree of [greedy, linearized]) assert.equal(tree.members.toSorted(), [...problem.neighbours.keys()]);
    return isLegal(greedy) && isLegal(linearized) && atMost(linearized.cost, greedy.cost);
  });
});

test('the exhaustive enumerator gives up past its budget', () => {
  const all = [...Array(12).keys()];
  const neighbours = all.map((r) => all.filter((other) => other !== r));
  const clique = { neighbours, keyNeighbours: neighbours, hyperedges: [], rules: [], sizeOf: () => 1 };
  // A clique of n has (3^n - 2^(n+1) + 1) / 2 pairs.
  assert.is(exhaustiveOrder(clique, 261_624), undefined);
  assert.is(exhaustiveOrder(clique, 261_625).members.length, 12);
});

test.run();
