// Functions of the statement rather than of its rows. Each becomes a literal.
import { literal } from '../../../rel/expr/expr.ts';
import { formatType } from '../../../rel/types/format.ts';
import { STRING } from '../../../rel/types/type.ts';
import { fail } from '../../../support/error.ts';
import type { Call } from '../../syntax/index.ts';
import type { Bound } from '../bound.ts';
import type { Scope } from '../scope.ts';

type Reflection = (args: readonly Bound[], call: Call, scope: Scope) => Bound;

const currentDatabase: Reflection = (args, { span }, { binder }) => {
  if (args.length > 0) fail('TYPE_MISMATCH', 'CURRENT_DATABASE takes no argument', span);
  return { expr: literal(binder.context.catalog.current[1], STRING), nullable: false };
};

const typeOf: Reflection = ([value, isFull, ...rest], { span }) => {
  const flag = isFull?.expr;
  if (!value || rest.length > 0 || (flag && (flag.kind !== 'Literal' || flag.type.kind !== 'BOOLEAN')))
    fail('TYPE_MISMATCH', 'TYPEOF takes a value, and then perhaps TRUE or FALSE', span);
  const summary = formatType({ type: value.expr.type, nullable: value.nullable });
  return { expr: literal(flag?.kind === 'Literal' && flag.value ? inFull(summary) : summary, STRING), nullable: true };
};

/** As Flink writes a type to read it back: without the short names. Those of fields are left alone. */
const inFull = (summary: string): string =>
  summary.replace(/`[^`]*`|STRING|BYTES|TIMESTAMP_LTZ(\(\d\))| \*\w+\*/g, (part, precision) => {
    if (precision) return `TIMESTAMP${precision} WITH LOCAL TIME ZONE`;
    if (part === 'STRING' || part === 'BYTES') return `${part === 'STRING' ? 'VARCHAR' : 'VARBINARY'}(2147483647)`;
    return part.startsWith('`') ? part : '';
  });

export const REFLECTIONS: ReadonlyMap<string, Reflection> = new Map([
  ['CURRENT_DATABASE', currentDatabase],
  ['TYPEOF', typeOf],
]);
