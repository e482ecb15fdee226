// What the optimizer derives about a relation must be true of its rows.
import { byHash, distinctRows, pick, type Relation } from '../../src/eval/relation.ts';
import { ColumnSet } from '../../src/rel/column-set.ts';
import type { Column } from '../../src/rel/expr/expr.ts';
import type { Rel } from '../../src/rel/logical/index.ts';
import {
  dependenciesOf,
  isUniqueOn,
  notNullColumns,
  reduceColumns,
  rowBounds,
} from '../../src/rel/properties/index.ts';
import type { Choices } from '../../src/verify/choices.ts';
import { outcomesOf } from '../../src/verify/outcomes.ts';
import { createDraft } from '../../src/verify/plans.ts';
import { printColumn, printDatabase, printPlan, printRows } from '../../src/verify/print.ts';
import { checkProperty, type RunOptions, type Verdict } from '../../src/verify/property.ts';
import { type Database, generateDatabase } from '../../src/verify/tables.ts';

interface Case {
  readonly plan: Rel;
  readonly database: Database;
}

const named = (columns: readonly Column[]) => `(${columns.map(printColumn).join(', ')})`;

function falseClaim(plan: Rel, relation: Relation): string | undefined {
  const { columns, rows } = relation;
  const { min, max } = rowBounds(plan);
  if (rows.length < min || rows.length > max) return `it has ${min} to ${max} rows`;
  const nullable = columns.find((column, i) => notNullColumns(plan).has(column) && rows.some((row) => row[i] === null));
  if (nullable) return `${printColumn(nullable)} is never NULL`;
  const countOf = (some: readonly Column[]) => distinctRows(pick(relation, some).rows).length;
  const pairs = columns.flatMap((a, i) => columns.slice(i + 1).map((b) => [a, b]));
  for (const some of [[], ...columns.map((column) => [column]), ...pairs, reduceColumns(plan, columns), columns]) {
    const closure = dependenciesOf(plan).closure(ColumnSet.of(some));
    const determined = columns.filter((column) => closure.has(column));
    if (determined.length > some.length && countOf(determined) > countOf(some))
      return `${named(some)} determines ${named(determined)}`;
    if (isUniqueOn(plan, ColumnSet.of(some)) && byHash(relation, some).length < rows.length)
      return `${named(some)} is a key`;
  }
}

function build(choices: Choices): Case {
  const plan = createDraft(choices, {}).plan(
    [],
    choices.part('depth', () => choices.between(1, 3)),
  );
  return { plan, database: generateDatabase(choices, plan) };
}

function judge({ plan, database }: Case): Verdict {
  const { answers } = outcomesOf(plan, { database });
  for (const [rows] of answers) {
    const claim = falseClaim(plan, { columns: plan.columns, rows });
    if (claim)
      return { fault: `It was derived that ${claim}, but ${named(plan.columns)} has ${printRows(plan.columns, rows)}` };
  }
  return answers.length > 0 ? 'holds' : 'undecided';
}

const describe = ({ plan, database }: Case) => `${printPlan(plan)}\n${printDatabase(database)}`;

export const checkDerivedProperties = (options: RunOptions) =>
  checkProperty(
    { name: 'A derived property', build, judge, identify: ({ plan }) => printPlan(plan), describe },
    options,
  );
