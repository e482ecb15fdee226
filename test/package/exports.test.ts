// What the package exports is a promise for good, so the manual lists it all and this holds the two together.
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const manual = readFileSync('docs/api.md', 'utf8');
const entryPoints = Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).exports).filter(
  ([, entry]) => entry.types,
);

function exportsOf(file: string) {
  const source = readFileSync(file, 'utf8');
  assert.not.match(source, /^export (\*|default)/m, `${file} must name what it exports`);
  const listed = [...source.matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(([, names]) =>
    names.match(/\w+(?=\s*(?:,|$))/g),
  );
  const declared = [...source.matchAll(/^export (?:async )?(?:function|const|class|interface|type) (\w+)/gm)].map(
    ([, name]) => name,
  );
  return [...listed, ...declared].sort();
}

for (const [path, { types }] of entryPoints) {
  const name = `scoria${path.slice(1)}`;
  test(`docs/api.md lists exactly the exports of ${name}`, () => {
    const [, item = ''] = new RegExp(`^- \\*\\*${name}\\*\\*([\\s\\S]*?)(?=^- |^$)`, 'm').exec(`${manual}\n`) ?? [];
    const listed = [...item.matchAll(/`(\w+)`/g)].map(([, each]) => each);
    assert.equal(listed.sort(), exportsOf(types.replace('./dist/types', 'src').replace('.d.ts', '.ts')));
  });
}

test.run();
