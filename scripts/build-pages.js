// Builds the two pages that run in a browser, each as a module of strings: see src/viewer/built.d.ts.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const DATA = '<!--data-->';
const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="M5 1h6l4 7-4 7H5L1 8z" fill="#d9480f"/></svg>`;

/** The minified code, and the folders of the packages that went into it. */
async function bundle(entry, define) {
  const { outputFiles, metafile } = await build({
    entryPoints: [`src/browser/${entry}`],
    bundle: true,
    minify: true,
    target: ['chrome120', 'firefox120', 'safari17.2'],
    legalComments: 'none',
    write: false,
    metafile: true,
    logLevel: 'warning',
    define,
  });
  const packages = Object.keys(metafile.inputs).flatMap(
    (file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
  return { code: outputFiles[0].text, packages };
}

/** A page carries copies of libraries, so it carries their licences. Those that read the same are given once. */
function licencesOf(packages) {
  const users = new Map();
  for (const folder of [...new Set(packages)].sort()) {
    const file = readdirSync(folder).find((name) => /^licen[sc]e/i.test(name));
    const text = readFileSync(`${folder}/${file}`, 'utf8').trim();
    users.set(text, [...(users.get(text) ?? []), folder.split('node_modules/').at(-1)]);
  }
  return [...users].map(([text, names]) => `${names.join(', ')}\n${text}`).join('\n\n');
}

/** Its policy lets the page run its own script and nothing else, and reach no network. */
async function page(name, title, worker) {
  const define = worker && { WORKER_SOURCE: JSON.stringify(worker.code) };
  const [script, style] = await Promise.all([bundle(`${name}/main.ts`, define), bundle(`${name}/main.css`)]);
  const code = script.code.replaceAll('<!--', '\\x3c!--');
  const hash = createHash('sha256').update(code).digest('base64');
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}${worker ? '; worker-src blob:' : ''}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(ICON)}">
<style>${style.code}</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
${worker ? '' : `<script type="application/json" id="data">${DATA}</script>`}
<script>${code}</script>
</body>
</html>
<!--
${licencesOf([...script.packages, ...(worker?.packages ?? [])])}
-->
`;
}

function writeModule(file, strings) {
  const lines = Object.entries(strings).map(([name, text]) => `exports.${name} = ${JSON.stringify(text)};\n`);
  mkdirSync('dist', { recursive: true });
  writeFileSync(file, lines.join(''));
}

export async function buildPages() {
  const [head, tail] = (await page('viewer', 'Scoria')).split(DATA);
  writeModule('dist/viewer-page.cjs', { head, tail });
  const html = await page('playground', 'Scoria playground', await bundle('playground/worker.ts'));
  writeModule('dist/playground-page.cjs', { html });
}
