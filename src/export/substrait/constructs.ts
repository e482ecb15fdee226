// What a refusal calls things: by the words of the query, and not by those of the plan.
import type { Call, Expr } from '../../rel/expr/expr.ts';
import { isCallOf } from '../../rel/expr/expr.ts';
import { isJsonAggregate } from '../../rel/functions/aggregate/json-aggregates.ts';
import { UNNEST, UNNEST_WITH_ORDINALITY } from '../../rel/functions/scalar/generators.ts';
import type { AggregateCall, WindowCall } from '../../rel/logical/index.ts';
import type { PhysicalNode } from '../../rel/physical/index.ts';
import { typeName } from '../../rel/types/format.ts';
import { textOf } from '../../support/source.ts';

const typesOf = (args: readonly Expr[]): string[] =>
  args.flatMap(({ type }) => (type.kind === 'SYMBOL' ? [] : typeName(type)));

export function describeCall({ fn, args, span }: Call): string {
  const types = typesOf(args);
  if (fn.name === 'ITEM') return `the subscript in ${types[0]}[${types[1]}]`;
  if (fn.syntax === 'infix') return types.join(` ${fn.name} `);
  // Shorthands, such as YEAR, have become EXTRACT.
  const written = fn.name === 'EXTRACT' && span ? /^\w+/.exec(textOf(span))?.[0].toUpperCase() : undefined;
  return `this call of ${written ?? fn.name}(${types.join(', ')})`;
}

export function describeGroupCall({ fn, args }: AggregateCall | WindowCall): string {
  if ('directions' in fn) return 'ARRAY_AGG with ORDER BY';
  const name = isJsonAggregate(fn) ? `JSON_${fn.json.container}AGG` : fn.name;
  const [plain, clause] = name.split(/_(?=IGNORE_NULLS$)/);
  return `${plain}(${typesOf(args).join(', ')})${clause ? ' IGNORE NULLS' : ''}`;
}

export function describeOperator(node: PhysicalNode): string {
  switch (node.kind) {
    case 'Correlate': {
      const { generator } = node;
      if (isCallOf(generator, UNNEST) || isCallOf(generator, UNNEST_WITH_ORDINALITY)) return 'UNNEST';
      return generator.kind === 'Call' ? `the table function ${generator.fn.name}` : 'a table function';
    }
    case 'WindowTableFunction':
    case 'WindowAggregate':
      return `a ${node.windowing.window.kind} window`;
    case 'Match':
      return 'MATCH_RECOGNIZE';
    case 'LookupJoin':
      return 'a join FOR SYSTEM_TIME AS OF';
    default:
      return `the operator ${node.kind}`;
  }
}
