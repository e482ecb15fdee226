import { option } from './option.ts';
import { flag, integer, names, oneOf } from './types.ts';

export const RUNTIME_MODE = option(
  'execution.runtime-mode',
  oneOf('streaming', 'batch'),
  'streaming',
  'Whether queries are planned as streams or as batches.',
);

export const PARALLELISM = option(
  'scoria.optimizer.parallelism',
  integer(1),
  '16',
  'The number of parallel tasks that batch costs assume.',
);

export const AGG_PHASE_STRATEGY = option(
  'table.optimizer.agg-phase-strategy',
  oneOf('AUTO', 'ONE_PHASE', 'TWO_PHASE'),
  'AUTO',
  'Whether aggregates have a local phase before the exchange.',
);

export const BROADCAST_THRESHOLD = option(
  'table.optimizer.join.broadcast-threshold',
  integer(-1),
  '1048576',
  'The most bytes that a hash join may broadcast. -1 forbids it.',
);

export const DISABLED_OPERATORS = option(
  'table.exec.disabled-operators',
  names,
  '',
  'Batch algorithms to avoid: NestedLoopJoin, ShuffleHashJoin, BroadcastHashJoin, SortMergeJoin, HashAgg, SortAgg.',
);

export const JOIN_REORDER = option(
  'table.optimizer.join-reorder-enabled',
  oneOf('true', 'false', 'auto'),
  'auto',
  'Whether joins are reordered by cost. With auto, they are in batch and not in streaming.',
);

export const REUSE_SUBPLANS = option(
  'table.optimizer.reuse-sub-plan-enabled',
  flag,
  'true',
  'Whether equal subplans are computed once.',
);

export const SOURCE_PUSHDOWN = option(
  'table.optimizer.source.predicate-pushdown-enabled',
  flag,
  'true',
  'Whether filters are offered to sources.',
);

export const DISABLED_RULES = option(
  'scoria.optimizer.disabled-rules',
  names,
  '',
  'Optional rules to leave out, by name.',
);

export const SEARCH_BUDGET = option(
  'scoria.optimizer.search-budget',
  integer(0),
  '200000',
  'How many candidates the search may cost before it settles for the best plan so far.',
);

export const PRUNE_BY_COST = option(
  'scoria.optimizer.branch-and-bound',
  flag,
  'true',
  'Whether the search gives up candidates that can no longer win. It changes the time taken, never the plan.',
);

export const JOIN_ENUMERATOR = option(
  'scoria.optimizer.join-enumerator',
  oneOf('exhaustive', 'linearized', 'greedy'),
  'exhaustive',
  'The most thorough way of ordering joins to try. A graph too large for it gets the next.',
);

export const JOIN_BUDGET = option(
  'scoria.optimizer.join-budget',
  integer(0),
  '10000',
  'How many pairs of subgraphs the exhaustive join enumerator may cost for one graph.',
);
