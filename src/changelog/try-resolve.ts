import { NON_DETERMINISTIC_UPDATES } from '../options/advice.ts';
import type { Options } from '../options/option.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { memoize } from '../support/cache.ts';
import { fail } from '../support/error.ts';
import type { Span } from '../support/source.ts';
import { findNonDeterminism, type NonDeterminism } from './determinism.ts';

/** What varies, where it is written, and what to do about it. */
export function causeOf(fault: NonDeterminism): { readonly what: string; readonly span?: Span; readonly fix: string } {
  const { span } = fault.node.notes;
  switch (fault.kind) {
    case 'columns': {
      const [{ call }] = fault.columns;
      const fix = "compute the value from the row's own columns, or key the sink as the stream is keyed";
      return { what: `the value of ${call.fn.name}`, span: call.span ?? span, fix };
    }
    case 'condition': {
      const { call } = fault;
      return {
        what: `a condition on ${call.fn.name}`,
        span: call.span ?? span,
        fix: "test the row's own columns only",
      };
    }
    case 'metadata': {
      const fix = 'leave the metadata out, or key the sink as the source is keyed';
      return { what: `the metadata column '${fault.columns[0].name}'`, span, fix };
    }
    case 'lookup':
      return { what: 'the row that is looked up', span, fix: `SET '${NON_DETERMINISTIC_UPDATES.key}' = 'TRY_RESOLVE'` };
  }
}

/** Under TRY_RESOLVE, makes lookup joins remember what they found, and refuses what no state can mend. */
export function resolveNonDeterminism(roots: readonly PhysicalNode[], options: Options): readonly PhysicalNode[] {
  if (options.get(NON_DETERMINISTIC_UPDATES) === 'IGNORE') return roots;
  const faults = findNonDeterminism(roots);
  const lasting = faults.find(({ kind }) => kind !== 'lookup');
  if (lasting) {
    const { what, span, fix } = causeOf(lasting);
    const reason = `An update cannot take back its old row, since ${what} may have changed by then`;
    fail('INVALID', `${reason}, and TRY_RESOLVE mends only lookup joins`, span, fix);
  }
  const mend = memoize((node: PhysicalNode): PhysicalNode => {
    const mended = { ...node, inputs: node.inputs.map((input) => mend(input)) };
    const remembers = mended.kind === 'LookupJoin' && faults.some((fault) => fault.node === node);
    return remembers ? { ...mended, upsertMaterialize: true } : mended;
  });
  return faults.length > 0 ? roots.map((root) => mend(root)) : roots;
}
