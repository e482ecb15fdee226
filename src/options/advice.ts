import { analyzerChoice } from './advice-codes.ts';
import { option } from './option.ts';
import { duration, oneOf } from './types.ts';

export const ANALYZERS = option(
  'scoria.advice.analyzers',
  analyzerChoice,
  '',
  'The analyzers that PLAN_ADVICE adds to the default ones. A minus sign before a code leaves that one out.',
);

export const STATE_TTL = option(
  'table.exec.state.ttl',
  duration,
  '0 ms',
  'How long an operator keeps state that is not updated. Zero means for ever.',
);

export const NON_DETERMINISTIC_UPDATES = option(
  'table.optimizer.non-deterministic-update.strategy',
  oneOf('IGNORE', 'TRY_RESOLVE'),
  'IGNORE',
  'With TRY_RESOLVE, a lookup join of updates keeps what it found, and any other non-deterministic update is refused.',
);
