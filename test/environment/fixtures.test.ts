import { testFixtures } from '../helpers/fixtures.ts';

testFixtures(new URL('fixtures/', import.meta.url));
