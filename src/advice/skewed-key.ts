import type { Options } from '../options/option.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { isNumeric } from '../rel/types/families.ts';
import type { SqlType } from '../rel/types/type.ts';
import { toPublicValue } from '../rel/values/convert.ts';
import type { Value } from '../rel/values/value.ts';
import { quoteText } from '../support/text.ts';
import { eachNode } from './analyzer.ts';
import { consumerOf, producerOf } from './facts/lineage.ts';
import { listOf, nounFor } from './facts/operators.ts';
import { enableLocalPhase } from './facts/phases.ts';
import { hotKeyOf } from './facts/skew.ts';

function spelt(value: Value, type: SqlType): string {
  if (value === null) return 'NULL';
  const text = String(toPublicValue(value, type));
  return isNumeric(type) || type.kind === 'BOOLEAN' ? text : quoteText(text);
}

function fixFor(consumer: PhysicalNode, options: Options): string {
  const apart = 'filter that value out, and handle it in a query of its own if it matters';
  const isBatchJoin = consumer.kind === 'HashJoin' || consumer.kind === 'SortMergeJoin';
  if (isBatchJoin) return `add /*+ BROADCAST(alias) */ for the other input if it fits in memory, or ${apart}`;
  return enableLocalPhase(consumer, options) ?? apart;
}

export const skewedKey = eachNode('skewed-key', (node, context, nodes) => {
  if (node.kind !== 'Exchange' || node.distribution.kind !== 'hash') return undefined;
  const [{ keys }, [input]] = [node.distribution, node.inputs];
  const producer = producerOf(input);
  // After an aggregate, even a local one, a value is no longer as frequent as it is in its table.
  const hot = 'phase' in producer ? undefined : hotKeyOf(input, keys, context);
  if (!hot) return undefined;
  const consumer = consumerOf(node, nodes);
  const values = hot.values.map((value, i) => spelt(value, keys[i].type)).join(', ');
  return {
    node: consumer,
    message: `This ${nounFor(consumer)} is spread over tasks by ${listOf(keys)}, and about ${Math.round(100 * hot.share)}% of the rows have (${values}). One task takes them all.`,
    fix: fixFor(consumer, context.options),
  };
});
