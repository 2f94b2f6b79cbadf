// Writes the results of `npm run bench` into the docs: each passage between its markers, and the chart.
// Usage: npm run bench:publish
import fs from 'node:fs';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';
import { readResults } from '../standard/measure.js';
import { chartOf } from './chart.js';
import { PASSAGES, VARIANTS } from './tables.js';

const PARTS = ['standard', 'scaling', 'filters', 'tpch', 'client', ...Object.keys(VARIANTS), 'portable'];
const MARKED = /(<!-- bench: (\w+) -->).*?(<!-- end -->)/gs;
const root = path.join(import.meta.dirname, '..', '..');

const results = readResults(PARTS);
const missing = PARTS.filter((part) => !results[part]);
if (missing.length > 0) throw new Error(`Some results are missing. Run: npm run bench -- --parts ${missing}`);

for (const page of ['README.md', 'docs/performance.md']) {
  const filepath = path.join(root, page);
  const text = fs
    .readFileSync(filepath, 'utf8')
    .replace(MARKED, (_, start, name, end) => `${start}\n\n${PASSAGES[name](results)}\n\n${end}`);
  fs.writeFileSync(filepath, await format(text, { ...(await resolveConfig(filepath)), filepath }));
}
fs.writeFileSync(path.join(root, 'docs', 'performance.svg'), chartOf(results));
