// The standard workload's files: f(pkg, region, n) in ten CSV bulks, and d(pkg, tier) with one row a name.
import fs from 'node:fs';
import path from 'node:path';
import { packageNames, seededRandom } from '../dictionary/data.js';

const BULKS = 10;
const ROWS_PER_NAME = 10;
const REGIONS = 200;
const TIERS = 5;

function csvField(text) {
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function writeCsv(file, header, rowCount, line) {
  fs.writeFileSync(
    file,
    `${header}\n${Array.from({ length: rowCount }, (_, row) => line(row)).join('\n')}\n`,
  );
}

/** Writes the files unless an earlier run has. `names` are a few of the names, for the queries' constants. */
export function standardWorkload(rowCount) {
  const folder = path.join(import.meta.dirname, '..', '.data', `standard-${rowCount}`);
  const bulks = Array.from({ length: BULKS }, (_, index) => path.join(folder, `f-${index}.csv`));
  const [dimension, sample] = ['d.csv', 'names.json'].map((name) => path.join(folder, name));
  if (!fs.existsSync(sample)) {
    console.error('Writing the workload…');
    fs.mkdirSync(folder, { recursive: true });
    const names = packageNames(rowCount / ROWS_PER_NAME);
    const random = seededRandom(7);
    const below = (limit) => Math.floor(random() * limit);
    const region = () => `region-${String(below(REGIONS)).padStart(3, '0')}`;
    for (const file of bulks) {
      writeCsv(
        file,
        'pkg,region,n',
        rowCount / BULKS,
        () => `${csvField(names[below(names.length)])},${region()},${below(1000)}`,
      );
    }
    writeCsv(dimension, 'pkg,tier', names.length, (row) => `${csvField(names[row])},${below(TIERS)}`);
    fs.writeFileSync(sample, JSON.stringify(names.slice(0, 1000)));
  }
  return { folder, bulks, dimension, names: JSON.parse(fs.readFileSync(sample, 'utf8')) };
}
