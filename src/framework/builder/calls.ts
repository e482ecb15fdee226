// Terms that are made by a function, and not by a method of another term.
import { parseExpression } from '../../sql/parse.ts';
import { fail } from '../../support/error.ts';
import { qualified, spanOf } from './names.ts';
import { listed, type Operand, queryOf, type Subquery, syntaxOf, Term, term, termOf } from './terms.ts';

/** A call of any function, by its name. `fn('COUNT')` is COUNT(*). */
export function fn(name: string, ...args: readonly Operand[]): Term {
  const star = args.length === 0 && String(name).toUpperCase() === 'COUNT';
  return term(`${name}(${star ? '*' : listed(args)})`, {
    kind: 'Call',
    name: qualified(name),
    args: args.map(syntaxOf),
    star,
  });
}

/** CASE WHEN. Nest it in `otherwise` for more branches. */
export function when(condition: Operand, result: Operand, otherwise: Operand = null): Term {
  const text = `CASE WHEN ${termOf(condition)} THEN ${termOf(result)} ELSE ${termOf(otherwise)} END`;
  const branch = { when: [syntaxOf(condition)], result: syntaxOf(result), span: spanOf(text) };
  return term(text, { kind: 'Case', branches: [branch], otherwise: syntaxOf(otherwise) });
}

/** A `?`, counted from 0. */
export function param(index: number): Term {
  if (!Number.isInteger(index) || index < 0)
    fail('USAGE', `parameters are counted from 0, and ${index} is not one of them`);
  return term(`?${index}`, { kind: 'Parameter', index });
}

export const exists = (relation: Subquery): Term =>
  term(`EXISTS (${relation})`, { kind: 'Exists', query: queryOf(relation) });

/** The value in a relation's only row and column. */
export const scalar = (relation: Subquery): Term =>
  term(`(${relation})`, { kind: 'Subquery', query: queryOf(relation) });

/** Any other expression, in SQL: `sqlTerm("INTERVAL '1' DAY")`. */
export function sqlTerm(text: string): Term {
  const syntax = parseExpression({ text: String(text), name: '<builder>' });
  // Its question marks would be numbered from 0, whatever other parameters the statement has.
  if (
    String(text)
      .replace(/'[^']*'|`[^`]*`/g, '')
      .includes('?')
  )
    fail('USAGE', 'a term in SQL cannot have a ?', syntax.span, 'use param()');
  return new Term(syntax);
}
