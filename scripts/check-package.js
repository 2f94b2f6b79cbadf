// Installs the package into empty projects, from its tarball and from a git URL, and uses it there:
// the command, every import, their types, and the worker threads.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const ROOT = path.resolve(import.meta.dirname, '..');
const TSC = path.join(ROOT, 'node_modules/typescript/bin/tsc');

const PROGRAM = `
import { Database, LexicolError, type LoadReport, type Result } from 'lexicol';
import { OrderedDictionary } from 'lexicol/dictionary';
import { generateStrings } from 'lexicol/lab';

const db = await Database.open('store');
const report: LoadReport = await db.load('fruit', [{ name: 'peach' }]);
const result: Result<{ name: string }> = await db.query("select name from fruit where name like 'pe%' order by 1");
const arrowRows: number = (await result.toArrow()).numRows;
// @ts-expect-error The types must be real, and not any.
const failure: unknown = await db.query(1).catch((error: unknown) => error);
await db.close();

const dictionary = new OrderedDictionary();
const sorted: string[] = dictionary.decode(dictionary.encode(['pear', 'fig']).codes.sort());
const generated = generateStrings({ count: 3 }).length;
console.log(JSON.stringify([report.rows, result.rows, arrowRows, failure instanceof LexicolError, sorted, generated]));
`;
const EXPECTED = [1, [{ name: 'peach' }, { name: 'pear' }], 2, true, ['fig', 'pear'], 3];

const BUNDLE_PROGRAM = `
import assert from 'node:assert/strict';
import { Database, LexicolError } from 'lexicol';

for (const entry of ['lexicol/dictionary', 'lexicol/lab']) assert.equal((await import(entry)).LexicolError, LexicolError);

const deadline = setTimeout(() => assert.fail('No worker became ready.'), 60_000);
// Only a worker that has said that it is ready is sent a job.
let jobCount = 0;
process.on('worker', (worker) => {
  const post = worker.postMessage.bind(worker);
  worker.postMessage = (job) => (jobCount++, post(job));
});
process.on('warning', assert.ifError);
const db = await Database.open(undefined, { threads: 2 });
const names = (prefix) => Array.from({ length: 200_000 }, (_, row) => ({ name: prefix + Math.sin(row) }));
while (jobCount === 0) await db.load('warm', names('before the worker is ready '));
await db.load('t', names('first '));
await db.load('t', names('second '));
assert.deepEqual((await db.query('select count(distinct name) from t')).toArrays(), [[400_000]]);
await db.close();
clearTimeout(deadline);
`;

/** The files and packages that importing a file of the bundle loads at once. */
function staticImports(folder, entry) {
  const found = new Set([`./${entry}`]);
  for (const name of found) {
    if (!name.startsWith('.')) continue;
    const code = fs.readFileSync(path.join(folder, name), 'utf8');
    for (const [, imported] of code.matchAll(/^import (?:.* from )?"(.+)";$/gm)) found.add(imported);
  }
  return [...found];
}

function checkLoadsLittle(folder) {
  const holdsSql = (name) =>
    name.startsWith('.') && fs.readFileSync(path.join(folder, name), 'utf8').includes('libpg-query');
  const isLibrary = (name) => !/^(?:\.|node:)/.test(name);
  const [main, dictionary] = ['index.js', 'dictionary.js'].map((entry) => staticImports(folder, entry));
  assert.deepEqual([main.some(holdsSql), dictionary.some(holdsSql)], [true, false]);
  assert.deepEqual([...main, ...dictionary].filter(isLibrary), []);
}

function run(cwd, command, ...words) {
  return execFileSync(command, words, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

function packTarball(folder) {
  const [{ filename, files, size }] = JSON.parse(
    run(ROOT, 'npm', 'pack', '--json', '--pack-destination', folder),
  );
  const shipped = /^(?:dist\/.*\.(?:d\.ts|wasm)|dist\/bundle\/.*|package\.json|README\.md|LICENSE)$/;
  assert.deepEqual(
    files.map((file) => file.path).filter((name) => !shipped.test(name)),
    [],
  );
  console.log(`The tarball has ${files.length} files and ${Math.round(size / 1000)} kB.`);
  return path.join(folder, filename);
}

/** A repository of the working tree as it is now, committed or not. */
function makeRepository(folder) {
  const repository = path.join(folder, 'lexicol.git');
  run(folder, 'git', 'init', '--quiet', '--bare', repository);
  const git = (...words) => run(ROOT, 'git', '--git-dir', repository, '--work-tree', ROOT, ...words);
  git('add', '--all');
  const settings = ['user.name=check', 'user.email=', 'commit.gpgsign=false'].flatMap((each) => ['-c', each]);
  git(...settings, 'commit', '--quiet', '--message', 'Check the package');
  return `git+${pathToFileURL(repository).href}`;
}

function checkInstalled(project, specifier, ...installFlags) {
  const write = (name, text) => fs.writeFileSync(path.join(project, name), text);
  fs.mkdirSync(project);
  write('package.json', JSON.stringify({ private: true, type: 'module' }));
  run(project, 'npm', 'install', specifier, '--prefer-offline', '--no-audit', '--no-fund', ...installFlags);

  const lexicol = (...words) => run(project, path.join(project, 'node_modules/.bin/lexicol'), ...words);
  write('fruit.csv', 'name\npear\nfig\n');
  lexicol('load', 'store', 'fruit', 'fruit.csv');
  assert.equal(
    lexicol('query', 'store', 'select min(name) as first from fruit'),
    'first\n─────\nfig\n(1 row)\n',
  );

  write('program.ts', PROGRAM);
  const compilerOptions = { target: 'ES2022', module: 'NodeNext', strict: true, skipLibCheck: false };
  write('tsconfig.json', JSON.stringify({ compilerOptions, files: ['program.ts'] }));
  execFileSync(process.execPath, [TSC], { cwd: project, stdio: ['ignore', 'inherit', 'inherit'] });
  assert.deepEqual(JSON.parse(run(project, process.execPath, 'program.js')), EXPECTED);
  write('bundle.js', BUNDLE_PROGRAM);
  run(project, process.execPath, 'bundle.js');
  checkLoadsLittle(path.join(project, 'node_modules/lexicol/dist/bundle'));
  console.log(
    `Installed from ${path.basename(project)}: the command, the imports, their types and the workers work.`,
  );
}

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'lexicol-package-'));
try {
  // The tarball must need no install script. From git, npm runs `prepare` to build it.
  checkInstalled(path.join(folder, 'tarball'), packTarball(folder), '--ignore-scripts');
  checkInstalled(path.join(folder, 'git'), makeRepository(folder));
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
