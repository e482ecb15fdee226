// Holds the generated parser to Ohm's own matcher, on sentences drawn from the grammar and on damaged ones.
import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { pexprs } from 'ohm-js';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { generateParser, loadGrammar } from '../../scripts/parser-generator/index.js';
import { parseScript } from '../../src/sql/parse.ts';
import { Scanner } from '../../src/sql/parser/scanner.ts';
import { refusalOf } from '../helpers/syntax.ts';

const { Alt, Apply, Iter, Opt, Plus, Seq, Terminal } = pexprs;
const grammar = loadGrammar();
const TOKENS = {
  word: ['A', 'B1', 'WEEK', 'MAP', 'FIRST', 'KEY', '中'],
  quotedName: ['`A``B`'],
  digits: ['1', '20'],
  number: ['1', '2.5', '.5E3'],
  string: ["'A''B'", "''"],
  prefixedString: ["N'A'"],
  unicodeString: ["U&'A'"],
  binaryString: ["X'0A'"],
  escapedString: ["E'A'"],
  bareKey: ['A.B-C'],
  bareValue: ['5S'],
  end: [''],
};
const NOISE = [
  '(',
  ')',
  ',',
  ';',
  '.',
  '*',
  '-',
  "'",
  '`',
  '/*',
  '/* ; */',
  '--\n',
  'AS',
  'NOT',
  'SELECT',
  'ON',
  'A',
  '1',
];
const childrenOf = (expr) => expr.terms ?? expr.factors ?? expr.args ?? [];

/** The fewest rule applications in which each rule can finish, so that a sentence can be steered to its end. */
const heights = new Map(
  Object.keys(TOKENS)
    .concat('kw', 'Noise', 'NonemptyListOf')
    .map((name) => [name, 0]),
);
function heightOf(expr) {
  if (expr instanceof Alt) return Math.min(...expr.terms.map(heightOf));
  if (expr instanceof Plus) return heightOf(expr.expr);
  const own = expr instanceof Apply ? 1 + (heights.get(expr.ruleName) ?? Number.POSITIVE_INFINITY) : 0;
  return Math.max(own, ...childrenOf(expr).map(heightOf));
}
const phrases = Object.keys(grammar.rules).filter((name) => /^[A-Z]/.test(name));
for (let round = 0; round < 30; round++)
  for (const name of phrases) heights.set(name, heightOf(grammar.rules[name].body));

/** Follows `choices` through the grammar, and then takes the shortest way out. Lookaheads are ignored. */
function sentence(start, choices) {
  const pending = [...choices];
  const pick = (items, shortest = items[0]) => (pending.length > 0 ? items[pending.pop() % items.length] : shortest);
  const expand = (expr) => {
    if (expr instanceof Terminal) return [expr.obj];
    if (expr instanceof Seq) return expr.factors.flatMap(expand);
    if (expr instanceof Alt)
      return expand(pick(expr.terms, expr.terms.toSorted((a, b) => heightOf(a) - heightOf(b))[0]));
    if (expr instanceof Iter) {
      const count = pick(expr instanceof Plus ? [1, 2] : expr instanceof Opt ? [0, 1] : [0, 0, 0, 0, 0, 1]);
      return Array.from({ length: count }, () => expand(expr.expr)).flat();
    }
    if (!(expr instanceof Apply)) return [];
    if (expr.ruleName in TOKENS) return [pick(TOKENS[expr.ruleName])];
    return expand(grammar.rules[expr.ruleName].body.substituteParams(expr.args));
  };
  return expand(new Apply(start));
}

const traced = phrases.filter((name) => grammar.rules[name].formals.length === 0);

/** The generated rules, with actions that only say which rule matched where. */
const tracingRules = (() => {
  const record =
    (name) =>
    (span, ...values) => [
      ...(span.end > span.start ? [`${name}@${span.start}`] : []),
      ...values.flat(Number.POSITIVE_INFINITY).filter((value) => /^\w+@\d+$/.test(value)),
    ];
  const code = generateParser(grammar, new Map(traced.map((name) => [name, 'trace'])));
  const module = {};
  const actions = Object.fromEntries(traced.map((name) => [name, record(name)]));
  new Function('module', 'require', transformSync(code, { loader: 'ts', format: 'cjs' }).code)(module, () => actions);
  return module.exports;
})();

const semantics = grammar.createSemantics().addOperation('trace', {
  _terminal: () => [],
  _iter: (...children) => children.flatMap((child) => child.trace()),
  _nonterminal(...children) {
    const { contents, startIdx } = this.source;
    const own = traced.includes(this.ctorName) && contents.trim() ? [`${this.ctorName}@${startIdx}`] : [];
    return [...own, ...children.flatMap((child) => child.trace())];
  },
});

/** Ohm also lists what a lookahead matched, which is then matched again. */
const distinct = (trace) => trace && [...new Set(trace)].sort();
const START = {
  Terminated: '',
  Query: '',
  Expression: 'SELECT',
  TableRef: 'SELECT 1 FROM',
  KeywordExpression: 'SELECT',
  CreateTable: '',
  Alter: '',
};
const sentences = fc
  .tuple(
    fc.constantFrom(...Object.keys(START)),
    fc.array(fc.noBias(fc.nat(9999)), { minLength: 15, maxLength: 120, size: 'max' }),
  )
  .map(([start, choices]) => [START[start], ...sentence(start, choices)]);
const damaged = fc
  .tuple(sentences, fc.nat(), fc.nat(2), fc.subarray(NOISE, { maxLength: 1 }), fc.constantFrom(' ', ' ', ''))
  .map(([tokens, at, removed, added, gap]) => {
    const cut = at % tokens.length;
    return [tokens.slice(0, cut).join(' '), ...added, tokens.slice(cut + removed).join(' ')].join(gap);
  });

function agreesWithOhm(texts) {
  const tally = { accepted: 0, refused: 0 };
  const property = fc.property(texts, (text) => {
    const match = grammar.match(text, 'Script');
    tally[match.succeeded() ? 'accepted' : 'refused']++;
    const ours = tracingRules.Script(new Scanner({ text: text.toLowerCase() }, 0)) ?? undefined;
    assert.equal(distinct(ours), distinct(match.succeeded() ? semantics(match).trace() : undefined));
    // With its real actions the parser may refuse more, but it never accepts more and never crashes.
    const error = refusalOf(() => [...parseScript({ text })]);
    assert.ok(error || match.succeeded());
  });
  fc.assert(property, { seed: 12, numRuns: 150 });
  return tally;
}

test('sentences of the grammar match the same rules as in Ohm', () => {
  assert.ok(agreesWithOhm(sentences.map((tokens) => tokens.join(' '))).accepted > 100);
});

test('damaged sentences get the same verdict as from Ohm', () => {
  const { accepted, refused } = agreesWithOhm(damaged);
  assert.ok(accepted > 10 && refused > 50);
});

test.run();
