import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { coreSize } from '../../bench/footprint/bundle.ts';

/** A little above its present size, so that growth is a decision. */
const MAX_GZIPPED_KB = 320;

test(`the core bundles for a browser, in under ${MAX_GZIPPED_KB} KB gzipped`, async () => {
  const { gzipped } = await coreSize();
  assert.ok(gzipped < MAX_GZIPPED_KB, `it has ${gzipped.toFixed(1)} KB`);
});

test.run();
