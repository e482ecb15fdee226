// A rule may come from anyone. When one breaks its contract, the error says which.
import type { Rel } from '../rel/logical/index.ts';
import { fail, isStackOverflow, ScoriaError } from '../support/error.ts';
import type { Rule, RuleContext } from './rule.ts';

/** What to throw in place of an exception from code that is not ours. */
export function blame(culprit: string, error: unknown): unknown {
  if (error instanceof ScoriaError || isStackOverflow(error)) return error;
  return new ScoriaError('EXTENSION', `${culprit} threw ${error}`, { cause: error });
}

export function failToSettle(rule: string): never {
  fail('EXTENSION', `Rule ${rule} keeps firing: it never reaches a fixpoint, or another rule undoes its work`);
}

/** The rule's result, if it changed the node. */
export function applyRule(rule: Rule, node: Rel, context: RuleContext): Rel | undefined {
  let result: Rel | undefined;
  try {
    result = rule.apply(node, context);
  } catch (error) {
    throw blame(`Rule ${rule.name}`, error);
  }
  if (result === undefined || result === node) return undefined;
  if (!result.columnSet.equals(node.columnSet)) {
    const names = ({ columns }: Rel): string => columns.map(({ name, id }) => `${name}#${id}`).join(', ');
    fail(
      'EXTENSION',
      `Rule ${rule.name} changed the columns of a ${node.kind} from (${names(node)}) to (${names(result)})`,
    );
  }
  return result;
}
