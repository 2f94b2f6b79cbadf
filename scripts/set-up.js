// Makes a fresh clone ready to run: installs the dependencies if any is missing, then builds.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

process.chdir(path.resolve(import.meta.dirname, '..'));
const { dependencies, devDependencies } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
const names = Object.keys({ ...dependencies, ...devDependencies });

if (!names.every((name) => fs.existsSync(`node_modules/${name}/package.json`))) {
  console.error('Installing dependencies and building…');
  const install = spawnSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel error', {
    shell: true,
    stdio: ['ignore', 2, 2],
  });
  if (install.status !== 0) process.exit(1);
}
await import('./build.js');
