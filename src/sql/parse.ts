import { fail, ScoriaError } from '../support/error.ts';
import type { Source, Span } from '../support/source.ts';
import { quoteName } from '../support/text.ts';
import { MAX_HEIGHT } from './parser/limits.ts';
import * as rules from './parser/rules.generated.ts';
import { type Rule, Scanner } from './parser/scanner.ts';
import { syntaxError } from './parser/syntax-error.ts';
import { checkHeight, numberParameters } from './parser/tree-checks.ts';
import { isReserved, isWord } from './parser/words.ts';
import type { Expression, Query, Statement, TypeSyntax } from './syntax/index.ts';

/**
 * An action may miss a clause only because the clause has a mistake in it. The parser has then been further than it
 * is now, and that mistake is the one to report.
 */
function attempt<T>(rule: Rule<T>, scanner: Scanner): T | null {
  try {
    return rule(scanner);
  } catch (error) {
    const isComplaint = error instanceof ScoriaError && (error.code === 'SYNTAX' || error.code === 'INVALID');
    if (isComplaint && scanner.furthest > scanner.start) return null;
    throw error;
  }
}

/** The tree, and where the text after it starts. */
function parseWith<T extends object>(rule: Rule<T>, source: Source, from: number): [tree: T, next: number] {
  const scanner = new Scanner(source, from);
  const tree = attempt(rule, scanner);
  if (tree === null) throw syntaxError(rule, source, from, scanner.furthest);
  // Each level of a tree takes a token, so most statements are too short to need measuring.
  if (scanner.steps > MAX_HEIGHT) checkHeight(tree);
  if (source.text.slice(from, scanner.end).includes('?')) numberParameters(tree);
  return [tree, scanner.start];
}

function skipEmptyStatements(source: Source, from: number): number {
  const scanner = new Scanner(source, from, Infinity);
  rules.Semicolons(scanner);
  return scanner.start;
}

/** Parses one statement at a time, so that those before a syntax error can run. */
export function* parseScript(source: Source): Iterable<Statement> {
  for (let at = skipEmptyStatements(source, 0); at < source.text.length; ) {
    const [statement, next] = parseWith(rules.Terminated, source, at);
    yield statement;
    at = next;
  }
}

/** Parses a text that holds exactly one statement. */
export function parseStatement(source: Source): Statement {
  const [statement, next] = parseWith(rules.Terminated, source, skipEmptyStatements(source, 0));
  if (next === source.text.length) return statement;
  const second = { source, start: next, end: next + 1 };
  return fail('SYNTAX', 'expected one statement, but a second one follows', second, 'run several as a script');
}

/** Parses one of the statements that `splitStatements` found. */
export const parseStatementAt = ({ source, start }: Span): Statement => parseWith(rules.Terminated, source, start)[0];

export const parseQuery = (source: Source): Query => parseWith(rules.WholeQuery, source, 0)[0];

export const parseExpression = (source: Source): Expression => parseWith(rules.WholeExpression, source, 0)[0];

export const parseType = (source: Source): TypeSyntax => parseWith(rules.WholeType, source, 0)[0];

/** The statements of a script, whether or not they parse, without their semicolons. A statement set is one. */
export function splitStatements(source: Source): Span[] {
  const scanner = new Scanner(source, 0, Infinity);
  const spans: Span[] = [];
  for (rules.Semicolons(scanner); !scanner.atEnd(); rules.Semicolons(scanner)) {
    const { start } = scanner;
    rules.Unparsed(scanner);
    spans.push(scanner.spanFrom(start));
  }
  return spans;
}

/** Whether a prompt has read enough: no statement, statement set, string or comment is left open. */
export function isComplete(text: string): boolean {
  const last = splitStatements({ text }).at(-1);
  return !last || text[rules.spaces(text, last.end)] === ';';
}

/** The name as SQL: in backticks unless it is a plain word that Flink does not reserve. */
export function quoteIfNeeded(name: string): string {
  return isWord(name) && !isReserved(name) ? name : quoteName(name);
}
