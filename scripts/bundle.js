// Joins the modules in dist/ into the few files of dist/bundle/, which are the JavaScript that the package ships.
// Node takes several times as long to find and link hundreds of modules as to run them.
//
// A module lies in one file only, so every entry point has the same classes. What the source imports on first use
// stays a file of its own. The package's dependencies stay outside. Two small libraries that every start needs are
// development dependencies instead, and are taken in with their licences.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'rolldown';

const ROOT = path.resolve(import.meta.dirname, '..');
const DIST = path.join(ROOT, 'dist');
// As deep as dist/node and dist/cli, whose modules find the kernels and package.json through the package root.
const BUNDLE = path.join(DIST, 'bundle');
const ENTRIES = {
  index: 'index.js',
  dictionary: 'dictionary.js',
  lab: 'lab.js',
  cli: 'cli/main.js',
  worker: 'node/worker.js',
};
const { dependencies } = JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8'));
const input = Object.fromEntries(
  Object.entries(ENTRIES).map(([name, file]) => [name, path.join(DIST, file)]),
);

/** For each module that an entry point needs from the start, the names of all that do. */
const usersByModule = new Map();

/** Modules with the same users make one file. Left to itself, the bundler cuts them up for every later import too. */
function chunkName(id, graph) {
  if (usersByModule.size === 0) {
    for (const [name, entry] of Object.entries(input)) {
      const needed = new Set(graph.getModuleInfo(entry).importedIds);
      for (const each of needed) {
        usersByModule.set(each, [...(usersByModule.get(each) ?? []), name]);
        for (const imported of graph.getModuleInfo(each)?.importedIds ?? []) needed.add(imported);
      }
    }
  }
  return usersByModule.get(id)?.join('-') ?? null;
}

let startsBundledWorker = false;
const bundledWorker = {
  name: 'bundled-worker',
  transform: {
    filter: { code: '/dist/node/worker.js' },
    handler(code) {
      startsBundledWorker = true;
      return code.replaceAll('/dist/node/worker.js', '/dist/bundle/worker.js');
    },
  },
};

fs.rmSync(BUNDLE, { recursive: true, force: true });
const { output } = await build({
  input,
  external: (id) => Object.keys(dependencies).includes(id.split('/', id.startsWith('@') ? 2 : 1).join('/')),
  resolve: { mainFields: ['module', 'main'] },
  platform: 'node',
  preserveEntrySignatures: 'allow-extension',
  plugins: [bundledWorker],
  output: {
    dir: BUNDLE,
    format: 'esm',
    comments: false,
    // A single character past Latin-1 would double the size of a file's text in memory.
    minify: { compress: false, mangle: false, codegen: { removeWhitespace: false, asciiOnly: true } },
    codeSplitting: {
      groups: [{ name: chunkName, debugName: 'by users' }],
      includeDependenciesRecursively: false,
    },
  },
});
if (!startsBundledWorker)
  throw new Error('No module names dist/node/worker.js, so the bundle would start no workers.');

const includedLibraries = output
  .flatMap((chunk) => chunk.moduleIds ?? [])
  .flatMap((id) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(id.replaceAll(path.sep, '/'))?.[1] ?? []);
const licences = [...new Set(includedLibraries)].sort().map((name) => {
  const text = fs.readFileSync(path.join(ROOT, 'node_modules', name, 'LICENSE'), 'utf8');
  return `These files include ${name}, under this licence:\n\n${text}`;
});
fs.writeFileSync(path.join(BUNDLE, 'LICENSES.txt'), licences.join('\n\n'));
fs.chmodSync(path.join(BUNDLE, 'cli.js'), 0o755);
