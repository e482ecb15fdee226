// The package's public interface. What is exported here is promised for good.

export type { Advice } from './advice/analyzer.ts';
export type { ConnectedTable, Connector, SinkDescription, SourceDescription } from './catalog/connectors/connector.ts';
export type { Estimator } from './cost/estimator.ts';
export type { KnownRowCount } from './cost/known-row-counts.ts';
export type { Diagnostic } from './environment/check.ts';
export type { Analysis, Control, Engine, EngineContext, Outcome, Progress, RunContext } from './environment/engine.ts';
export type { Extension } from './environment/extensions/extension.ts';
export type { CatalogProvider, TableDescription } from './environment/extensions/provided-catalog.ts';
export type { Plan } from './environment/plan.ts';
export type { ResultColumn, TableResult } from './environment/result.ts';
export type { CatalogStore } from './environment/stored/store.ts';
export {
  type EnvironmentSettings,
  type ScriptSettings,
  type StatementSettings,
  TableEnvironment,
} from './environment/table-environment.ts';
// Plans as data.
export { canFail, type Expr, isDeterministic } from './rel/expr/expr.ts';
// Functions.
export type { AggregateFunction, ScalarFunction, SqlFunction } from './rel/functions/function.ts';
export {
  aggregate,
  filter,
  join,
  keepsUnmatched,
  limit,
  padsWithNulls,
  project,
  type Rel,
} from './rel/logical/index.ts';
export type { PhysicalNode } from './rel/physical/index.ts';
// Rules.
export { anyNode, on } from './search/pattern.ts';
export { expressionRule, pass, type Rule, rule } from './search/rule.ts';
export type { ExplainDetail } from './sql/syntax/index.ts';
export {
  type AggregateDeclaration,
  aggregateFunction,
  type ScalarDeclaration,
  scalarFunction,
} from './sql/user-functions.ts';
export { type ErrorCode, ScoriaError } from './support/error.ts';
