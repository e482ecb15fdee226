// Writes the SQL parser from grammar.ohm. Ohm checks the grammar; matching with it would take 100 times as long.
//
// A rule's value is what the action of the same name returns, given the rule's span and the values in its body:
//
//   "(", kw<"FROM">, Noise<"AS">, &x, ~x, end   none
//   a token rule (lower case)                   its text
//   x | y                                       the value of the one that matched
//   x?                                          the value or undefined; whether it matched, if x has no value
//   x*, x+, NonemptyListOf<x, separator>        an array
//
// A rule without an action, and an alternative, stand for their one value, for a tuple of several, or for their
// keywords as text if they have none. The output is TypeScript, so the compiler holds each action to its rule.
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import * as ohm from 'ohm-js';
import { checkRecursion, reachableRules } from './analysis.js';
import { PhraseWriter } from './phrases.js';
import { tokenFunction } from './tokens.js';

const ROOT = new URL('../../', import.meta.url);
const GRAMMAR = new URL('grammar.ohm', ROOT);
const PARSER = new URL('src/sql/parser/', ROOT);
const ENTRY_POINTS = ['Script', 'WholeQuery', 'WholeExpression', 'WholeType', 'Unparsed', 'spaces', 'word'];
/** Every recursion in the grammar passes through one of these, which count towards the nesting limit. */
const NESTING = [
  'Condition',
  'SpecialCall_position',
  'ParenthesizedQuery',
  'ParenthesizedJoin',
  'Type',
  'RowPattern',
  'GroupItem_sets',
];
const MEMOIZED = ['ParenthesizedQuery'];

export const loadGrammar = () => ohm.grammar(readFileSync(GRAMMAR, 'utf8'));

/** The module of each action, by the name of its rule. Other exports are not capitalized. */
function findActions() {
  const actions = new Map();
  for (const file of readdirSync(new URL('actions', PARSER))) {
    const text = readFileSync(new URL(`actions/${file}`, PARSER), 'utf8');
    for (const [, name] of text.matchAll(/^export (?:function|const) ([A-Z]\w*)/gm))
      actions.set(name, file.slice(0, -3));
  }
  return actions;
}

export function generateParser(grammar, actions) {
  const rules = reachableRules(grammar, ENTRY_POINTS);
  for (const name of actions.keys()) if (!rules.includes(name)) throw new Error(`The action ${name} has no rule`);
  checkRecursion(grammar, rules, NESTING);

  const writer = new PhraseWriter(grammar, { actions, nesting: NESTING, memoized: MEMOIZED });
  const functions = rules.map((name) => (/^[a-z]/.test(name) ? tokenFunction(grammar, name) : writer.rule(name)));
  return [
    '// Generated from grammar.ohm by scripts/parser-generator. Do not edit.',
    ...[...new Set(actions.values())].map((module) => `import * as ${module} from './actions/${module}.ts';`),
    "import type { Scanner } from './scanner.ts';",
    ...writer.constants(),
    ...functions.filter(Boolean),
  ].join('\n');
}

const filesIn = (folder) => readdirSync(folder).map((file) => new URL(file, folder));
const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Does nothing if the parser is newer than all that it is made from. */
export function writeParser() {
  const output = new URL('rules.generated.ts', PARSER);
  const inputs = [GRAMMAR, ...filesIn(new URL('.', import.meta.url)), ...filesIn(new URL('actions/', PARSER))];
  if (inputs.every((input) => modified(input) < modified(output))) return;
  writeFileSync(output, generateParser(loadGrammar(), findActions()));
}
