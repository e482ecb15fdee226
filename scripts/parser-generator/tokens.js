// Writes a token rule as a function from a position to the position after the match, or -1.
import { pexprs } from 'ohm-js';

const { Alt, Apply, Not, Opt, Plus, Range, Seq, Star, Terminal } = pexprs;

export function tokenFunction(grammar, name) {
  let labels = 0;

  /** A condition on the code unit `c`, if `expr` matches exactly one. */
  function characterTest(expr) {
    if (expr instanceof Terminal && expr.obj.length === 1) return `c === ${expr.obj.charCodeAt(0)}`;
    if (expr instanceof Range) return `(c >= ${expr.from.charCodeAt(0)} && c <= ${expr.to.charCodeAt(0)})`;
    if (expr instanceof Apply)
      return expr.ruleName === 'any' ? 'c >= 0' : characterTest(grammar.rules[expr.ruleName].body);
    const tests = expr instanceof Alt ? expr.terms.map(characterTest) : [undefined];
    return tests.every(Boolean) ? tests.join(' || ') : undefined;
  }

  /** Statements that advance `at`, or run `fail`. */
  function match(expr, fail) {
    const test = characterTest(expr);
    if (test) return `{ const c = at < text.length ? text.charCodeAt(at) : -1; if (!(${test})) ${fail}; at++; }`;
    if (expr instanceof Terminal) {
      return [...expr.obj].map((character) => match(new Terminal(character), fail)).join('\n');
    }
    if (expr instanceof Apply) return `at = ${expr.ruleName}(text, at); if (at < 0) ${fail};`;
    if (expr instanceof Seq) return expr.factors.map((factor) => match(factor, fail)).join('\n');
    if (expr instanceof Plus) return `${match(expr.expr, fail)}\n${match(new Star(expr.expr), fail)}`;
    if (expr instanceof Not) return attempt(expr.expr, fail);
    const done = `done${labels++}`;
    if (expr instanceof Star) return `${done}: for (;;) { ${attempt(expr.expr, `continue ${done}`)} break; }`;
    if (expr instanceof Opt) return `${done}: { ${attempt(expr.expr, `break ${done}`)} }`;
    if (expr instanceof Alt) {
      return `${done}: { ${expr.terms.map((term) => attempt(term, `break ${done}`)).join('\n')} ${fail}; }`;
    }
    throw new Error(`Cannot generate ${expr} in the token rule ${name}`);
  }

  /** Statements that run `succeed` after a match, and otherwise leave `at` as it was. */
  function attempt(expr, succeed) {
    const n = labels++;
    return `const from${n} = at; try${n}: { ${match(expr, `break try${n}`)} ${succeed}; } at = from${n};`;
  }

  const body = match(grammar.rules[name].body, 'return -1');
  return `export function ${name}(text: string, at: number): number {\n${body}\nreturn at;\n}`;
}
