// 'scoria/framework': what an engine or an experiment needs beyond SQL. What is exported here is promised for good.

// Algebra without SQL.

export { exists, fn, param, scalar, sqlTerm, when } from './builder/calls.ts';
export { type BuildTools, from, fromRows, type Relation } from './builder/relation.ts';
export { col, lit, type Term } from './builder/terms.ts';

// Stages, and plans as data.

export type { Column } from '../rel/expr/expr.ts';
export { isPassThrough, type Root, type Scan } from '../rel/logical/index.ts';
export { type Cost, nodesOf, type PhysicalNodeOf, type PhysicalOperator } from '../rel/physical/index.ts';
export type { Table } from '../rel/table.ts';
export type { SqlType } from '../rel/types/type.ts';
export type { Row, Value } from '../rel/values/value.ts';
export type { Statement } from '../sql/syntax/index.ts';
export { loadPlan } from './json/load.ts';
export { type SavedPlan, savePlan } from './json/save.ts';
export { Planner, printPlan } from './planner.ts';

// Logical operators, and what rules ask of them.

export { ColumnSet } from '../rel/column-set.ts';
export { type LogicalOperators, type Mapper, RelNode, UnaryNode } from '../rel/logical/node.ts';
export { isUniqueOn, notNullColumns } from '../rel/properties/index.ts';
export { callOf, literalOf } from './expressions.ts';

// Physical operators, traits, programs, costs and advice.

export type { Analyzer } from '../advice/analyzer.ts';
export type { CostModel, Size } from '../cost/cost-model.ts';
export type { PhysicalOperators } from '../rel/physical/plan.ts';
export { NO_TRAITS, type Traits } from '../rel/physical/traits.ts';
export { type Candidate, type Enforcer, type Implementation, implementation, needs } from '../search/implementation.ts';
export { fixpoint, type Program } from '../search/program.ts';
export { equated } from './equated.ts';
export { type JoinGraph, type JoinOrder, joinEnumerator } from './join-enumerator.ts';
export { SINGLE_NODE } from './single-node.ts';

// Engines.

export { collectStatistics } from '../stats/collect.ts';
export { type Interpreter, interpreter } from './interpreter.ts';

// Experiments.

export { cheapestPlans } from './cheapest.ts';
export { costUnder } from './cost-under.ts';
export type { Decision } from './decisions.ts';
export { runPlan } from './run-plan.ts';
export { type Trace, type TraceStep, trace } from './trace.ts';
export { trueRowCounts } from './true-counts.ts';
