export { evaluate } from './logical.ts';
export { evaluatePhysical } from './physical.ts';
export type { Relation } from './relation.ts';
export type { OperatorEvaluator, Scope, World } from './scope.ts';
