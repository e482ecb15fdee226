import type { SqlType } from '../rel/types/type.ts';
import type { Bound } from '../sql/binder/bound.ts';
import type { Context } from './context.ts';
import type { Node } from './node.ts';
import { readType } from './types.ts';

/** A call's name, keywords and values, and what its options come to. */
export interface Invocation {
  readonly name: string;
  readonly keywords: readonly string[];
  readonly args: readonly Bound[];
  readonly options: ReadonlyMap<string, string>;
  readonly declared?: SqlType;
}

/** The values of each option that Flink's functions honour. */
const HONOURED = new Map(
  Object.entries({
    overflow: ['SILENT'],
    division_type: ['TRUNCATE'],
    case_sensitivity: ['CASE_SENSITIVE'],
    char_set: ['UTF8'],
    negative_start: ['WRAP_FROM_END'],
    null_handling: ['ACCEPT_NULLS', 'IGNORE_NULLS'],
    distribution: ['SAMPLE', 'POPULATION'],
  }),
);

function honoured(option: string, name: string, args: readonly Bound[]): readonly string[] {
  const isFloating = args.some(({ expr }) => expr.type.kind === 'DOUBLE' || expr.type.kind === 'FLOAT');
  if (option === 'rounding') return [name === 'round' ? 'TIE_AWAY_FROM_ZERO' : 'TIE_TO_EVEN'];
  if (option === 'on_division_by_zero' || option === 'on_domain_error') return isFloating ? ['IEEE', 'NAN'] : ['ERROR'];
  return HONOURED.get(option) ?? [];
}

export function readInvocation(node: Node, context: Context, readValue: (node: Node) => Bound): Invocation {
  const name = context.nameOf(node);
  if (node.get('args').list().length > 0) node.get('args').unsupported("the old field 'args'");
  const keywords: string[] = [];
  const args: Bound[] = [];
  for (const argument of node.get('arguments').list()) {
    const [kind, value] = argument.oneOf();
    if (kind === 'enum') keywords.push(value.text().toUpperCase());
    else args.push(kind === 'value' ? readValue(value) : value.unsupported(`the argument ${kind}`));
  }
  const options = node
    .get('options')
    .list()
    .map((each): [string, string] => {
      const option = each.need('name').text().toLowerCase();
      const preferred = each
        .get('preference')
        .list()
        .map((value) => value.text().toUpperCase());
      const chosen = preferred.find((value) => honoured(option, name, args).includes(value));
      return [option, chosen ?? each.unsupported(`${name} with ${option} ${preferred.join(' or ')}`)];
    });
  const output = node.get('outputType');
  return {
    name,
    keywords,
    args,
    options: new Map(options),
    declared: output.exists ? readType(output).type : undefined,
  };
}
