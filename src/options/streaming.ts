import { option } from './option.ts';
import { duration, flag, integer, oneOf } from './types.ts';

export const MINI_BATCH = option(
  'table.exec.mini-batch.enabled',
  flag,
  'false',
  'Whether stateful operators work on small batches of rows. It needs a latency and a size.',
);

export const MINI_BATCH_LATENCY = option(
  'table.exec.mini-batch.allow-latency',
  duration,
  '0 ms',
  'How long a mini-batch may gather rows.',
);

export const MINI_BATCH_SIZE = option(
  'table.exec.mini-batch.size',
  integer(-1),
  '-1',
  'How many rows a mini-batch may hold.',
);

export const CDC_DUPLICATES = option(
  'table.exec.source.cdc-events-duplicate',
  flag,
  'false',
  'Whether changelog sources may repeat a change, so that it must be normalized by key.',
);

export const UPSERT_MATERIALIZE = option(
  'table.exec.sink.upsert-materialize',
  oneOf('AUTO', 'NONE', 'FORCE'),
  'AUTO',
  "Whether a keyed sink keeps state to reorder updates. With AUTO it does when the query's upsert key is not within the sink's key.",
);

export const SPLIT_DISTINCT = option(
  'table.optimizer.distinct-agg.split.enabled',
  flag,
  'false',
  'Whether an aggregate with DISTINCT is first done for buckets of the values, to spread a busy key over tasks.',
);

export const SPLIT_BUCKETS = option(
  'table.optimizer.distinct-agg.split.bucket-num',
  integer(1),
  '1024',
  'How many buckets a split DISTINCT aggregate has.',
);

export const INCREMENTAL_AGGREGATE = option(
  'table.optimizer.incremental-agg-enabled',
  flag,
  'true',
  'Whether the two middle phases of a split DISTINCT aggregate are one operator, under mini-batch.',
);

export const EARLY_FIRE = option(
  'table.exec.emit.early-fire.enabled',
  flag,
  'false',
  'Whether a group window emits results before it ends, and then updates them.',
);

export const EARLY_FIRE_DELAY = option(
  'table.exec.emit.early-fire.delay',
  duration,
  '0 ms',
  'How often a group window emits early results.',
);

export const LATE_FIRE = option(
  'table.exec.emit.late-fire.enabled',
  flag,
  'false',
  'Whether a group window of event time updates its results for rows that arrive after it has ended.',
);

export const LATE_FIRE_DELAY = option(
  'table.exec.emit.late-fire.delay',
  duration,
  '0 ms',
  'How often a group window emits late results.',
);

export const REUSE_SINKS = option(
  'table.optimizer.reuse-sink-enabled',
  flag,
  'true',
  'Whether the INSERTs of a streaming statement set into one table share a writer.',
);
