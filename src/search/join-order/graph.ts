import { ColumnSet } from '../../rel/column-set.ts';
import { columnsReadBy } from '../../rel/expr/columns.ts';
import { type Column, canFail, type Expr, isDeterministic } from '../../rel/expr/expr.ts';
import { EQUALS } from '../../rel/functions/core.ts';
import { isRecheck } from '../../rel/join-keys.ts';
import { isPassThrough, type Join, type Rel } from '../../rel/logical/index.ts';
import { rejectsNulls } from '../../rel/properties/index.ts';
import { flatMap, groupBy } from '../../support/lists.ts';
import type { ConflictRule } from './problem.ts';

/** The left, semi or anti join that brings in a relation. */
interface Attachment extends ConflictRule {
  readonly join: Join;
}

interface Relation {
  readonly rel: Rel;
  readonly attachment?: Attachment;
}

/** A conjunct of an inner join, with the relations that it reads. */
interface Predicate {
  readonly expr: Expr;
  readonly relations: readonly number[];
}

export interface ClassMember {
  readonly column: Column;
  readonly relation: number;
}

/** A tree of joins with its order forgotten. Relations are known by their index. */
export interface JoinGraph {
  readonly relations: readonly Relation[];
  /** Sets of columns that inner joins make equal: any two of them can serve as a join key. */
  readonly classes: readonly (readonly ClassMember[])[];
  readonly predicates: readonly Predicate[];
  /** The conjuncts behind `classes` and `predicates`, as they were written. */
  readonly conjuncts: readonly Expr[];
  /** Conjuncts that wait until all is joined: any earlier, one that can fail might meet rows that it did not before. */
  readonly deferred: readonly Expr[];
}

/** Whether the join may move. A hint says that the user has chosen its inputs; a recheck must stay with its key. */
export function isMovable(join: Join): boolean {
  if (join.type === 'full' || join.notes.hints?.length || !join.conjuncts.every(isDeterministic)) return false;
  return !join.conjuncts.some(join.type === 'inner' ? isRecheck : canFail);
}

/** The join at the top of a relation, if it may move. A right join comes back as a left join. */
function movableJoinIn(node: Rel): Join | undefined {
  const join = node.kind === 'Project' && node.items.every(isPassThrough) ? node.input : node;
  if (join.kind !== 'Join' || !isMovable(join)) return undefined;
  return join.type === 'right' ? join.with({ type: 'left', left: join.right, right: join.left }) : join;
}

/** A row that an earlier left join has padded finds no match in such a join, so it may as well be padded later. */
const isAssociative = ({ type, left, conjuncts }: Join): boolean =>
  type === 'left' && conjuncts.some((conjunct) => rejectsNulls(conjunct, left.columnSet));

export function extractGraph(root: Join): JoinGraph {
  const relations: Relation[] = [];
  const conjuncts: Expr[] = [];
  const ownerOf = new Map<number, number>();
  const ownersOf = (columns: ColumnSet): number[] => [
    ...new Set(flatMap(columns.toArray(), (id) => ownerOf.get(id) ?? [])),
  ];

  function add(relation: Relation): void {
    for (const { id } of relation.rel.columns) ownerOf.set(id, relations.length);
    relations.push(relation);
  }

  /** `tested` holds the columns that inner joins above read. An outer join that pads one cannot rise past them. */
  function visit(node: Rel, tested: ColumnSet): void {
    const join = movableJoinIn(node);
    if (join?.type === 'inner') {
      const read = tested.union(columnsReadBy(join.conjuncts));
      for (const input of join.inputs) visit(input, read);
      for (const conjunct of join.conjuncts) conjuncts.push(conjunct);
    } else if (!join || join.right.columnSet.intersects(tested)) {
      add({ rel: node });
    } else {
      attach(join, tested);
    }
  }

  function attach(join: Join, tested: ColumnSet): void {
    const read = columnsReadBy(join.conjuncts);
    const nested = join.type === 'left' ? movableJoinIn(join.right) : undefined;
    if (nested && isAssociative(nested) && !read.intersects(nested.right.columnSet)) {
      attach(nested.with({ left: join.with({ right: nested.left }) }), tested);
      return;
    }
    const first = relations.length;
    visit(join.left, tested);
    const needs = ownersOf(read.intersect(join.left.columnSet));
    const rule = { needs: needs.length > 0 ? needs : [first], isAssociative: isAssociative(join) };
    add({ rel: join.right, attachment: { join, ...rule } });
  }

  visit(root, ColumnSet.EMPTY);
  const predicates = conjuncts.map((expr) => ({ expr, relations: ownersOf(expr.columns) }));
  const roles = groupBy(predicates, roleOf);
  const [equalities = [], others = [], deferred = []] = [
    roles.get('equality'),
    roles.get('other'),
    roles.get('deferred'),
  ];
  return {
    relations,
    classes: equivalenceClasses(equalities, ownerOf),
    predicates: others,
    conjuncts: equalities.concat(others).map(({ expr }) => expr),
    deferred: deferred.map(({ expr }) => expr),
  };
}

function roleOf({ expr, relations }: Predicate): 'equality' | 'other' | 'deferred' {
  if (canFail(expr) || relations.length < 2) return 'deferred';
  return expr.kind === 'Call' && expr.fn === EQUALS && expr.args.every((arg) => arg.kind === 'Column')
    ? 'equality'
    : 'other';
}

function equivalenceClasses(equalities: readonly Predicate[], ownerOf: ReadonlyMap<number, number>): ClassMember[][] {
  const classOf = new Map<number, ClassMember[]>();
  const find = (column: Column): ClassMember[] =>
    classOf.get(column.id) ?? [{ column, relation: ownerOf.get(column.id) ?? 0 }];
  for (const { expr } of equalities) {
    const [larger, smaller] = (expr.args as readonly Column[]).map(find).sort((a, b) => b.length - a.length);
    if (larger === smaller) continue;
    classOf.set(larger[0].column.id, larger);
    for (const member of smaller) {
      larger.push(member);
      classOf.set(member.column.id, larger);
    }
  }
  return [...new Set(classOf.values())].map((members) => members.sort((a, b) => a.relation - b.relation));
}
