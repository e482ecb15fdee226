import { CDC_DUPLICATES } from '../../options/streaming.ts';
import { ColumnSet } from '../../rel/column-set.ts';
import { mapPlans } from '../../rel/definitions.ts';
import { type Expr, isDeterministic } from '../../rel/expr/expr.ts';
import { filter, Normalize, passThrough, project, type Rel, type Scan, select } from '../../rel/logical/index.ts';
import { qualifiedName } from '../../rel/table.ts';
import { on } from '../../search/pattern.ts';
import { pass, required, rule } from '../../search/rule.ts';
import { fail } from '../../support/error.ts';
import { partition } from '../../support/lists.ts';
import { isHarmless } from '../filters/movable.ts';
import { sendsUpserts } from '../sources/upserts.ts';

/** The scan in a table's rows, below the watermark and the columns that it is computed from. */
function scanOf(node: Rel): Scan | undefined {
  if (node.kind !== 'Watermark') return node.kind === 'Scan' ? node : undefined;
  const below = node.input.kind === 'Project' ? node.input.input : node.input;
  return below.kind === 'Scan' ? below : undefined;
}

/** The watermark stays below, where it sees each change in the source's own order. */
function normalized(rows: Rel, scan: Scan): Rel {
  const { table, columns, fields, notes } = scan;
  if (table.primaryKey.length === 0) {
    fail(
      'INVALID',
      `The changes of '${qualifiedName(table.path)}' must be applied by key, and it has none`,
      notes.span,
      'declare a PRIMARY KEY (...) NOT ENFORCED',
    );
  }
  const key = table.primaryKey.map((field) => columns[fields.indexOf(field)]);
  const missing = key.filter((column) => !rows.columnSet.has(column));
  const keyed =
    missing.length === 0
      ? rows
      : rows.mapInputs((input) =>
          input.kind === 'Project' ? project(input.input, input.items.concat(missing.map(passThrough))) : input,
        );
  return select(new Normalize(keyed, key, [], { span: notes.span }), rows.columns);
}

/**
 * Scan of upserts → Normalize(Scan), and likewise for a changelog that may repeat itself.
 * The table is the same; the operators above can now take back a row without knowing its key.
 */
export const normalizeUpserts = required(
  pass('NormalizeUpserts', (roots, { options }) => {
    const mayRepeat = ({ table }: Scan): boolean =>
      options.get(CDC_DUPLICATES) && table.source?.changelogMode.includes('UB') === true;
    const visit = (node: Rel): Rel => {
      if (node.kind === 'Normalize') return node;
      if (node.kind === 'LookupJoin') return node.with({ left: visit(node.left) });
      const scan = scanOf(node);
      return scan && (sendsUpserts(scan.table) || mayRepeat(scan)) ? normalized(node, scan) : node.mapInputs(visit);
    };
    return mapPlans(roots, visit);
  }),
);

/** Only a test of the key can go below: of `price > 1`, it would drop the update to 0 and leave the old row in place. */
export function withFilterInside(normalize: Normalize, conjuncts: readonly Expr[]): Normalize {
  const key = ColumnSet.of(normalize.key);
  const [below, inside] = partition(conjuncts, (each) => isHarmless(each) && each.columns.isSubsetOf(key));
  return normalize.with({ input: filter(normalize.input, below), conjuncts: normalize.conjuncts.concat(inside) });
}

/** Filter(Normalize(x), p) → Normalize(Filter(x, p on the key), the rest of p), so that fewer rows are kept. */
export const pushFilterIntoNormalize = rule(
  'PushFilterIntoNormalize',
  on('Filter', on('Normalize')),
  (node, normalize) => {
    if (node.conjuncts.every(isDeterministic) && node.references.isSubsetOf(node.columnSet))
      return withFilterInside(normalize, node.conjuncts);
  },
);
