// What the warehouse benchmarks share: stores in a temporary folder, input and timing.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Database } from '../../dist/index.js';

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'lexicol-warehouse-'));
process.on('exit', () => fs.rmSync(root, { recursive: true }));

export const CSV = { format: 'csv', header: true, delimiter: ',' };

export function openStore(name, options) {
  return Database.open(path.join(root, name), options);
}

export function csv(header, rows) {
  const field = (value) => (typeof value === 'string' ? `"${value.replaceAll('"', '""')}"` : value);
  return Buffer.from(`${header}\n${rows.map((row) => `${row.map(field)}\n`).join('')}`);
}

export async function timed(work) {
  const startMs = performance.now();
  const value = await work();
  return { value, ms: performance.now() - startMs };
}

export function median(values) {
  return values.toSorted((left, right) => left - right)[values.length >> 1];
}
