// The functions that read JSON. The clauses of their syntax come as further arguments: see `jsonArguments`.
import { fail, unsupported } from '../../../support/error.ts';
import { coerce, symbol } from '../../expr/build.ts';
import { type Expr, nullOf } from '../../expr/expr.ts';
import { isCharacter } from '../../types/families.ts';
import { BOOLEAN, type SqlType, STRING } from '../../types/type.ts';
import { formatJson, isJsonScalar, type Json, parseJson, parseJsonPath } from '../../values/json.ts';
import { parseValue } from '../../values/text.ts';
import type { Value } from '../../values/value.ts';
import { always, define, formWith, mayBeInvalid, type ResultRule, scalar, type Traits } from '../define.ts';
import type { ScalarFunction, SqlFunction } from '../function.ts';
import { any, keyword, named, optional, orNull, reading, text } from '../params.ts';
import { lengthOfValue, SLOW } from '../work.ts';
import { constructorArguments } from './json-builders.ts';

const ACTIONS = ['NULL', 'ERROR', 'TRUE', 'FALSE', 'UNKNOWN', 'EMPTY ARRAY', 'EMPTY OBJECT', 'DEFAULT'] as const;
const WRAPPERS = ['WITHOUT', 'CONDITIONAL', 'UNCONDITIONAL'] as const;

type Action = (typeof ACTIONS)[number];

export interface JsonClauses {
  readonly returning?: SqlType;
  readonly wrapper?: (typeof WRAPPERS)[number];
  readonly onNull?: 'NULL' | 'ABSENT';
  readonly onEmpty?: { readonly action: Action; readonly value?: Expr };
  readonly onError?: { readonly action: Action; readonly value?: Expr };
}

/** The arguments of a call, with its JSON clauses among them. Those of other functions come back as they are. */
export function jsonArguments(
  fn: SqlFunction,
  args: readonly Expr[],
  isJson: (arg: Expr) => boolean,
  clauses: JsonClauses = {},
): readonly Expr[] {
  const { returning, wrapper, onNull, onEmpty, onError } = clauses;
  if (!(returning || wrapper || onEmpty || onError)) return constructorArguments(fn, args, isJson, onNull);
  if (fn === JSON_EXISTS) return [...args, symbol(onError?.action ?? 'FALSE')];
  const type = returning ?? STRING;
  const common = [...args, nullOf(type), symbol(onEmpty?.action ?? 'NULL'), symbol(onError?.action ?? 'NULL')];
  if (fn === JSON_QUERY) return [...common, symbol(wrapper ?? 'WITHOUT')];
  return [...common, ...[onEmpty, onError].map((behaviour) => coerce(behaviour?.value ?? nullOf(type), type))];
}

/** What a path leads to, or why it leads nowhere. */
type Outcome = { readonly json: Json } | 'empty' | 'error';

/** Follows a path in a text to something for which `isWanted` holds. */
type Search = (text: string, isWanted: (json: Json) => boolean) => Outcome;

const path = reading(named('path', text), (source): Search => {
  const parsed = parseJsonPath(source) ?? unsupported(`the JSON path '${source}'`);
  return (string, isWanted) => {
    const root = parseJson(string);
    const json = root === undefined ? undefined : parsed.find(root);
    if (json !== undefined && json !== null && isWanted(json)) return { json };
    return parsed.isLax ? 'empty' : 'error';
  };
});

const action = optional(keyword('action', ACTIONS));
const typeWitness = optional(orNull(any));

const ACTION_VALUES: Partial<Record<Action, Value>> = {
  TRUE: true,
  FALSE: false,
  'EMPTY ARRAY': '[]',
  'EMPTY OBJECT': '{}',
};

function act(taken: Action, outcome: 'empty' | 'error', fallback: Value = null): Value {
  if (taken !== 'ERROR') return taken === 'DEFAULT' ? fallback : (ACTION_VALUES[taken] ?? null);
  fail(
    'RUNTIME',
    outcome === 'empty' ? 'the JSON path leads to nothing' : 'the text is not JSON, or the path does not fit it',
  );
}

