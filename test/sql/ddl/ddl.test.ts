import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { environment, rowsOf } from '../../helpers/environment.ts';
import { testFixtures } from '../../helpers/fixtures.ts';

testFixtures(new URL('fixtures/', import.meta.url));

test('SHOW CREATE writes a statement that makes the same object, whatever is in its names', async () => {
  const env = await environment(`
    CREATE TABLE \`a\`\`b\` (
      \`select\` INT COMMENT 'it''s', r ROW<\`x y\` INT NOT NULL, \`from\` ARRAY<STRING>>, m MAP<STRING, DECIMAL(5, 2)>,
      seen TIMESTAMP_LTZ(3) METADATA FROM 'o''clock', twice AS (\`select\` + 1) * 2, span INTERVAL DAY TO SECOND,
      WATERMARK FOR seen AS seen, CONSTRAINT k PRIMARY KEY (\`select\`) NOT ENFORCED
    ) COMMENT '' DISTRIBUTED INTO 3 BUCKETS WITH ('connector' = 'x', '__proto__' = ''');--');
    CREATE VIEW v (\`order\`) AS (SELECT 1 AS a) UNION (SELECT 2) -- the end`);
  for (const object of ['TABLE `a``b`', 'VIEW v']) {
    const [[text]] = await rowsOf(env, `SHOW CREATE ${object}`);
    const copy = await environment(text);
    assert.equal(await rowsOf(copy, `SHOW CREATE ${object}`), [[text]]);
    const describe = `DESCRIBE ${object.split(' ')[1]}`;
    assert.equal(await rowsOf(copy, describe), await rowsOf(env, describe));
  }
});

test.run();
