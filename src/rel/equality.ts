import { sameItems } from '../support/lists.ts';
import { Call, Column, type Expr, Literal, Parameter, Subquery } from './expr/expr.ts';
import { type Rel, RelNode } from './logical/node.ts';
import { Definition } from './logical/sources.ts';
import { sameType } from './types/type.ts';
import { compareValues } from './values/value.ts';

/** Structural equality. Two equal calls of RAND() are still two values: check determinism before merging them. */
export function sameExpr(a: Expr, b: Expr): boolean {
  if (a === b) return true;
  if (a.hash !== b.hash) return false;
  switch (a.kind) {
    case 'Column':
      return b.kind === 'Column' && a.id === b.id;
    case 'Literal':
      return b.kind === 'Literal' && sameType(a.type, b.type) && sameLiteralValue(a, b);
    case 'Call':
      return b.kind === 'Call' && a.fn === b.fn && sameType(a.type, b.type) && sameItems(a.args, b.args, sameExpr);
    case 'Parameter':
      return b.kind === 'Parameter' && a.index === b.index;
    case 'Subquery':
      return b.kind === 'Subquery' && sameRel(a.plan, b.plan) && samePart(a.test, b.test);
  }
}

/** 0.0 and -0.0 compare as equal, but one cannot stand in for the other. */
const sameLiteralValue = (a: Literal, b: Literal): boolean =>
  typeof a.value === 'number' ? Object.is(a.value, b.value) : compareValues(a.value, b.value) === 0;

/** Structural equality, column ids included and notes aside. */
export function sameRel(a: Rel, b: Rel): boolean {
  return a === b || (a.hash === b.hash && a.kind === b.kind && sameFields(a, b));
}

const isExpr = (part: unknown): part is Expr =>
  part instanceof Column ||
  part instanceof Call ||
  part instanceof Literal ||
  part instanceof Subquery ||
  part instanceof Parameter;

/** Goes by reflection, so that a new operator needs no equality of its own. */
export function samePart(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null || a instanceof Definition)
    return false;
  if (isExpr(a)) return isExpr(b) && sameExpr(a, b);
  if (a instanceof RelNode) return b instanceof RelNode && sameRel(a as Rel, b as Rel);
  if (Array.isArray(a)) return Array.isArray(b) && sameItems(a, b, samePart);
  if (Symbol.iterator in a) return Symbol.iterator in b && samePart(spread(a), spread(b));
  return sameFields(a, b);
}

const spread = (collection: object): unknown[] => [...(collection as Iterable<unknown>)];

function sameFields(a: object, b: object): boolean {
  // Inputs are compared once, under `inputs`, and not again as `input`, `left` or `right`.
  const isSkipped = (key: string): boolean =>
    key === 'notes' || key === 'known' || Reflect.get(a, key) instanceof RelNode;
  const isSame = (key: string): boolean => isSkipped(key) || samePart(Reflect.get(a, key), Reflect.get(b, key));
  return Object.keys(a).every(isSame) && Object.keys(b).every((key) => key in a || Reflect.get(b, key) === undefined);
}
