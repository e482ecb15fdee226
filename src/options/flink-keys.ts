const under = (prefix: string, names: string): string[] =>
  names
    .trim()
    .split(/\s+/)
    .map((name) => `${prefix}.${name}`);

/** The keys of Flink 2.2's table options, and a few others that scripts often set. Most mean nothing to a planner. */
export const flinkKeys = (): string[] => [
  ...under(
    'table',
    `
    builtin-catalog-name builtin-database-name catalog-modification.listeners column-expansion-strategy
    display.max-column-width dml-sync dynamic-table-options.enabled generated-code.max-length
    generated-code.max-members legacy-nested-row-nullability local-time-zone plan.compile.catalog-objects
    plan.force-recompile plan.restore.catalog-objects resources.download-dir rtas-ctas.atomicity-enabled sql-dialect`,
  ),
  ...under(
    'table.exec',
    `
    async-lookup.buffer-capacity async-lookup.key-ordered-enabled async-lookup.output-mode async-lookup.timeout
    async-ml-predict.max-concurrent-operations async-ml-predict.output-mode async-ml-predict.timeout
    async-scalar.buffer-capacity async-scalar.max-attempts async-scalar.max-concurrent-operations
    async-scalar.retry-delay async-scalar.retry-strategy async-scalar.timeout async-state.enabled
    async-table.max-concurrent-operations async-table.max-retries async-table.retry-delay async-table.retry-strategy
    async-table.timeout async-vector-search.max-concurrent-operations async-vector-search.output-mode
    async-vector-search.timeout deduplicate.insert-update-after-sensitive-enabled
    deduplicate.mini-batch.compact-changes-enabled delta-join.cache-enabled delta-join.left.cache-size
    delta-join.right.cache-size disabled-operators interval-join.min-cleanup-interval legacy-cast-behaviour
    local-hash-agg.adaptive.distinct-value-rate-threshold local-hash-agg.adaptive.enabled
    local-hash-agg.adaptive.sampling-threshold mini-batch.allow-latency mini-batch.enabled mini-batch.size
    operator-fusion-codegen.enabled rank.topn-cache-size resource.default-parallelism resource.external-buffer-memory
    resource.hash-agg.memory resource.hash-join.memory resource.sort.memory simplify-operator-name-enabled
    sink.keyed-shuffle sink.nested-constraint-enforcer sink.not-null-enforcer sink.rowtime-inserter
    sink.type-length-enforcer sink.upsert-materialize sink.upsert-materialize-strategy.adaptive.threshold.high
    sink.upsert-materialize-strategy.adaptive.threshold.low sink.upsert-materialize-strategy.type
    sort.async-merge-enabled sort.default-limit sort.max-num-file-handles source.cdc-events-duplicate
    source.idle-timeout spill-compression.block-size spill-compression.enabled state.ttl uid.format uid.generation
    unbounded-over.version window-agg.buffer-size-limit`,
  ),
  ...under(
    'table.optimizer',
    `
    adaptive-broadcast-join.strategy agg-phase-strategy bushy-join-reorder-threshold delta-join.strategy
    distinct-agg.split.bucket-num distinct-agg.split.enabled dynamic-filtering.enabled incremental-agg-enabled
    join-reorder-enabled join.broadcast-threshold multi-join.enabled multiple-input-enabled
    non-deterministic-update.strategy ptf.max-tables reuse-optimize-block-with-digest-enabled reuse-sink-enabled
    reuse-source-enabled reuse-sub-plan-enabled runtime-filter.enabled runtime-filter.max-build-data-size
    runtime-filter.min-filter-ratio runtime-filter.min-probe-data-size skewed-join-optimization.skewed-factor
    skewed-join-optimization.skewed-threshold skewed-join-optimization.strategy source.report-statistics-enabled
    sql2rel.project-merge.enabled union-all-as-breakpoint-enabled`,
  ),
  'parallelism.default',
  'execution.checkpointing.interval',
];
