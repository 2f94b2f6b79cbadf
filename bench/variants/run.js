// Saves the CSV and JSON samples of vega-datasets again as people and programs do. Each file must give the table
// that its clean twin gives, or a message that names an option. Usage: node bench/variants/run.js
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Readable } from 'node:stream';
import { isDeepStrictEqual } from 'node:util';
import { DuckDBInstance } from '@duckdb/node-api';
import { Database, LexicolError } from '../../dist/index.js';
import { csv, CSV_WAYS, JSON_WAYS } from './ways.js';

const DATA = path.join(import.meta.dirname, '../node_modules/vega-datasets/data');
/** Taken evenly from the whole sample. */
const SAMPLE_ROWS = 150;

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'lexicol-variants-'));
const duck = await (await DuckDBInstance.create()).connect();
const thinned = (rows) => rows.filter((_, at) => at % Math.ceil(rows.length / SAMPLE_ROWS) === 0);

function sourceOf(content) {
  if (content.stream)
    return Readable.from(
      Array.from({ length: Math.ceil(content.stream.length / 1001) }, (_, at) =>
        content.stream.subarray(1001 * at, 1001 * (at + 1)),
      ),
    );
  // The files have no extension, so their content must tell the format.
  return [content].flat().map((each, at) => {
    fs.writeFileSync(path.join(folder, String(at)), each);
    return path.join(folder, String(at));
  });
}

async function load(content) {
  const db = await Database.open(undefined, { decimal: 'string' });
  await db.load('t', sourceOf(content.file ?? content), content.options);
  const result = await db.query('select * from t');
  await db.close();
  const { columns } = result;
  return {
    names: columns.map(({ name }) => name),
    types: columns.map(({ type }) => type.replace(/\(.*/, '')),
    rows: result.toArrays(),
  };
}

/** Whether a loaded value is what a sample's own reader found there. */
function isValue(value, type, original) {
  if (original === null || value === null)
    return value === original || (type !== 'text' && /^(?:|NA|null)$/.test(original));
  if (type === 'date' || type === 'timestamp') return Date.parse(value) === Date.parse(original);
  if (type !== 'text' && type !== 'boolean') return Number(value) === Number(original);
  return String(value) === (typeof original === 'string' ? original : JSON.stringify(original));
}

function checkClean({ rows, types }, originals) {
  assert.equal(rows.length, originals.length);
  rows.forEach((row, index) =>
    row.forEach((value, at) =>
      assert(isValue(value, types[at], originals[index][at]), `${value} for ${originals[index][at]}`),
    ),
  );
}

async function csvSample(file) {
  const [names, ...body] = (
    await duck.runAndReadAll(`from read_csv('${file}', all_varchar = true, header = false)`)
  ).getRows();
  const rows = [names, ...thinned(body)];
  const clean = await load(csv(rows));
  checkClean(clean, rows.slice(1));
  return { rows, types: clean.types, clean, ways: CSV_WAYS };
}

function valueAt(object, dotted) {
  const value =
    dotted in object ? object[dotted] : dotted.split('.').reduce((inner, key) => inner?.[key], object);
  return value ?? null;
}

async function jsonSample(file) {
  const whole = JSON.parse(fs.readFileSync(file, 'utf8'));
  const records = Array.isArray(whole)
    ? whole
    : Object.values(whole).find((value) => Array.isArray(value) && value[0]?.constructor === Object);
  if (!records) return undefined;
  const objects = thinned(records);
  const clean = await load(JSON.stringify(objects));
  checkClean(
    clean,
    objects.map((object) => clean.names.map((name) => valueAt(object, name))),
  );
  return { objects, clean, ways: JSON_WAYS };
}

async function judge(way, content, clean) {
  try {
    const table = await load(content);
    const names = /header|name\b|names/.test(way) && way !== 'padded header' ? clean.names : table.names;
    return isDeepStrictEqual({ ...table, names }, clean) ? 'same' : 'MISREAD';
  } catch (error) {
    if (!(error instanceof LexicolError) || error.code === 'INTERNAL') return 'CRASH';
    return /\w+ option/.test(error.message)
      ? `asks for the ${/\w+ option/.exec(error.message)[0]}`
      : 'UNHELPFUL';
  }
}

const totals = {};
let sampleCount = 0;
try {
  // Dates without an offset are in UTC, for `Date.parse` as for a load.
  process.env.TZ = 'UTC';
  for (const name of fs.readdirSync(DATA).filter((name) => /\.(?:csv|tsv|json)$/.test(name))) {
    const sample = await (name.endsWith('.json') ? jsonSample : csvSample)(path.join(DATA, name)).catch(
      (cause) => {
        throw new Error(`${name} is misread in its clean form.`, { cause });
      },
    );
    if (!sample) continue;
    sampleCount++;
    for (const [way, save] of Object.entries(sample.ways)) {
      const content = save(sample);
      if (content === undefined) continue;
      const verdict = await judge(way, content, sample.clean);
      totals[verdict] = (totals[verdict] ?? 0) + 1;
      if (verdict !== verdict.toUpperCase()) continue;
      console.error(`${verdict}: ${name}, ${way}`);
      process.exitCode = 1;
    }
  }
} finally {
  fs.rmSync(folder, { recursive: true });
}
console.log(`${sampleCount} samples`);
console.table(totals);
