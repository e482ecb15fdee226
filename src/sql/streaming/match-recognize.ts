import type { Column } from '../../rel/expr/expr.ts';
import { Match, type MatchSpec, type PatternStep } from '../../rel/logical/index.ts';
import { fail } from '../../support/error.ts';
import { didYouMean } from '../../support/suggest.ts';
import { type Bound, type BoundQuery, type Named, outputOf } from '../binder/bound.ts';
import { applyColumnList, checkDistinct } from '../binder/queries/common-tables.ts';
import type { BoundFrom } from '../binder/queries/from.ts';
import { sortKeyOf } from '../binder/queries/order.ts';
import type { Scope } from '../binder/scope.ts';
import { bindBoolean, bindOutput } from '../binder/typing.ts';
import type { Expression, Identifier, Located, MatchRecognize, RowPattern } from '../syntax/index.ts';
import { PatternExpressions } from './pattern-expressions.ts';
import { bindLength } from './time-windows.ts';

interface WrittenStep extends Pick<PatternStep, 'repeat'> {
  readonly name: Identifier;
}

export function bindMatchRecognize(syntax: MatchRecognize, input: BoundFrom, outer: Scope): BoundQuery {
  checkClauses(syntax);
  const rows = outer.enter(input.names).in('MATCH_RECOGNIZE');
  const written = stepsOf(syntax.pattern);
  checkSteps(written, syntax.pattern);
  const variables = written.map(({ name }) => name.name);
  const expressions = new PatternExpressions(variables, rows);

  const partition = syntax.partitionBy.map((key) => bindColumn(key, rows));
  const order = syntax.orderBy.map((item) => sortKeyOf(bindColumn(item.expression, rows).expr, item));
  checkDistinct(syntax.measures.map(({ name }) => name));
  const measures = syntax.measures.map(({ name, expression }) => {
    const { expr, nullable } = bindOutput(expression, expressions.inMeasures(order[0].column));
    return { column: outer.newColumn(name.name, expr.type), expr, nullable };
  });

  checkDistinct(syntax.definitions.map(({ name }) => name));
  const conditions = new Map(
    syntax.definitions.map(({ name, expression }) => {
      const variable = knownVariable(name, variables);
      return [variable, bindBoolean(expression, expressions.inDefinitionOf(variable, order[0].column), 'DEFINE').expr];
    }),
  );

  const spec: MatchSpec = {
    partition: partition.map(({ expr }) => expr),
    order,
    measures: measures.map(({ column, expr }) => ({ column, expr })),
    steps: written.map(({ name, repeat }) => ({ variable: name.name, repeat, condition: conditions.get(name.name) })),
    skip: skipOf(syntax, variables),
    within: syntax.within && bindLength(syntax.within, 'WITHIN', outer.enter()),
  };
  const outputs: Named<Column>[] = [
    ...partition.map(({ expr, nullable }) => outputOf(expr, nullable)),
    ...measures.map(({ column, nullable }) => outputOf(column, nullable)),
  ];
  const plan = new Match(input.plan, spec, { span: syntax.span });
  return applyColumnList({ plan, outputs, order: [] }, syntax.alias, outer);
}

function lacking(what: string, { span }: Located, hint?: string): never {
  fail('INVALID', `Flink's MATCH_RECOGNIZE does not have ${what}`, span, hint);
}

function checkClauses(syntax: MatchRecognize): void {
  if (syntax.rowsPerMatch === 'ALL') lacking('ALL ROWS PER MATCH', syntax, 'use ONE ROW PER MATCH');
  if (syntax.subsets.length > 0) lacking('SUBSET', syntax.subsets[0]);
  if (syntax.orderBy.length === 0) fail('INVALID', 'MATCH_RECOGNIZE needs an ORDER BY on time', syntax.span);
}

function stepsOf(pattern: RowPattern): WrittenStep[] {
  switch (pattern.kind) {
    case 'PatternVariable':
      return [{ name: pattern.name }];
    case 'PatternSequence':
      return pattern.items.flatMap(stepsOf);
    case 'PatternRepeat': {
      const { pattern: repeated, min, max = Infinity, reluctant } = pattern;
      if (repeated.kind !== 'PatternVariable') lacking('quantifiers on groups', pattern);
      if (min > max || max === 0) fail('INVALID', `nothing repeats from ${min} to ${max} times`, pattern.span);
      if (reluctant && min === 0 && max === 1) lacking('the reluctant quantifier ??', pattern);
      return [{ name: repeated.name, repeat: { min, max, reluctant } }];
    }
    default:
      return lacking('alternatives, PERMUTE or exclusion in a pattern', pattern);
  }
}

function checkSteps(steps: readonly WrittenStep[], pattern: RowPattern): void {
  const again = steps.find(({ name }, i) => steps.findIndex((step) => step.name.name === name.name) < i);
  if (again) lacking('patterns that use a variable twice', again.name, 'define a second one in the same way');
  if (steps.every(({ repeat }) => repeat?.min === 0)) lacking('patterns that can match no rows', pattern);
  const { name, repeat } = steps[steps.length - 1];
  if (repeat && !repeat.reluctant && repeat.min !== repeat.max) {
    lacking('a greedy quantifier at the end of a pattern', name, 'end with a variable for the row that stops the run');
  }
}

function bindColumn(syntax: Expression, rows: Scope): Bound<Column> {
  const { expr, nullable } = rows.bind(syntax);
  if (expr.kind === 'Column') return { expr, nullable };
  fail('INVALID', 'MATCH_RECOGNIZE is partitioned and ordered by columns', syntax.span, 'compute it in a view first');
}

function knownVariable({ name, span }: Identifier, variables: readonly string[]): string {
  if (variables.includes(name)) return name;
  fail('NOT_FOUND', `the pattern has no variable '${name}'`, span, didYouMean(name, variables));
}

function skipOf({ afterMatch }: MatchRecognize, variables: readonly string[]): MatchSpec['skip'] {
  const variable = afterMatch && 'variable' in afterMatch ? knownVariable(afterMatch.variable, variables) : undefined;
  return { kind: afterMatch?.kind ?? 'TO NEXT ROW', variable };
}
