// Nothing here is timed: at these sizes exponential work would never finish, and deep recursion would be an error.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { FAMILIES } from '../../bench/size/families.ts';
import { exportIfSupported, prepare, settingsOf } from '../../bench/size/family.ts';
import { LISTS } from '../../bench/size/lists.ts';
import { STACKS } from '../../bench/size/stacks.ts';
import { environment } from '../helpers/environment.ts';

/** Thirty levels are too many for anything that doubles at each. */
const reduced = (size: number) => Math.max(Math.min(size, 30), Math.min(1000, Math.round(size / 50)));

for (const family of FAMILIES.filter(({ isChecked }) => !isChecked)) {
  test(family.name, async () => {
    const instance = family.write(reduced(family.size));
    const settings = settingsOf(family);
    // What nests or stacks is tried in both modes.
    for (const setting of STACKS.includes(family) ? [settings[0], settings[settings.length - 1]] : [settings[0]]) {
      const plan = (await prepare(await environment('', setting.mode), instance, setting.withStatistics)).planSql(
        instance.sql,
      );
      assert.is(plan.stopReason, 'complete');
      assert.ok(Number.isFinite(plan.cost) && Number.isFinite(plan.rowCount));
      assert.ok(plan.explain('PLAN_ADVICE').length < 5_000_000);
      if (setting === settings[0] && !LISTS.includes(family)) exportIfSupported(plan);
    }
  });
}

test.run();
