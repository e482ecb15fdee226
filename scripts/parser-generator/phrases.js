// Writes a syntactic rule as a function from a Scanner to the rule's value, or null.
// A failure may leave the scanner anywhere: whoever tries something else moves it back.
import { pexprs } from 'ohm-js';
import { bodyOf, firstKeywords, isKeyword, keywordChoice } from './analysis.js';

const { Alt, Apply, Lookahead, Not, Opt, Plus, Seq, Star, Terminal } = pexprs;
const quote = JSON.stringify;
const union = (types) => [...new Set(types)].join(' | ');

/**
 * What each method below gives for an expression: `code` that matches it or runs `fail`, the `values` it yields (each
 * with its `js` and its `type`), and the `words` of its keywords and punctuation. If one `call` does it all, that too.
 */
const piece = (code, values = [], words = []) => ({ code, values, words });

function soleValue({ values, words }) {
  if (values.length === 1) return values[0];
  if (values.length === 0) return { js: quote(words.join(' ')), type: quote(words.join(' ')) };
  return { js: `[${values.map((value) => value.js)}]`, type: `[${values.map((value) => value.type)}]` };
}

export class PhraseWriter {
  #keywords = new Set();
  #keywordSets = new Map();
  #names = 0;

  constructor(grammar, { actions, nesting, memoized }) {
    Object.assign(this, { grammar, actions, nesting, memoized });
  }

  /** The tables that the rules written so far refer to. */
  constants() {
    const sets = [...this.#keywordSets].map(
      ([words, name]) => `const ${name}: ReadonlySet<string> = new Set(${words});`,
    );
    return [`export const KEYWORDS: readonly string[] = ${quote([...this.#keywords])};`, ...sets];
  }

  /** Rules with parameters are written out where they are applied. */
  rule(name) {
    const { body, formals, description } = this.grammar.rules[name];
    if (formals.length > 0) return undefined;
    this.#names = 0;
    const { code, values } = this.#withAction(name, body, 'break rule');
    const [{ js, type }] = values;
    const first = firstKeywords(this.grammar, body);
    const [nests, memoized] = [this.nesting.includes(name), this.memoized.includes(name)];
    return [
      `export type ${name} = ${type};`,
      `export function ${name}(s: Scanner): ${name} | null {`,
      first?.length > 1 && `if (s.lacks(${this.#keywordSet(first)})) return null;`,
      memoized && `const key = s.start; const known = s.recall<${name}>(key); if (known !== undefined) return known;`,
      nests && 's.descend();',
      description && `const described = s.describe(${quote(description)});`,
      `let result: ${name} | null = null;`,
      `rule: {\n${code}\nresult = ${js};\n}`,
      description && 's.endDescription(described);',
      nests && 's.ascend();',
      memoized && 's.remember(key, result);',
      'return result;\n}',
    ]
      .filter(Boolean)
      .join('\n');
  }

  #withAction(name, body, fail) {
    const matched = this.#match(body, fail);
    const module = this.actions.get(name);
    if (!module) return piece(matched.code, [soleValue(matched)]);
    const [start, value] = [this.#fresh('start'), this.#fresh('v')];
    const args = [`s.spanFrom(${start})`, ...matched.values.map(({ js }) => js)];
    const code = `const ${start} = s.start;\n${matched.code}\nconst ${value} = ${module}.${name}(${args.join(', ')});`;
    return piece(code, [{ js: value, type: `ReturnType<typeof ${module}.${name}>` }]);
  }

