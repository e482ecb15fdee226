import type { Literal } from '../../rel/expr/expr.ts';
import { type Branch, isLiteralRow, union, values } from '../../rel/logical/index.ts';
import { definitionsOf, pairUp, substitute } from '../../rel/substitute.ts';
import { on } from '../../search/pattern.ts';
import { rule } from '../../search/rule.ts';

/** Union(Union(x, y), z) → Union(x, y, z): UNION ALL is associative. */
export const flattenUnions = rule('FlattenUnions', on('Union'), (node) => {
  const branches: Branch[] = [];
  const pending = node.branches.toReversed();
  let isNested = false;
  for (let branch = pending.pop(); branch; branch = pending.pop()) {
    const { input, columns } = withoutRenaming(branch);
    if (input.kind !== 'Union') {
      branches.push(branch);
      continue;
    }
    isNested = true;
    for (const inner of input.branches.toReversed()) {
      const sources = pairUp(input.columns, inner.columns);
      pending.push({ input: inner.input, columns: columns.map((column) => sources.get(column.id) ?? column) });
    }
  }
  return isNested ? union(node.columns, branches, node.notes) : undefined;
});

/** The same branch, read from under a projection that only picks and renames the input's columns. */
function withoutRenaming(branch: Branch): Branch {
  const { input } = branch;
  if (input.kind !== 'Project' || input.input.kind !== 'Union') return branch;
  const definitions = definitionsOf(input.items);
  const columns = branch.columns.map(({ id }) => definitions.get(id)).filter((expr) => expr?.kind === 'Column');
  const isRenaming =
    columns.length === branch.columns.length && columns.every((column) => input.input.columnSet.has(column));
  return isRenaming ? { input: input.input, columns } : branch;
}

/** Union(Values(a), x, Values(b)) → Union(x, Values(a, b)), or the Values alone without an x: rows have no order. */
export const mergeValuesOfUnion = rule('MergeValuesOfUnion', on('Union'), (node, { columns: factory }) => {
  const constant = node.branches.map(literalRowsOf);
  const others = node.branches.filter((_, i) => !constant[i]);
  if (node.branches.length - others.length < 2) return;
  const rows = constant.flatMap((each) => each ?? []);
  if (others.length === 0) return values(node.columns, rows);
  const columns = node.columns.map((column) => factory.copy(column));
  return union(node.columns, [...others, { input: values(columns, rows), columns }], node.notes);
});

/** The branch's rows, if it is a VALUES or a SELECT of literals from one. */
function literalRowsOf({ input, columns }: Branch): Literal[][] | undefined {
  const source = input.kind === 'Project' ? input.input : input;
  if (source.kind !== 'Values') return undefined;
  const definitions = definitionsOf(input.kind === 'Project' ? input.items : []);
  const rows = source.rows.map((row) => {
    const fields = pairUp(source.columns, row);
    return columns.map((column) => substitute(substitute(column, definitions), fields));
  });
  return rows.every(isLiteralRow) ? rows : undefined;
}
