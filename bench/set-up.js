// Installs the peers and the plotting library, unless they are there.
import { execSync } from 'node:child_process';
import fs from 'node:fs';

process.chdir(import.meta.dirname);
const { dependencies } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
const installed = (name) => fs.existsSync(`node_modules/${name}/package.json`);
const npm = (command) => execSync(`npm ${command} --ignore-scripts --loglevel error`, { stdio: 'inherit' });

if (!Object.keys(dependencies).every(installed)) npm('ci');

// Polars' platform packages ask for a later Node than they need, so on Node 20 npm skips them unless they are named.
const libc = () => (process.report.getReport().header.glibcVersionRuntime ? '-gnu' : '-musl');
const suffix = { linux: libc, win32: () => '-msvc' }[process.platform]?.() ?? '';
const polars = `nodejs-polars-${process.platform}-${process.arch}${suffix}`;
if (!installed(polars)) npm(`install --no-save ${polars}@${dependencies['nodejs-polars']}`);
