import { testFixtures } from '../helpers/fixtures.ts';
import { normalized } from '../helpers/rules.ts';

testFixtures(new URL('fixtures/normalize/', import.meta.url), normalized);
