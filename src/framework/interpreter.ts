import type { EngineContext } from '../environment/engine.ts';
import { createScope } from '../eval/logical.ts';
import { taskRows } from '../eval/physical.ts';
import { pick } from '../eval/relation.ts';
import { scanRows } from '../eval/row-wise.ts';
import { runtimeIn } from '../eval/scope.ts';
import { LOCAL_TIME_ZONE } from '../options/session.ts';
import type { Column, Expr } from '../rel/expr/expr.ts';
import type { PhysicalNode } from '../rel/physical/index.ts';
import { hasConnector, qualifiedName } from '../rel/table.ts';
import type { Row } from '../rel/values/value.ts';
import { fail } from '../support/error.ts';

/** Scoria's reference evaluator, lent to an engine. A row has a value for each of some columns, in their order. */
export interface Interpreter {
  project(exprs: readonly Expr[], columns: readonly Column[]): (row: Row) => Row;
  /** Whether every conjunct is TRUE. */
  test(conjuncts: readonly Expr[], columns: readonly Column[]): (row: Row) => boolean;
  /** The rows of a built-in batch operator on one task, given those of its inputs. It scans only in-memory tables. */
  run(node: PhysicalNode, inputs: readonly (readonly Row[])[]): readonly Row[];
}

/** For one run of one statement: the time stands still in it. */
export function interpreter({ options, rowsOf }: EngineContext): Interpreter {
  const runtime = runtimeIn({ timeZone: options.get(LOCAL_TIME_ZONE) });
  const scope = createScope({ rowsOf, runtime });
  return {
    project: (exprs, columns) => scope.projection(exprs, columns),
    test: (conjuncts, columns) => scope.predicate(conjuncts, columns),
    run(node, given) {
      if (node.kind === 'TableSourceScan') {
        if (hasConnector(node.table))
          fail('USAGE', `${qualifiedName(node.table.path)} has a connector, so the engine must scan it`);
        return scanRows(node, scope);
      }
      const inputs = node.inputs.map(({ columns }, i) => ({ columns, rows: given[i] }));
      return node.kind === 'Exchange' ? pick(inputs[0], node.columns).rows : taskRows(node, inputs, scope);
    },
  };
}
