import { sinkKeyOf } from '../changelog/demands.ts';
import { isInsertOnly, modeOf } from '../changelog/modes.ts';
import { upsertKeysOf, upsertKeysWithinTask } from '../changelog/upsert-keys.ts';
import { UPSERT_MATERIALIZE } from '../options/streaming.ts';
import { ColumnSet } from '../rel/column-set.ts';
import type { Column } from '../rel/expr/expr.ts';
import type { PhysicalNode, PhysicalNodeOf } from '../rel/physical/index.ts';
import type { TableField } from '../rel/table.ts';
import { writtenFields } from '../rel/table.ts';
import type { Span } from '../support/source.ts';
import { eachNode } from './analyzer.ts';
import { definitionOf, sourceIn } from './facts/lineage.ts';
import { groupingOf, listOf, nameOf, nounFor, quotedList } from './facts/operators.ts';
import { allRowsOf, sizeSentence } from './facts/sizes.ts';
import { columnsIn } from './facts/updates.ts';

/** Why some columns are no upsert key. */
interface Loss {
  readonly reason: string;
  readonly span?: Span;
  readonly fix: string;
}

const isKeyedBy = (keys: readonly ColumnSet[], columns: readonly Column[]): boolean =>
  keys.some((key) => key.isSubsetOf(ColumnSet.of(columns)));

const REGROUP = "end the query with a GROUP BY of the sink's key";

/** Follows the sink's key down, to the operator below which it was a key, or that keyed the rows otherwise. */
function lossOf(node: PhysicalNode, wanted: readonly Column[]): Loss {
  const { span } = node.notes;
  if (node.kind === 'TableSourceScan' || node.kind === 'ChangelogNormalize') return lossInTable(node);
  const [own] = upsertKeysOf(node);
  if (own && groupingOf(node) && !('fetch' in node)) {
    const key = columnsIn(node, own).map((column) =>
      node.kind === 'StreamRank' && column.id === node.rankColumn?.id ? { name: 'the row number' } : column,
    );
    const reason = key.length > 0 ? `keys its rows by ${listOf(key)}` : 'has one row';
    return {
      reason: `the ${nounFor(node)} ${reason}`,
      span,
      fix: `${REGROUP}, or write those columns to the sink as its key`,
    };
  }
  const computed = wanted
    .map((column) => definitionOf({ node, column }))
    .find((expr, i) => expr.kind === 'Call' && !sourceIn({ node, column: wanted[i] }, 0));
  if (computed?.kind === 'Call') {
    const reason = `the key is computed by ${computed.fn.name}, which may give two rows the same value`;
    return { reason, span: computed.span ?? span, fix: 'write the key column unchanged, or group by the expression' };
  }
  const below = node.inputs.map((input, i) => ({
    input,
    columns: wanted.flatMap((column) => sourceIn({ node, column }, i)?.column ?? []),
  }));
  const [next] = below.toSorted((a, b) => b.columns.length - a.columns.length);
  const keyed = below.filter(({ input, columns }) => isKeyedBy(upsertKeysWithinTask(input), columns));
  if (next && keyed.length === 0 && node.kind !== 'Union') return lossOf(next.input, next.columns);
  return lossAt(
    node,
    keyed.some(({ input, columns }) => !isKeyedBy(upsertKeysOf(input), columns)),
  );
}

function lossInTable(node: PhysicalNode): Loss {
  if (node.kind !== 'TableSourceScan') return lossInTable(node.inputs[0]);
  const { table, notes } = node;
  const key = table.primaryKey.map((field) => table.fields[field]);
  return key.length > 0
    ? {
        reason: `${nameOf(table)} is keyed by ${listOf(key)}`,
        span: notes.span,
        fix: `write ${listOf(key)} to the sink as its key, or ${REGROUP}`,
      }
    : {
        reason: `${nameOf(table)} has no key`,
        span: notes.span,
        fix: `declare a PRIMARY KEY on ${nameOf(table)}, or ${REGROUP}`,
      };
}

function lossAt(node: PhysicalNode, shuffled: boolean): Loss {
  const { span } = node.notes;
  if (node.kind === 'LookupJoin')
    return {
      reason: 'the lookup join may find several rows',
      span,
      fix: `look ${nameOf(node.scan.table)} up by its whole primary key`,
    };

  const by = node.kind === 'StreamJoin' ? listOf(node.keys.map(({ left }) => left)) : 'other columns';
  const reason = shuffled
    ? `shuffles rows by ${by}, so that the changes to one key take different routes`
    : 'may give several rows for one key';
  const lookUp = "join on the sink's key, or look the other table up with FOR SYSTEM_TIME AS OF a processing time";
  return {
    reason: `the ${nounFor(node)} ${reason}`,
    span,
    fix: shuffled && node.kind === 'StreamJoin' ? lookUp : REGROUP,
  };
}

const fieldsOfKey = ({ target }: PhysicalNodeOf<'Sink'>, key: ColumnSet, columns: readonly Column[]): TableField[] =>
  writtenFields(target.table).filter((_, i) => key.has(columns[i]));

export const upsertKeyMismatch = eachNode('upsert-key-mismatch', (node, context) => {
  if (node.kind !== 'Sink') return undefined;
  const [key, [input], { table }] = [sinkKeyOf(node), node.inputs, node.target];
  const takesOldRows = table.sink?.changelogMode(modeOf(input)).includes('UB');
  if (key.isEmpty || isInsertOnly(modeOf(input)) || takesOldRows || isKeyedBy(upsertKeysOf(node), columnsIn(node, key)))
    return undefined;
  const own = upsertKeysOf(node).map((each) => fieldsOfKey(node, each, node.columns))[0];
  const loss = lossOf(input, columnsIn(node, key));

  const effect = node.upsertMaterialize
    ? `The sink needs an upsert materializer, which keeps every row.${sizeSentence([allRowsOf(input, context)], context)}`
    : `With '${UPSERT_MATERIALIZE.key}' off, changes can arrive out of order and delete or overwrite a current row.`;
  const fix = own
    ? `declare PRIMARY KEY (${quotedList(own)}) NOT ENFORCED on ${nameOf(table)}, or ${REGROUP}`
    : loss.fix;
  return {
    kind: node.upsertMaterialize ? 'ADVICE' : 'WARNING',
    span: loss.span,
    message:
      `The sink ${nameOf(table)} has the key ${listOf(fieldsOfKey(node, key, node.columns))}, but the query has ` +
      `${own ? `the upsert key ${listOf(own)}` : 'no upsert key'}: ${loss.reason}. ${effect}`,
    fix: node.upsertMaterialize ? fix : `RESET '${UPSERT_MATERIALIZE.key}' to get right results, or ${fix}`,
  };
});
