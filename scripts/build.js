// Builds what is out of date in dist/: each folder of src/kernels/assembly with an index.ts becomes
// dist/kernels/<folder>.wasm, and the TypeScript becomes JavaScript, both file by file and as the bundle that the
// package ships. With --kernels, only the former.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

process.chdir(path.resolve(import.meta.dirname, '..'));
const ASSEMBLY = path.join('src', 'kernels', 'assembly');
const KERNEL_FLAGS = '-O3 --runtime stub --noAssert --enable simd --use abort='.split(' ');

function filesIn(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    return entry.isDirectory() ? filesIn(file) : [file];
  });
}

/** Runs `build` unless it last succeeded on the same inputs. */
async function whenChanged(name, inputs, build) {
  const hash = createHash('sha256');
  for (const file of [...inputs, 'scripts/build.js']) hash.update(file).update(fs.readFileSync(file));
  const digest = hash.digest('hex');
  const stamp = `dist/.built-${name}`;
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === digest) return;
  fs.rmSync(stamp, { force: true });
  if (!(await build())) process.exit(1);
  fs.writeFileSync(stamp, digest);
}

async function compileKernels(name) {
  const asc = await import('assemblyscript/asc');
  const files = [path.join(ASSEMBLY, name, 'index.ts'), '--outFile', `dist/kernels/${name}.wasm`];
  const { error } = await asc.main([...files, ...KERNEL_FLAGS], { stderr: process.stderr });
  return !error;
}

function compileTypeScript() {
  for (const file of filesIn('dist')) if (/\.(js|ts)$/.test(file)) fs.rmSync(file);
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const succeeds = (script) =>
    spawnSync(process.execPath, [script], { stdio: ['ignore', 2, 2] }).status === 0;
  return succeeds(tsc) && succeeds('scripts/bundle.js');
}

fs.mkdirSync('dist/kernels', { recursive: true });
const folders = fs
  .readdirSync(ASSEMBLY)
  .filter((name) => fs.statSync(path.join(ASSEMBLY, name)).isDirectory());
const modules = folders.filter((name) => fs.existsSync(path.join(ASSEMBLY, name, 'index.ts')));
const sharedFolders = folders.filter((name) => !modules.includes(name));
for (const name of modules) {
  const inputs = [name, ...sharedFolders].flatMap((folder) => filesIn(path.join(ASSEMBLY, folder)));
  await whenChanged(`${name}.wasm`, inputs, () => compileKernels(name));
}
if (!process.argv.includes('--kernels')) {
  const inputs = filesIn('src').filter((file) => !file.startsWith(ASSEMBLY));
  await whenChanged(
    'typescript',
    [...inputs, 'tsconfig.json', 'package.json', 'scripts/bundle.js'],
    compileTypeScript,
  );
}
