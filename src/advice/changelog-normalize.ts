import { STATE_TTL } from '../options/advice.ts';
import { CDC_DUPLICATES } from '../options/streaming.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import type { Table } from '../rel/table.ts';
import { eachNode } from './analyzer.ts';
import { consumerOf, scansBelow } from './facts/lineage.ts';
import { listOf, nameOf, nounFor } from './facts/operators.ts';
import { allRowsOf, sizeSentence } from './facts/sizes.ts';

function purposeOf(node: PhysicalNode, consumer: PhysicalNode): string {
  if (node.kind === 'ChangelogNormalize' && node.conjuncts.length > 0)
    return 'to delete the rows that leave the filter';
  const reader =
    consumer.kind === 'Sink'
      ? `the sink ${nameOf(consumer.target.table)}`
      : consumer.kind === 'Result'
        ? 'the result'
        : `the ${nounFor(consumer)}`;
  return `to give ${reader} the old row of each change`;
}

const sendsOldRows = ({ source }: Table): boolean => source?.changelogMode.includes('UB') === true;

export const changelogNormalize = eachNode('changelog-normalize', (node, context, nodes) => {
  if (node.kind !== 'ChangelogNormalize') return undefined;
  const [{ table }] = scansBelow(node);
  const purpose = sendsOldRows(table) ? 'to drop repeated changes' : purposeOf(node, consumerOf(node, nodes));
  const expiry =
    context.options.get(STATE_TTL) > 0
      ? ' Once a key has expired, its next update counts as an insert and its delete is lost.'
      : '';
  return {
    message:
      `ChangelogNormalize shuffles ${nameOf(table)} by ${listOf(node.key)} and keeps the last row of every key, ${purpose}. ` +
      `Each change costs a read and a write of state.${sizeSentence([allRowsOf(node, context)], context)}${expiry}`,
    fix: sendsOldRows(table)
      ? `if the source delivers each change once, SET '${CDC_DUPLICATES.key}' = 'false'`
      : `read ${nameOf(table)} as a full changelog, such as kafka with 'format' = 'debezium-json', or write it unfiltered to an upsert sink that has its key`,
  };
});