  #match(expr, fail) {
    if (isKeyword(expr)) return this.#token('keyword', this.#keyword(expr.args[0].obj), fail);
    if (expr instanceof Terminal) return this.#token('symbol', expr.obj, fail);
    if (expr instanceof Seq) return this.#sequence(expr.factors, fail);
    if (expr instanceof Not || expr instanceof Lookahead) return this.#lookahead(expr, fail);
    if (expr instanceof Opt) return this.#optional(expr.expr);
    if (expr instanceof Star || expr instanceof Plus) return this.#repetition(expr.expr, expr instanceof Plus, fail);
    const words = this.#keywordChoice(expr);
    if (words) return this.#anyKeyword(words, fail);
    if (expr instanceof Alt) return this.#choice(expr.terms, fail);
    if (expr instanceof Apply) return this.#application(expr, fail);
    throw new Error(`Cannot generate ${expr} in a syntactic rule`);
  }

  #token(method, text, fail) {
    return piece(`if (!s.${method}(${quote(text)})) ${fail};`, [], [text]);
  }

  #anyKeyword(words, fail) {
    const type = union(words.map((word) => quote(word)));
    return this.#call(`s.keywordIn<${type}>(${this.#keywordSet(words)})`, type, fail);
  }

  #call(js, type, fail) {
    const value = this.#fresh('v');
    return { ...piece(`const ${value} = ${js}; if (${value} === null) ${fail};`, [{ js: value, type }]), call: js };
  }

  #application(expr, fail) {
    const { ruleName: name, args } = expr;
    const { description } = this.grammar.rules[name];
    if (name === 'end') return piece(`if (!s.atEnd()) ${fail};`);
    if (name === 'NonemptyListOf') return this.#repetition(args[0], true, fail, args[1]);
    if (name === 'Noise') return piece(`s.keyword(${quote(this.#keyword(args[0].obj))});`);
    if (/^[a-z]/.test(name)) return this.#call(`s.token(${name}, ${quote(description)})`, 'string', fail);
    if (args.length === 0) return this.#call(`${name}(s)`, name, fail);
    if (!description) return this.#withAction(name, bodyOf(this.grammar, expr), fail);
    const described = this.#fresh('described');
    const finish = `s.endDescription(${described});`;
    const inner = this.#withAction(name, bodyOf(this.grammar, expr), `{ ${finish} ${fail}; }`);
    return { ...inner, code: `const ${described} = s.describe(${quote(description)});\n${inner.code}\n${finish}` };
  }

  #sequence(factors, fail) {
    const pieces = factors.map((factor) => this.#match(factor, fail));
    const all = (field) => pieces.flatMap((each) => each[field]);
    return piece(all('code').join('\n'), all('values'), all('words'));
  }

  /**
   * Code that sets `value` and leaves the block `done` if `expr` matches, and otherwise goes back to `from`.
   * Each variable enlarges the stack frame, which limits how deep SQL can nest, so a lone rule gets none of its own.
   */
  #attempt(expr, { value, from, done }, resultOf) {
    const label = this.#fresh('attempt');
    const matched = this.#match(expr, `break ${label}`);
    const block = matched.call
      ? `${value} = ${matched.call}; if (${value} !== null) break ${done};`
      : `${label}: {\n${matched.code}\n${value} = ${resultOf(matched)}; break ${done};\n}`;
    return { ...matched, code: `${block}\ns.backTo(${from});` };
  }

  #choice(terms, fail) {
    const names = { value: this.#fresh('v'), from: this.#fresh('from'), done: this.#fresh('choice') };
    const attempts = terms.map((term) => this.#attempt(term, names, (matched) => soleValue(matched).js));
    const type = union(attempts.map((attempt) => soleValue(attempt).type));
    return this.#firstOf(attempts, names, type, fail);
  }

  #optional(expr) {
    const names = { value: this.#fresh('v'), from: this.#fresh('from'), done: this.#fresh('option') };
    if (isKeyword(expr)) {
      const code = `const ${names.value} = s.keyword(${quote(this.#keyword(expr.args[0].obj))});`;
      return piece(code, [{ js: names.value, type: 'boolean' }]);
    }
    const attempt = this.#attempt(expr, names, (matched) => (matched.values.length > 0 ? soleValue(matched).js : true));
    const [type, absent] = attempt.values.length > 0 ? [`${soleValue(attempt).type} | undefined`] : ['boolean', false];
    return this.#firstOf([attempt], names, type, `${names.value} = ${absent}`);
  }

  #firstOf(attempts, { value, from, done }, type, otherwise) {
    const tries = attempts.map(({ code }) => code).join('\n');
    const code = `let ${value}: ${type} | null; const ${from} = s.end;\n${done}: {\n${tries}\n${otherwise};\n}`;
    return piece(code, [{ js: value, type }]);
  }

  #repetition(item, atLeastOne, fail, separator) {
    const [list, from, label] = [this.#fresh('v'), this.#fresh('from'), this.#fresh('repeat')];
    const matched = this.#match(item, `break ${label}`);
    const { js, type } = soleValue(matched);
    const code = [
      `let ${list}: (${type})[] | undefined; let ${from} = s.end;`,
      `${label}: for (;;) {\n${matched.code}`,
      `if (${list}) ${list}.push(${js}); else ${list} = [${js}];\n${from} = s.end;`,
      `${separator ? this.#match(separator, `break ${label}`).code : ''}\n}\ns.backTo(${from});`,
      atLeastOne ? `if (!${list}) ${fail};` : '',
    ];
    return piece(code.join('\n'), [{ js: atLeastOne ? list : `${list} ?? s.none`, type: `readonly (${type})[]` }]);
  }

  #lookahead(expr, fail) {
    const negation = expr instanceof Not ? '' : '!';
    const words = this.#keywordChoice(expr.expr);
    if (words) return piece(`if (${negation}${this.#keywordSet(words)}.has(s.word)) ${fail};`);
    const [found, from, furthest, label] = ['found', 'from', 'furthest', 'look'].map((name) => this.#fresh(name));
    const matched = this.#match(expr.expr, `break ${label}`);
    const discarded = matched.values.map(({ js }) => `void (${js});`).join('');
    const code = [
      `let ${found} = false; const ${from} = s.end; const ${furthest} = s.beginLookahead();`,
      `${label}: {\n${matched.code}\n${discarded}${found} = true;\n}`,
      `s.backTo(${from}); s.endLookahead(${furthest});`,
      `if (${negation}${found}) ${fail};`,
    ];
    return piece(code.join('\n'));
  }

  #keywordChoice(expr) {
    return keywordChoice(this.grammar, expr, (name) => this.actions.has(name));
  }

  #keyword(word) {
    this.#keywords.add(word);
    return word;
  }

  #keywordSet(words) {
    const key = quote(words.map((word) => this.#keyword(word)));
    if (!this.#keywordSets.has(key)) this.#keywordSets.set(key, `WORDS_${this.#keywordSets.size}`);
    return this.#keywordSets.get(key);
  }

  #fresh(prefix) {
    return `${prefix}${this.#names++}`;
  }
}
