// Every check of the optimizer's soundness. The tests run each on a fixed seed, and long.ts on fresh ones.

import { JOIN_ENUMERATOR } from '../../src/options/planner.ts';
import { type Rel, result } from '../../src/rel/logical/index.ts';
import { BATCH_PROGRAM } from '../../src/rules/batch/program.ts';
import { joinOnFailingEquality } from '../../src/rules/joins/index.ts';
import { STREAMING_PROGRAM } from '../../src/rules/streaming/program.ts';
import { adaptiveOrder } from '../../src/search/join-order/enumerators.ts';
import { reorderJoins } from '../../src/search/join-order/reorder.ts';
import { anyNode, on, type Pattern } from '../../src/search/pattern.ts';
import type { Rule, RuleContext } from '../../src/search/rule.ts';
import { rulesOf } from '../../src/verify/check-program.ts';
import { checkProgram, checkRule, type Report } from '../../src/verify/index.ts';
import { crossJoins } from './cross-joins.ts';
import { checkDerivedProperties } from './derived.ts';
import { checkAgainstDuckDb } from './sql/oracle.ts';
import { generateSql } from './sql/queries.ts';
import { bind } from './sql/schema.ts';
import { staleEstimator } from './statistics.ts';
import { checkStreaming } from './streaming/check.ts';
import { timeWindows } from './time-windows.ts';
import { checkDeliveredTraits } from './traits.ts';

interface Check {
  readonly name: string;
  /** How many cases the tests try. */
  readonly runs: number;
  run(options: { seed: number; runs: number }): Report | Promise<Report>;
}

const BATCH_RULES = rulesOf(BATCH_PROGRAM);
const STREAMING_RULES = rulesOf(STREAMING_PROGRAM).filter((rule) => !BATCH_RULES.includes(rule));

const WITH_WINDOWS = { generators: { WindowTableFunction: timeWindows } };

const WITH_CROSS_JOINS = { generators: { CrossJoins: crossJoins } };

function checkBatchRule(rule: (typeof BATCH_RULES)[number], options: object): Report {
  if (rule !== joinOnFailingEquality)
    return checkRule(rule, { ...options, ...(rule.name.includes('TimeWindows') && WITH_WINDOWS) });
  // A pattern that asks for a join gets the usual kind, which is seldom a cross join.
  const apply = (node: Rel, context: RuleContext) => (node.kind === 'Join' ? rule.apply(node, context) : undefined);
  return checkRule({ ...rule, pattern: anyNode, apply }, { ...options, ...WITH_CROSS_JOINS });
}

export const RULE_CHECKS: Check[] = [
  ...BATCH_RULES.map(
    (rule): Check => ({
      name: rule.name,
      runs: 70,
      run: (options) => checkBatchRule(rule, options),
    }),
  ),
  ...STREAMING_RULES.map(({ name }): Check => ({ name, runs: 80, run: (options) => checkStreaming(name, options) })),
];

const JOIN_TREES: Record<string, Pattern> = {
  deep: on('Join', on('Join', on('Join'))),
  bushy: on('Join', on('Join'), on('Join', anyNode, on('Join'))),
};

/** Join ordering, dressed as a rule so that its pattern asks for many joins. */
const JOIN_ORDER_CHECKS = (JOIN_ENUMERATOR.type.choices ?? []).flatMap((enumerator) =>
  Object.entries(JOIN_TREES).map(([shape, pattern]): Check => {
    const name = `join-order-${enumerator}-${shape}`;
    const apply = (node: Rel, context: RuleContext) =>
      reorderJoins([result(node)], adaptiveOrder, context).roots[0].input;
    const reorder: Rule = { kind: 'rule', name, pattern, apply };
    return {
      name,
      runs: 100,
      run: (options) => checkRule(reorder, { ...options, options: { [JOIN_ENUMERATOR.key]: enumerator } }),
    };
  }),
);

export const PIPELINE_CHECKS: Check[] = [
  ...JOIN_ORDER_CHECKS,
  { name: 'derived-properties', runs: 1000, run: checkDerivedProperties },
  { name: 'delivered-traits', runs: 100, run: checkDeliveredTraits },
  { name: 'random-plans', runs: 500, run: (options) => checkProgram(BATCH_PROGRAM, options) },
  {
    name: 'random-statistics',
    runs: 200,
    run: (options) => checkProgram(BATCH_PROGRAM, { ...options, estimator: staleEstimator }),
  },
  {
    name: 'random-sql',
    runs: 400,
    run: (options) =>
      checkProgram(BATCH_PROGRAM, {
        ...options,
        estimator: staleEstimator,
        query: (choices) => bind(generateSql(choices)),
      }),
  },
  { name: 'random-windows', runs: 200, run: (options) => checkProgram(BATCH_PROGRAM, { ...options, ...WITH_WINDOWS }) },
  { name: 'cross-joins', runs: 60, run: (options) => checkProgram(BATCH_PROGRAM, { ...options, ...WITH_CROSS_JOINS }) },
  { name: 'streaming-sql', runs: 400, run: (options) => checkStreaming(undefined, options) },
  { name: 'duckdb', runs: 300, run: checkAgainstDuckDb },
];
