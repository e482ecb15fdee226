import { option } from './option.ts';
import { flag } from './types.ts';

export const LOCAL_TIME_ZONE = option(
  'table.local-time-zone',
  { expected: "a time zone such as 'Europe/Berlin'", parse: (text) => (text === 'default' ? 'UTC' : text) },
  'UTC',
  'The zone in which TIMESTAMP_LTZ values are read and shown.',
);

export const OPTIONS_HINTS = option(
  'table.dynamic-table-options.enabled',
  flag,
  'true',
  'Whether a table may have an OPTIONS hint.',
);
