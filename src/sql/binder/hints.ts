import type { Options } from '../../options/option.ts';
import { OPTIONS_HINTS } from '../../options/session.ts';
import { duration } from '../../options/types.ts';
import type { Hint, Side } from '../../rel/logical/index.ts';
import { fail } from '../../support/error.ts';
import { flatMap, groupBy } from '../../support/lists.ts';
import { hideInOptions } from '../../support/secrets.ts';
import type { Span } from '../../support/source.ts';
import { didYouMean } from '../../support/suggest.ts';
import type { Hint as HintSyntax, Property } from '../syntax/index.ts';
import type { FromTable } from './namespace.ts';

const JOIN_STRATEGIES = ['BROADCAST', 'SHUFFLE_HASH', 'SHUFFLE_MERGE', 'NEST_LOOP', 'MULTI_JOIN'];
const QUERY_HINTS = [...JOIN_STRATEGIES, 'LOOKUP', 'STATE_TTL'];

/** What one hint says about one table. */
interface Request {
  readonly hint: Hint;
  readonly table: readonly string[];
  readonly span: Span;
  /** Its place among the requests. Of two that conflict, the first wins. */
  readonly rank: number;
}

const nameOf = ({ name }: HintSyntax): string => name.name.toUpperCase();

const pairsOf = (options: readonly Property[]): Hint['options'] => options.map(({ key, value }) => [key, value]);

/** The hints after one SELECT. Each goes to the join or aggregate that reads the table it names. */
export class QueryHints {
  private readonly requests: readonly Request[];
  private readonly byTable: ReadonlyMap<string, readonly Request[]>;
  private readonly used = new Set<Request>();
  private readonly offered: FromTable[] = [];
  private hasJoin = false;
  private hasAggregate = false;

  constructor(hints: readonly HintSyntax[]) {
    this.requests = hints.flatMap(requestsOf).map((request, rank) => ({ ...request, rank }));
    this.byTable = groupBy(this.requests, ({ table }) => table[table.length - 1]);
  }

  /** An input that is itself a join has no table. */
  forJoin(left: FromTable | undefined, right: FromTable | undefined): readonly Hint[] | undefined {
    if (this.requests.length === 0) return undefined;
    this.hasJoin = true;
    const onSide = (table: FromTable | undefined, side: Side): (Request & { side: Side })[] =>
      this.take(table, QUERY_HINTS).map((request) => ({ ...request, side }));
    const found = [...onSide(left, 'left'), ...onSide(right, 'right')].sort((a, b) => a.rank - b.rank);
    return found.length > 0 ? found.map(({ hint, side }) => ({ ...hint, side })) : undefined;
  }

  forAggregate(input: FromTable | undefined): readonly Hint[] | undefined {
    this.hasAggregate = true;
    const found = this.take(input, ['STATE_TTL']);
    return found.length > 0 ? found.map(({ hint }) => hint) : undefined;
  }

  /** As in Flink, a hint is ignored by a query that has no operator it could apply to. */
  checkAllUsed(): void {
    for (const request of this.requests) {
      const { hint, table, span } = request;
      if (this.used.has(request) || !(this.hasJoin || (this.hasAggregate && hint.name === 'STATE_TTL'))) continue;
      const names = this.offered.flatMap(({ name }) => (name ? [name.name] : []));
      const advice = didYouMean(table.join('.'), names) ?? 'a table with an alias goes by that alias';
      fail(
        'NOT_FOUND',
        `the ${hint.name} hint names '${table.join('.')}', which is no input of this query`,
        span,
        advice,
      );
    }
  }

  private take(table: FromTable | undefined, kinds: readonly string[]): Request[] {
    if (!table?.name || this.requests.length === 0) return [];
    this.offered.push(table);
    const namesakes = this.byTable.get(table.name.name) ?? [];
    const found = namesakes.filter((request) => kinds.includes(request.hint.name) && table.answersTo(request.table));
    for (const request of found) this.used.add(request);
    return found;
  }
}

function requestsOf(syntax: HintSyntax): Omit<Request, 'rank'>[] {
  const { args, options, span } = syntax;
  const name = nameOf(syntax);
  const request = (table: string, pairs: Hint['options'], at: Span): Omit<Request, 'rank'> => ({
    hint: { name, options: pairs },
    table: table.split('.'),
    span: at,
  });
  if (JOIN_STRATEGIES.includes(name)) {
    if (args.length === 0) fail('INVALID', `the ${name} hint must name a table`, span, `write ${name}(t)`);
    return args.map((table) => request(table.name, [[table.name, '']], table.span));
  }
  if (name === 'STATE_TTL') {
    if (options.length === 0)
      fail('INVALID', 'the STATE_TTL hint needs tables and durations', span, "write STATE_TTL('t' = '1 d')");
    return options.map((option) => request(option.key, pairsOf([checkDuration(option)]), option.span));
  }
  if (name === 'LOOKUP') {
    const table = options.find(({ key }) => key === 'table');
    if (!table) fail('INVALID', 'the LOOKUP hint must name a table', span, "write LOOKUP('table' = 't')");
    return [request(table.value, pairsOf(options), table.span)];
  }
  return name === 'OPTIONS' ? [] : unknownHint(syntax);
}

function checkDuration(option: Property): Property {
  if (duration.parse(option.value.trim()) !== undefined) return option;
  fail('INVALID_OPTION', `the STATE_TTL hint takes ${duration.expected}, not '${option.value}'`, option.span);
}

function unknownHint({ name: { name, span } }: HintSyntax): never {
  fail('NOT_FOUND', `there is no hint '${name}'`, span, didYouMean(name, [...QUERY_HINTS, 'OPTIONS']));
}

/** An OPTIONS hint as a plan shows it. The values that count are in the table's options. */
export const shownHints = (hint: Hint | undefined): Hint[] | undefined =>
  hint && [{ ...hint, options: hideInOptions(hint.options) }];

/** The hints after the name of a table, as one OPTIONS hint. Like Flink, it ignores a known hint in the wrong place. */
export function optionsHint(hints: readonly HintSyntax[], settings: Options): Hint | undefined {
  const options = flatMap(hints, (hint) => {
    if (nameOf(hint) !== 'OPTIONS') return QUERY_HINTS.includes(nameOf(hint)) ? [] : unknownHint(hint);
    if (!settings.get(OPTIONS_HINTS)) fail('INVALID', `'${OPTIONS_HINTS.key}' forbids the OPTIONS hint`, hint.span);
    if (hint.options.length === 0)
      fail('INVALID', 'the OPTIONS hint needs options', hint.span, "write OPTIONS('key' = 'value')");
    return pairsOf(hint.options);
  });
  return options.length > 0 ? { name: 'OPTIONS', options } : undefined;
}
