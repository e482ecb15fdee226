// Every plan that the search offers for an order or a distribution must give its rows that way, winner or not.
import { BATCH_COSTS } from '../../src/cost/batch-costs.ts';
import { type Spread, spreadsOf } from '../../src/eval/physical.ts';
import { comparatorOf, keyOf, picker } from '../../src/eval/relation.ts';
import type { Column } from '../../src/rel/expr/expr.ts';
import type { PhysicalNode, Traits } from '../../src/rel/physical/index.ts';
import { BATCH_PROGRAM } from '../../src/rules/batch/program.ts';
import type { Choice } from '../../src/search/choice.ts';
import type { Observer } from '../../src/search/observer.ts';
import { optimize } from '../../src/search/optimize.ts';
import { ScoriaError } from '../../src/support/error.ts';
import { optionsOf } from '../../src/verify/check-rule.ts';
import type { Choices } from '../../src/verify/choices.ts';
import { generateQuery } from '../../src/verify/firings.ts';
import { orRuntimeError, worldOf } from '../../src/verify/outcomes.ts';
import { arbitraryEstimator, perturbCosts } from '../../src/verify/perturb.ts';
import { createDraft } from '../../src/verify/plans.ts';
import { printDatabase, printPlan, printRows } from '../../src/verify/print.ts';
import { checkProperty, type RunOptions, type Verdict } from '../../src/verify/property.ts';
import { type Database, generateDatabase } from '../../src/verify/tables.ts';

interface Case {
  readonly claims: readonly (readonly [plan: PhysicalNode, traits: Traits])[];
  readonly database: Database;
}

function build(choices: Choices): Case | undefined {
  const query = generateQuery(createDraft(choices, {}));
  const salt = choices.part('salt', () => choices.between(0, 63));
  const offers: [Choice, Traits][] = [];
  let claims: Case['claims'] = [];
  const observer: Observer = {
    considered({ choice, required }) {
      if (choice && (required.order.length > 0 || required.distribution.kind !== 'any'))
        offers.push([choice, required]);
    },
    searched(_, finish) {
      claims = offers.map(([choice, traits]) => [finish([choice])[0], traits]);
    },
  };
  const setup = {
    options: optionsOf({}),
    estimator: arbitraryEstimator(salt),
    costModel: perturbCosts(BATCH_COSTS, salt),
  };
  try {
    optimize([query], BATCH_PROGRAM, { ...setup, observer });
  } catch (error) {
    if (!(error instanceof ScoriaError && error.code === 'UNSUPPORTED')) throw error;
  }
  return claims.length > 0 ? { claims, database: generateDatabase(choices, query) } : undefined;
}

function falseClaim(spread: Spread, columns: readonly Column[], { order, distribution }: Traits): string | undefined {
  const compare = comparatorOf(order, columns);
  if (spread.some((rows) => rows.some((row, i) => i > 0 && compare(rows[i - 1], row) > 0))) return 'sorted';
  if (distribution.kind === 'any') return;
  if (distribution.kind === 'broadcast')
    return new Set(spread.map((rows) => rows.map(keyOf).sort().join())).size > 1 ? 'broadcast' : undefined;
  const keysOf = picker('keys' in distribution ? distribution.keys : [], columns);
  const keys = spread.flatMap((rows) => [...new Set(rows.map((row) => keyOf(keysOf(row))))]);
  return new Set(keys).size < keys.length ? 'together by key' : undefined;
}

function judge({ claims, database }: Case): Verdict {
  const spreads = orRuntimeError(() =>
    spreadsOf(
      claims.map(([plan]) => plan),
      worldOf({ database }),
      3,
    ),
  );
  if (spreads instanceof ScoriaError) return 'undecided';
  for (const [i, [plan, traits]] of claims.entries()) {
    const claim = falseClaim(spreads[i], plan.columns, traits);
    const tasks = () => spreads[i].map((rows) => printRows(plan.columns, rows)).join(' | ');
    if (claim) return { fault: `${printPlan(plan)}\nIts rows should be ${claim}, and its tasks have ${tasks()}` };
  }
  return 'holds';
}

export const checkDeliveredTraits = (options: RunOptions) =>
  checkProperty(
    {
      name: 'A delivered trait',
      build,
      judge,
      identify: ({ claims }) => printPlan(claims[claims.length - 1][0]),
      describe: ({ database }) => printDatabase(database),
    },
    options,
  );
