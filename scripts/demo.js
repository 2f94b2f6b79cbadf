// `npm start`: loads the extracts in data/ into a temporary store, and queries them.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Database } from '../dist/index.js';
import { formatCount } from '../dist/base/printable.js';
import { formatBytes, formatDuration } from '../dist/cli/output/amounts.js';
import { printAnswer } from '../dist/cli/output/answer.js';
import { Table } from '../dist/cli/output/table.js';
import { printLines, watchStreams } from '../dist/cli/terminal.js';

const BULKS = [
  ['cities', 'cities-large.csv.gz', ['name']],
  ['cities', 'cities-medium.csv.gz', ['name']],
  ['cities', 'cities-small.csv.gz', ['name']],
  ['zipcodes', 'zipcodes.csv.gz', ['city']],
];
const LIKE = "select count(*) as cities, sum(population) as people from cities where name like 'San %'";
const SORT =
  'select name, country, population from cities where population > 1000000\norder by name desc limit 5';
const JOIN = `select c.name, z.state, c.population, count(*) as zip_codes
from cities c join zipcodes z on z.city = c.name and z.state = c.region
where c.country = 'US' group by 1, 2, 3 order by zip_codes desc, name limit 5`;

const styled = (code, text) => (process.stdout.hasColors?.() ? `\x1b[${code}m${text}\x1b[0m` : text);
const heading = (text) => printLines(['', styled(1, text)]);
const showSql = (sql) =>
  printLines(sql.split('\n').map((line, index) => styled(36, `${index ? ' ' : '>'} ${line}`)));

async function loadBulks(db) {
  const rows = [];
  for (const [table, file, place] of BULKS) {
    const startMs = performance.now();
    const report = await db.load(table, path.join(import.meta.dirname, '../data', file), {
      dictionaries: { place },
    });
    const counts = [report.rows, report.newStrings, report.relabelled].map(formatCount);
    rows.push([file, table, ...counts, formatDuration(performance.now() - startMs)]);
  }
  const headings = ['file', 'table', 'rows', 'new strings', 'relabelled', 'time'];
  await printLines(
    new Table(headings.map((heading, index) => ({ heading, alignsRight: index > 1 }))).lines(rows),
  );
}

async function showCompression(db) {
  const loaded = await db.info();
  await db.compact();
  const { dictionaries, storedBytes } = await db.info();
  const place = dictionaries.find(({ name }) => name === 'place');
  // A gzip file ends with the length of its content.
  const files = BULKS.map(([, file]) => fs.readFileSync(path.join(import.meta.dirname, '../data', file)));
  const csvBytes = files.reduce((sum, bytes) => sum + bytes.readUInt32LE(bytes.length - 4), 0);
  const share = (part, whole) => `${formatBytes(part)} (${Math.round((100 * part) / whole)}%)`;
  await printLines([
    `The dictionary: ${formatCount(place.stringCount)} names, ${formatBytes(place.rawBytes)} as plain text, ` +
      `${share(place.memoryBytes, place.rawBytes)} with codes and indexes.`,
    `The whole store: ${formatBytes(csvBytes)} as CSV, ${share(loaded.storedBytes, csvBytes)} on disk, ` +
      `${share(storedBytes, csvBytes)} once compacted.`,
  ]);
}

async function showQuery(db, sql) {
  await showSql(sql);
  await printAnswer(db.stream(sql), 'table');
}

watchStreams();
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'lexicol-demo-'));
const db = await Database.open(folder);
try {
  await heading('1. Four bulks of GeoNames places, with their names in one shared dictionary');
  await loadBulks(db);
  await heading('2. Compression');
  await showCompression(db);
  await heading('3. Codes keep string order, so a prefix is a range of integers');
  await showQuery(db, LIKE);
  await showQuery(db, 'explain analyze\n' + LIKE);
  await heading('4. A sort compares codes, in Unicode order, and decodes only the rows that it returns');
  await showQuery(db, SORT);
  await heading('5. A join within one dictionary compares no strings');
  await showQuery(db, JOIN);
  await heading('Your turn');
  await printLines(['npx lexicol load warehouse cities data/cities-*.csv.gz', 'npx lexicol shell warehouse']);
} finally {
  await db.close();
  fs.rmSync(folder, { recursive: true });
}
