import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { fixtureGroups } from './corpus.ts';
import { fuzz } from './fuzz.ts';

test('a mutated or truncated statement gets a plan or a ScoriaError with a position', async () => {
  const { accepted, refused, crashes } = await fuzz(fixtureGroups(), 1, 1500);
  assert.is([...crashes.values()].join('\n\n'), '');
  assert.ok(accepted > 200 && refused > 200, `${accepted} accepted and ${refused} refused`);
});

test.run();
