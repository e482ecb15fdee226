// Questions about a grammar's shape.
import { pexprs } from 'ohm-js';

const { Alt, Apply, Iter, Lookahead, Not, Opt, Seq, Star } = pexprs;

export const isKeyword = (expr) => expr instanceof Apply && expr.ruleName === 'kw';

function partsOf(expr) {
  return expr.terms ?? expr.factors ?? expr.args ?? (expr.expr ? [expr.expr] : []);
}

/** The body of a rule, with the arguments of this application in place of its parameters. */
export const bodyOf = (grammar, { ruleName, args }) => grammar.rules[ruleName].body.substituteParams(args);

function rulesAppliedIn(expr) {
  if (isKeyword(expr)) return [];
  const own = expr instanceof Apply && expr.ruleName !== 'any' && expr.ruleName !== 'end' ? [expr.ruleName] : [];
  return [...own, ...partsOf(expr).flatMap(rulesAppliedIn)];
}

export function reachableRules(grammar, entryPoints) {
  const found = new Set(entryPoints);
  for (const name of found) for (const applied of rulesAppliedIn(grammar.rules[name].body)) found.add(applied);
  return [...found];
}

/** Throws if input could nest without passing through a rule that counts its depth. */
export function checkRecursion(grammar, rules, counted) {
  const cleared = new Set(counted);
  const visit = (name, path) => {
    if (path.includes(name)) throw new Error(`Unlimited recursion: ${[...path, name].join(' → ')}`);
    if (cleared.has(name)) return;
    for (const applied of rulesAppliedIn(grammar.rules[name].body)) visit(applied, [...path, name]);
    cleared.add(name);
  };
  for (const name of rules) visit(name, []);
}

/** The words of an expression that is nothing but a choice among keywords. */
export function keywordChoice(grammar, expr, hasAction) {
  if (isKeyword(expr)) return [expr.args[0].obj];
  if (expr instanceof Apply && /^[A-Z]/.test(expr.ruleName) && expr.args.length === 0) {
    const { body, description } = grammar.rules[expr.ruleName];
    return description || hasAction(expr.ruleName) ? undefined : keywordChoice(grammar, body, hasAction);
  }
  if (!(expr instanceof Alt)) return undefined;
  const choices = expr.terms.map((term) => keywordChoice(grammar, term, hasAction));
  return choices.every(Boolean) ? choices.flat() : undefined;
}

/** The keywords that a match must begin with, or undefined if it may begin otherwise. */
export function firstKeywords(grammar, expr) {
  const { words, mayBeEmpty } = firstOf(grammar, expr) ?? {};
  return mayBeEmpty ? undefined : words && [...new Set(words)];
}

function firstOf(grammar, expr) {
  if (isKeyword(expr)) return { words: [expr.args[0].obj], mayBeEmpty: false };
  if (expr instanceof Not || expr instanceof Lookahead) return { words: [], mayBeEmpty: true };
  if (expr instanceof Apply) return /^[A-Z]/.test(expr.ruleName) ? firstOf(grammar, bodyOf(grammar, expr)) : undefined;
  if (expr instanceof Iter) {
    const first = firstOf(grammar, expr.expr);
    return first && { ...first, mayBeEmpty: first.mayBeEmpty || expr instanceof Opt || expr instanceof Star };
  }
  if (!(expr instanceof Alt || expr instanceof Seq)) return undefined;
  const firsts = [];
  for (const part of partsOf(expr)) {
    const first = firstOf(grammar, part);
    if (!first) return undefined;
    firsts.push(first);
    if (expr instanceof Seq && !first.mayBeEmpty) break;
  }
  const mayBeEmpty = expr instanceof Seq ? firsts.every((f) => f.mayBeEmpty) : firsts.some((f) => f.mayBeEmpty);
  return { words: firsts.flatMap((first) => first.words), mayBeEmpty };
}