const SEARCHING: Traits = {
  work: ([string, source]) => 48 * lengthOfValue(string) + lengthOfValue(source) ** 2,
  nulls: always,
  canFail: (call) =>
    mayBeInvalid(call, 1, (source) => parseJsonPath(source) !== undefined) ||
    call.args.some((arg) => arg.kind === 'Literal' && arg.type.kind === 'SYMBOL' && arg.value === 'ERROR'),
};

const returned =
  (isAllowed: (type: SqlType) => boolean): ResultRule =>
  ([, , { type } = { type: STRING }]) =>
    isAllowed(type) ? type : undefined;

const JSON_EXISTS = scalar(
  'JSON_EXISTS',
  [text, path, action],
  BOOLEAN,
  (string, search, onError = 'FALSE') => {
    const outcome = search(string, always);
    return outcome === 'error' ? act(onError, outcome) : outcome !== 'empty';
  },
  { ...SEARCHING, signature: 'JSON_EXISTS(string, path [{TRUE | FALSE | UNKNOWN | ERROR} ON ERROR])' },
);

const scalarText = (json: Json): string => (typeof json === 'string' ? json : formatJson(json));

const JSON_VALUE = define(
  'JSON_VALUE',
  formWith(
    [text, path, typeWitness, action, action, typeWitness, typeWitness],
    returned((type) => isCharacter(type) || ['BOOLEAN', 'INT', 'DOUBLE'].includes(type.kind)),
    ({ type }) =>
      (string, search, _, onEmpty = 'NULL', onError = 'NULL', ifEmpty, ifError) => {
        const outcome = search(string, isJsonScalar);
        if (outcome === 'empty') return act(onEmpty, outcome, ifEmpty);
        const value = outcome === 'error' ? undefined : parseValue(scalarText(outcome.json), type);
        return value ?? act(onError, 'error', ifError);
      },
  ),
  {
    ...SEARCHING,
    signature: 'JSON_VALUE(string, path [RETURNING type] [{NULL | ERROR | DEFAULT value} ON {EMPTY | ERROR}]...)',
  },
);

const JSON_QUERY = define(
  'JSON_QUERY',
  formWith(
    [text, path, typeWitness, action, action, optional(keyword('wrapper', WRAPPERS))],
    returned((type) => isCharacter(type.kind === 'ARRAY' ? type.element.type : type)),
    ({ type }) =>
      (string, search, _, onEmpty = 'NULL', onError = 'NULL', wrapper = 'WITHOUT') => {
        const wrap = (json: Json): Json =>
          wrapper === 'WITHOUT' || (wrapper === 'CONDITIONAL' && Array.isArray(json)) ? json : [json];
        const outcome = search(string, (json) =>
          type.kind === 'ARRAY' ? Array.isArray(wrap(json)) : !isJsonScalar(wrap(json)),
        );
        const found =
          typeof outcome === 'string'
            ? act(outcome === 'empty' ? onEmpty : onError, outcome)
            : formatJson(wrap(outcome.json));
        if (type.kind !== 'ARRAY' || found === null) return found;
        const items = parseJson(String(found));
        return Array.isArray(items) ? items.map((item) => (item === null ? null : scalarText(item))) : null;
      },
  ),
  {
    ...SEARCHING,
    signature:
      'JSON_QUERY(string, path [RETURNING type] [WITH [CONDITIONAL] ARRAY WRAPPER] [{NULL | ERROR | EMPTY ARRAY | EMPTY OBJECT} ON {EMPTY | ERROR}]...)',
  },
);

const isJson = (kind: string, test: (json: Json) => boolean): ScalarFunction =>
  scalar(
    `IS JSON ${kind}`,
    [orNull(text)],
    BOOLEAN,
    (string) => {
      const json = string === null ? undefined : parseJson(string);
      return json !== undefined && test(json);
    },
    { ...SLOW, syntax: 'postfix', nulls: 'never' },
  );

function unquote(string: string): string {
  const json = parseJson(string);
  return typeof json === 'string' ? json : string;
}

export const JSON_FUNCTIONS: readonly ScalarFunction[] = [
  isJson('VALUE', always),
  isJson('OBJECT', (json) => json instanceof Map),
  isJson('ARRAY', Array.isArray),
  isJson('SCALAR', isJsonScalar),
  JSON_EXISTS,
  JSON_VALUE,
  JSON_QUERY,
  scalar('JSON_UNQUOTE', [text], STRING, unquote, SLOW),
];
