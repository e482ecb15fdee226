import * as advice from './advice.ts';
import type { Option } from './option.ts';
import * as planner from './planner.ts';
import * as session from './session.ts';
import * as statistics from './statistics.ts';
import * as streaming from './streaming.ts';

/** Every option that Scoria reads. These files export nothing but options. */
export const KNOWN_OPTIONS: readonly Option<unknown>[] = Object.values({
  ...advice,
  ...planner,
  ...session,
  ...statistics,
  ...streaming,
});
