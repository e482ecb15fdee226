// Writes a call of every function for every list of argument types that it takes, and checks the plans' types.

import { toSubstrait } from '../../src/export/substrait/plan.ts';
import { Column, type Expr, literal, nullOf } from '../../src/rel/expr/expr.ts';
import { ANY_VALUE, SUM0 } from '../../src/rel/functions/aggregate/aggregates.ts';
import { TOPICS } from '../../src/rel/functions/built-in.ts';
import { isScalarFunction, isWindowFunction, type SqlFunction } from '../../src/rel/functions/function.ts';
import { resolveArguments, resolveCall, resolveCast } from '../../src/rel/functions/resolve.ts';
import { NO_NOTES } from '../../src/rel/logical/node.ts';
import { WHOLE_PARTITION } from '../../src/rel/logical/ordered.ts';
import { type PhysicalNode, ZERO_COST } from '../../src/rel/physical/index.ts';
import { SYMBOL } from '../../src/rel/types/type.ts';
import { FIELDS } from '../../src/rel/values/fields.ts';
import { ScoriaError } from '../../src/support/error.ts';
import { COMMON_SAMPLES, type Sample, sample, VALUE_SAMPLES } from '../../test/rel/functions/samples.ts';
import { env, QUERIES } from '../../test/substrait/queries.ts';
import { RELEASE, standardExtensions } from './standard.ts';
import { faultsOf } from './type-check.ts';

const SAMPLES = [
  ...VALUE_SAMPLES,
  sample('SMALLINT', 0, 1),
  sample('DECIMAL(38, 18)', '0', '1'),
  sample('DECIMAL(38, 38)', '0', '0.1'),
  sample('DECIMAL(20, 0)', '0', '1'),
  sample('TIME(3)', '00:00:00'),
  sample('INTERVAL SECOND', 86_400_000),
  ...[0, 6, 9].map((precision) => sample(`TIMESTAMP(${precision})`, '2024-01-31 10:00:00')),
];

const KEYWORDS = ['BOTH', 'LEADING', 'TRAILING', ...Object.keys(FIELDS)].map(
  (word): Sample => ({ type: SYMBOL, values: [word] }),
);

const FIRST = [...SAMPLES, ...KEYWORDS];
const THIRD = [...COMMON_SAMPLES, sample('BIGINT', 1), sample('CHAR(1)', 'a'), sample('BYTES', Uint8Array.of(1))];

const ARGUMENT_LISTS = [[], [FIRST], [FIRST, SAMPLES], [FIRST, THIRD, THIRD]].flatMap((choices) =>
  choices.reduce<Sample[][]>((lists, items) => lists.flatMap((list) => items.map((item) => [...list, item])), [[]]),
);

const constantOf = ({ type, values }: Sample): Expr => literal(values[1] ?? values[0], type);

const place = (operator: object, inputs: PhysicalNode[], columns: readonly Column[]): PhysicalNode =>
  ({ ...operator, inputs, columns, rowCount: 1, cost: ZERO_COST, notes: NO_NOTES }) as unknown as PhysicalNode;

/** Gives the operators that make a call, given its arguments and the rows that hold them. */
type Caller = (args: readonly Expr[], input: PhysicalNode) => PhysicalNode[];

function computing(expr: Expr, input: PhysicalNode): PhysicalNode[] {
  const column = new Column(9, 'result', expr.type);
  return [place({ kind: 'Calc', conjuncts: [], items: [{ column, expr }] }, [input], [column])];
}

const callerOf =
  (fn: SqlFunction): Caller =>
  (given, input) => {
    const nullable = given.map(() => true);
    if (isScalarFunction(fn)) return computing(resolveCall(fn, given, nullable).expr, input);
    const { type, args } = resolveArguments(fn, given, nullable);
    const column = new Column(9, 'result', type);
    const calls = [{ column, fn, args, distinct: false, frame: WHOLE_PARTITION }];
    const over = place({ kind: 'OverAggregate', partition: [], order: [], calls }, [input], [column]);
    if (isWindowFunction(fn) || args.some(({ kind }) => kind !== 'Column')) return [over];
    return [over, place({ kind: 'HashAggregate', phase: 'complete', keys: [], calls }, [input], [column])];
  };

/** Each call comes with NULL in no column, in the first, and in all, and with constants after its first argument. */
function* operatorsFor(caller: Caller, samples: readonly Sample[]): Iterable<PhysicalNode> {
  const values = samples.filter(({ type }) => type.kind !== 'SYMBOL');
  const columns = values.map(({ type }, i) => new Column(i, `c${i}`, type));
  for (const [nulls, variables] of [
    [0, 3],
    [1, 3],
    [3, 3],
    [1, 1],
    [0, 0],
  ]) {
    const row = values.map((each, i) => (i < nulls ? nullOf(each.type) : constantOf(each)));
    const unread = columns.slice(0, variables);
    const args = samples.map((each) => (each.type.kind !== 'SYMBOL' && unread.shift()) || constantOf(each));
    yield* unlessRefused(() => caller(args, place({ kind: 'Values', rows: [row] }, [], columns))) ?? [];
  }
}

function unlessRefused<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof ScoriaError) return undefined;
    throw error;
  }
}

function* allOperators(): Iterable<PhysicalNode> {
  for (const fn of [...Object.values(TOPICS).flat(), SUM0, ANY_VALUE]) {
    for (const samples of ARGUMENT_LISTS) {
      const operands = samples.map(({ type, values }) => ({ type, nullable: true, value: values[1] ?? values[0] }));
      const isWritable = samples.length >= (FEWEST_ARGUMENTS[fn.name] ?? 0) && fn.resolve(operands);
      if (isWritable) yield* operatorsFor(callerOf(fn), samples);
    }
  }
  for (const from of SAMPLES)
    for (const { type } of SAMPLES)
      yield* operatorsFor(
        ([expr], input) => computing(resolveCast({ expr, nullable: true }, type, false).expr, input),
        [from],
      );
}

/** The grammar sees to these. */
const FEWEST_ARGUMENTS: Readonly<Record<string, number>> = { AND: 2, OR: 2, CASE: 3, IN: 2 };

const MAX_SHOWN = 40;

/** Checks those calls, and the plans of some queries for what only the optimizer writes. */
export function checkSignatures(): void {
  const extensions = standardExtensions();
  const [used, faults] = [new Set<string>(), new Set<string>()];
  let plans = 0;
  const check = (write: (portable: boolean) => object): void => {
    for (const plan of [true, false].flatMap((portable) => unlessRefused(() => write(portable)) ?? [])) {
      plans++;
      for (const fault of faultsOf(plan, extensions, used)) faults.add(fault);
    }
  };
  for (const node of allOperators()) check((portable) => toSubstrait([node], ['', ''], { portable }));
  for (const sql of QUERIES) check((portable) => env.planSql(sql).toSubstrait({ portable }));
  const byFunction = new Map([...faults].map((fault) => [fault.split('(')[0], fault]));
  for (const fault of [...byFunction.values()].slice(0, MAX_SHOWN)) console.log(`  ${fault}`);
  console.log(`Substrait ${RELEASE}: ${used.size} signatures in ${plans} plans, ${faults.size} faults`);
  if (faults.size > 0) process.exitCode = 1;
}
