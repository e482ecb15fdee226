// Plans one family, in a process of its own whose heap is limited, and sends the times to index.ts.
import { TableEnvironment } from 'scoria';
import { millisecondsOf } from '../figures.ts';
import { FAMILIES } from './families.ts';
import { exportIfSupported, type Family, prepare, type Setting, settingsOf } from './family.ts';

export interface Measurement {
  readonly setting: Setting;
  /** In milliseconds. */
  readonly tenth: number;
  readonly full: number;
  /** EXPLAIN with every detail, and SQL in each dialect. */
  readonly printing: number;
  readonly isComplete: boolean;
}

async function measure(
  family: Family,
  setting: Setting,
  size: number,
): Promise<Omit<Measurement, 'setting' | 'tenth'>> {
  const instance = family.write(size);
  const env = await prepare(TableEnvironment.create({ mode: setting.mode }), instance, setting.withStatistics);
  if (family.isChecked)
    return { full: await millisecondsOf(() => env.checkScript(instance.sql)), printing: 0, isComplete: true };
  const start = performance.now();
  const plan = env.planSql(instance.sql);
  const full = performance.now() - start;
  const printing = await millisecondsOf(() => {
    plan.explain('ESTIMATED_COST', 'CHANGELOG_MODE', 'PLAN_ADVICE', 'JSON_EXECUTION_PLAN');
    exportIfSupported(plan);
  });
  return { full, printing, isComplete: plan.stopReason === 'complete' };
}

const family = FAMILIES[Number(process.argv[2])];
const small = Math.round(family.size / 10);
const measurements: Measurement[] = [];
for (const setting of settingsOf(family)) {
  await measure(family, setting, small);
  const tenth = (await measure(family, setting, small)).full;
  measurements.push({ setting, tenth, ...(await measure(family, setting, family.size)) });
}
process.send?.(measurements);
