// Fails if a folder of src imports one it may not, if files import each other at run time, or if the core uses Node.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const BASE = ['support', 'options', 'rel'];
const PLANNER = [...BASE, 'stats', 'catalog', 'sql', 'cost', 'search', 'rules', 'changelog', 'advice'];
const CORE = [...PLANNER, 'explain', 'export', 'eval'];
const MAY_IMPORT = {
  support: [],
  options: ['support'],
  rel: ['support'],
  stats: BASE,
  catalog: [...BASE, 'stats'],
  sql: [...BASE, 'catalog'],
  cost: [...BASE, 'stats'],
  search: [...BASE, 'cost'],
  rules: [...BASE, 'cost', 'search', 'changelog'],
  changelog: BASE,
  advice: [...BASE, 'changelog', 'cost', 'stats'],
  explain: PLANNER,
  export: [...PLANNER, 'explain'],
  eval: PLANNER,
  environment: CORE,
  framework: [...CORE, 'environment'],
  substrait: [...CORE, 'environment', 'framework'],
  verify: [...CORE, 'environment'],
  viewer: [...CORE, 'environment', 'framework'],
  browser: [...CORE, 'environment', 'viewer'],
  engines: [...CORE, 'environment'],
  cli: [...CORE, 'environment', 'framework', 'engines', 'viewer'],
  'index.ts': [...CORE, 'environment'],
};
const MAY_USE_NODE = ['engines', 'cli'];
const IMPORT = /^(?:import|export) (type )?(?:[^;'=]*? from )?'([^']+)'|\bimport\('([^']+)'\)/gm;

const layerOf = (file) => file.split('/')[0];
const problems = [];
const runtimeImports = new Map();

for (const found of readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.ts'))) {
  const file = found.replaceAll('\\', '/');
  const layer = layerOf(file);
  runtimeImports.set(file, []);
  if (!MAY_IMPORT[layer]) problems.push(`${file}: ${layer} is not a known layer`);
  for (const [, typeOnly, eager, lazy] of readFileSync(`src/${file}`, 'utf8').matchAll(IMPORT)) {
    const specifier = eager ?? lazy;
    if (specifier.startsWith('node:') && !MAY_USE_NODE.includes(layer)) problems.push(`${file}: uses ${specifier}`);
    if (!specifier.startsWith('.')) continue;
    const target = posix.join(posix.dirname(file), specifier);
    if (layerOf(target) !== layer && !MAY_IMPORT[layer]?.includes(layerOf(target))) {
      problems.push(`${file}: ${layer} may not import ${target}`);
    }
    if (!typeOnly) runtimeImports.get(file).push(target);
  }
}

const cleared = new Set();
function findCycles(file, path) {
  if (path.includes(file)) problems.push(`cycle: ${[...path.slice(path.indexOf(file)), file].join(' → ')}`);
  else if (!cleared.has(file)) {
    for (const target of runtimeImports.get(file) ?? []) findCycles(target, [...path, file]);
    cleared.add(file);
  }
}
for (const file of runtimeImports.keys()) findCycles(file, []);

for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
