import { sum } from '../../support/lists.ts';
import { clamp } from '../../support/numbers.ts';
import { type JoinNode, keepsUnmatched, type Rel, RelNode } from '../logical/index.ts';

/** What is certain of a row count, whatever the data. */
interface RowBounds {
  readonly min: number;
  readonly max: number;
}

const UNKNOWN: RowBounds = { min: 0, max: Infinity };

const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

export const rowBounds: (node: Rel) => RowBounds = RelNode.property(derive);

function derive(node: Rel): RowBounds {
  switch (node.kind) {
    case 'Values':
      return { min: node.rows.length, max: node.rows.length };
    case 'Reference':
      return rowBounds(node.definition.plan);
    case 'Project':
    case 'Window':
    case 'Result':
    case 'Sink':
      return rowBounds(node.input);
    case 'Filter':
    case 'Rank':
      return { min: 0, max: rowBounds(node.input).max };
    case 'Expand': {
      const { min, max } = rowBounds(node.input);
      return { min: min * node.projections.length, max: times(max, node.projections.length) };
    }
    case 'Aggregate': {
      if (node.isGlobal) return { min: 1, max: 1 };
      const { min, max } = rowBounds(node.input);
      return { min: Math.min(min, 1), max };
    }
    case 'Limit': {
      const { min, max } = rowBounds(node.input);
      const kept = (rows: number): number => clamp(rows - node.offset, 0, node.fetch);
      return { min: kept(min), max: kept(max) };
    }
    case 'Union':
      return {
        min: sum(node.inputs, (input) => rowBounds(input).min),
        max: sum(node.inputs, (input) => rowBounds(input).max),
      };
    case 'Join':
    case 'DependentJoin':
      return ofJoin(node);
    default:
      return UNKNOWN;
  }
}

function ofJoin(join: JoinNode): RowBounds {
  const [left, right] = [rowBounds(join.left), rowBounds(join.right)];
  if (join.type === 'semi' || join.type === 'anti') return { min: 0, max: left.max };
  const [keptLeft, keptRight] = [keepsUnmatched(join.type, 'left'), keepsUnmatched(join.type, 'right')];
  const pairs = times(left.max, right.max);
  return {
    min: Math.max(
      join.conjuncts.length === 0 ? left.min * right.min : 0,
      keptLeft ? left.min : 0,
      keptRight ? right.min : 0,
    ),
    max: Math.max(pairs, (keptLeft ? left.max : 0) + (keptRight ? right.max : 0)),
  };
}
