import { implementation, needs } from '../../search/implementation.ts';
import { on } from '../../search/pattern.ts';
import { asCalc } from '../implement-common.ts';
import { handDown } from './hand-down.ts';

/** A Calc leaves rows where they are and in their order, so it has whatever traits its input has. */
export const implementBatchCalc = implementation('Calc', on(['Project', 'Filter']), (node, { required }) => {
  const [operator, input] = asCalc(node);
  const wanted = handDown(required, input);
  return wanted ? [{ operator, delivers: wanted, inputs: [needs(input, wanted)] }] : [];
});
