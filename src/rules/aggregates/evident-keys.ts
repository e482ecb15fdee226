import { ColumnSet } from '../../rel/column-set.ts';
import { joinKeysOf } from '../../rel/join-keys.ts';
import { emitsRight, type JoinNode, padsWithNulls, type Rel, type Side } from '../../rel/logical/index.ts';
import { isUniqueOn } from '../../rel/properties/index.ts';

/**
 * Whether Flink sees that the rows are unique on the columns, at the time when it removes aggregates.
 * It sees less than there is to see: nothing that a rank adds, and through a join only each side's own keys.
 */
export function isEvidentlyUnique(node: Rel, columns: ColumnSet): boolean {
  switch (node.kind) {
    case 'Project': {
      const copies = node.items.filter(({ column, expr }) => columns.has(column) && expr.kind === 'Column');
      return isEvidentlyUnique(
        node.input,
        ColumnSet.unionOf(copies, ({ expr }) => expr.columns),
      );
    }
    case 'Filter':
    case 'Rank':
    case 'Window':
    case 'Watermark':
    case 'Normalize':
      return isEvidentlyUnique(node.input, columns);
    case 'Aggregate':
      return node.keySet.isSubsetOf(columns);
    case 'Join':
      return emitsRight(node.type) ? ofJoin(node, columns) : isEvidentlyUnique(node.left, columns);
    default:
      return isUniqueOn(node, columns.intersect(node.columnSet));
  }
}

function ofJoin(join: JoinNode, columns: ColumnSet): boolean {
  const [onLeft, onRight] = join.inputs.map(({ columnSet }) => columns.intersects(columnSet));
  if (onLeft === onRight) return join.inputs.every((input) => isEvidentlyUnique(input, columns));
  const [own, other]: Side[] = onLeft ? ['left', 'right'] : ['right', 'left'];
  const matched = ColumnSet.of(joinKeysOf(join).map((key) => key[other]));
  return (
    !padsWithNulls(join.type, own) && isEvidentlyUnique(join[own], columns) && isEvidentlyUnique(join[other], matched)
  );
}
