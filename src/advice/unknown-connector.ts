import { nodesOf, type PhysicalNode } from '../rel/physical/index.ts';
import { qualifiedName, type Table } from '../rel/table.ts';
import type { Analyzer, Finding } from './analyzer.ts';
import { nameOf } from './facts/operators.ts';

function tableOf(node: PhysicalNode): Table | undefined {
  if (node.kind === 'TableSourceScan') return node.table;
  return node.kind === 'Sink' ? node.target.table : node.kind === 'LookupJoin' ? node.scan.table : undefined;
}

/** Changelog modes, and so all else that is said of a plan, rest on what its connectors can do. */
export const unknownConnector: Analyzer = {
  code: 'unknown-connector',
  analyze(roots) {
    const found = new Map<string, Finding>();
    for (const node of nodesOf(roots)) {
      const table = tableOf(node);
      if (!table?.assumptions || found.has(qualifiedName(table.path))) continue;
      found.set(qualifiedName(table.path), {
        kind: 'WARNING',
        scope: 'NODE_LEVEL',
        node,
        message: `The plan for ${nameOf(table)} is a guess, since ${table.assumptions}.`,
        fix: "correct the name, or describe the connector with registerConnector; to accept the guess, add -unknown-connector to 'scoria.advice.analyzers'",
      });
    }
    return [...found.values()];
  },
};
