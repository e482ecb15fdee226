import { BIGINT, STRING, timestampLtz } from '../../rel/types/type.ts';
import { type Connector, required } from './connector.ts';
import { CDC_SOURCES, JDBC } from './databases.ts';
import { DATAGEN } from './datagen.ts';
import { formatNamed } from './formats.ts';
import { KAFKA, UPSERT_KAFKA } from './kafka.ts';
import { VALUES } from './values.ts';

const FILESYSTEM: Connector = {
  name: 'filesystem',
  requiredOptions: ['path', 'format'],
  otherOptions: [
    'auto-compaction',
    'compaction.file-size',
    'partition.default-name',
    'partition.time-extractor.',
    'sink.parallelism',
    'sink.partition-commit.',
    'sink.rolling-policy.',
    'sink.shuffle-by-partition.enable',
    'source.monitor-interval',
    'source.path.regex-pattern',
    'source.report-statistics',
  ],
  source: (table) => ({
    bounded: !table.options.has('source.monitor-interval'),
    changelogMode: formatNamed(required(table, 'format')).changelogMode,
    projection: true,
    filterableFields: 'all',
    declinesFilters: true,
    partitionPruning: true,
    limit: true,
    metadata: {
      'file.path': STRING,
      'file.name': STRING,
      'file.size': BIGINT,
      'file.modification-time': timestampLtz(3),
    },
  }),
  sink: (table) => ({ changelogMode: formatNamed(required(table, 'format')).changelogMode, overwrite: true }),
};

const PRINT: Connector = {
  name: 'print',
  otherOptions: ['print-identifier', 'standard-error', 'sink.parallelism'],
  sink: () => ({ changelogMode: (offered) => offered }),
};

const BLACKHOLE: Connector = {
  name: 'blackhole',
  otherOptions: [],
  sink: () => ({ changelogMode: (offered) => offered.filter((kind) => kind !== 'UB') }),
};

export const BUILT_IN_CONNECTORS: readonly Connector[] = [
  DATAGEN,
  FILESYSTEM,
  KAFKA,
  UPSERT_KAFKA,
  JDBC,
  ...CDC_SOURCES,
  PRINT,
  BLACKHOLE,
  VALUES,
];
