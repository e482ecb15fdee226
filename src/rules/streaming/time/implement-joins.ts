import { indexOfColumn } from '../../../rel/expr/columns.ts';
import { type Expr, isCallOf } from '../../../rel/expr/expr.ts';
import { EQUALS } from '../../../rel/functions/core.ts';
import { asJoinKey, joinKeysOf } from '../../../rel/join-keys.ts';
import { type ProjectItem, passThrough, type Rel, type Scan } from '../../../rel/logical/index.ts';
import { hashedBy, lookupOptions, NO_TRAITS, traits } from '../../../rel/physical/index.ts';
import { definitionsOf, substitute } from '../../../rel/substitute.ts';
import { qualifiedName } from '../../../rel/table.ts';
import { sameRepresentation } from '../../../rel/types/coercion.ts';
import { implementation, needs } from '../../../search/implementation.ts';
import { on } from '../../../search/pattern.ts';
import { fail, unsupported } from '../../../support/error.ts';
import { keyed } from '../keyed.ts';
import { versionKeyOf } from './versions.ts';

export const implementTimedJoin = implementation('TimedJoin', on('TimedJoin'), (node) => {
  const { type: joinType, conjuncts, timing } = node;
  // The equality of an interval join's times is its interval.
  const keys = joinKeysOf(node).filter(({ left }) => timing.kind !== 'IntervalJoin' || left.id !== timing.leftTime.id);
  const spec = { joinType, conjuncts, keys };
  const operator =
    timing.kind === 'TemporalJoin' ? { ...timing, ...spec, versionKey: versionKeyOf(node) } : { ...timing, ...spec };
  return keyed(
    operator,
    node,
    keys.map(({ left }) => left),
    keys.map(({ right }) => right),
  );
});

/** Filters and projections of a scan, in terms of its columns. */
interface TableRead {
  readonly scan: Scan;
  readonly conjuncts: readonly Expr[];
  readonly items: readonly ProjectItem[];
}

function asTableRead(node: Rel): TableRead | undefined {
  if (node.kind === 'Scan') return { scan: node, conjuncts: [], items: node.columns.map(passThrough) };
  if (node.kind !== 'Filter' && node.kind !== 'Project') return undefined;
  const below = asTableRead(node.input);
  if (!below) return undefined;
  const overScan = (expr: Expr): Expr => substitute(expr, definitionsOf(below.items));
  return node.kind === 'Filter'
    ? { ...below, conjuncts: below.conjuncts.concat(node.conjuncts.map(overScan)) }
    : { ...below, items: node.items.map(({ column, expr }) => ({ column, expr: overScan(expr) })) };
}

/** `column = literal`, either way round. */
function asConstantLookup(conjunct: Expr): ProjectItem[] {
  if (!isCallOf(conjunct, EQUALS)) return [];
  const [column, expr] = conjunct.args[0].kind === 'Literal' ? conjunct.args.toReversed() : conjunct.args;
  return column.kind === 'Column' && expr.kind === 'Literal' ? [{ column, expr }] : [];
}

export const implementLookupJoin = implementation('LookupJoin', on('LookupJoin'), (node) => {
  const read = asTableRead(node.right) ?? unsupported('a lookup that is more than a filtered table', node.notes.span);
  const { scan, items } = read;
  const lookup = read.conjuncts.flatMap(asConstantLookup);
  const conjuncts = node.conjuncts.filter((conjunct) => {
    const key = isCallOf(conjunct, EQUALS) ? asJoinKey(conjunct, node) : undefined;
    const column = key && definitionsOf(items).get(key.right.id);
    if (!key || column?.kind !== 'Column' || !sameRepresentation(column.type, key.left.type)) return true;
    if (lookup.some((item) => item.column.id === column.id)) return true;
    lookup.push({ column, expr: key.left });
    return false;
  });
  if (lookup.length === 0) {
    const reason = `A lookup in '${qualifiedName(scan.table.path)}' needs an equality on one of its columns`;
    fail('INVALID', reason, node.notes.span, 'equate a bare column of the table with a value of the same type');
  }
  const position = ({ column }: ProjectItem): number => indexOfColumn(scan.columns, column);
  lookup.sort((a, b) => position(a) - position(b));
  const table = { scan, tableConjuncts: read.conjuncts, tableItems: items };
  const keys = lookup.flatMap(({ expr }) => (expr.kind === 'Column' ? expr : []));
  const wanted =
    lookupOptions(node.notes).get('shuffle') === 'true' && keys.length > 0 ? traits(hashedBy(keys)) : NO_TRAITS;
  const operator = { kind: 'LookupJoin', joinType: node.type, lookup, conjuncts, ...table } as const;
  return [{ operator, delivers: NO_TRAITS, inputs: [needs(node.left, wanted)] }];
});
