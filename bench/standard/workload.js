// The standard workload's files: f(pkg, region, n) in ten CSV bulks, and d(pkg, tier) with one row a name.
import fs from 'node:fs';
import path from 'node:path';
import { packageNames, seededRandom, shuffle } from '../dictionary/data.js';
import { DATA_FOLDER } from './measure.js';

const BULKS = 10;
const ROWS_PER_NAME = 10;
const REGIONS = 200;
const TIERS = 5;
const URL_STEM = 'https://downloads.example.org/registry/v2/packages/';

function urlOf(name, random) {
  const hex = () => (random() * 2 ** 32).toString(16).padStart(8, '0');
  return `${URL_STEM}${name}/-/archive.tgz?integrity=${hex()}${hex()}${hex()}${hex()}`;
}

/** `picker(count, random)` makes the function that gives the index of the next row's name. */
const UNIFORM = {
  rowsPerName: ROWS_PER_NAME,
  stem: '',
  spell: (name) => name,
  picker: (count, random) => () => Math.floor(random() * count),
};
const VARIANTS = {
  standard: UNIFORM,
  // Zipf's law: the k-th name is about 1/k as frequent as the first.
  skewed: { ...UNIFORM, picker: (count, random) => () => Math.floor((count + 1) ** random()) - 1 },
  urls: { ...UNIFORM, stem: URL_STEM, spell: urlOf },
  distinct: {
    ...UNIFORM,
    rowsPerName: 1,
    picker(count, random) {
      const unused = shuffle([...Array(count).keys()], random);
      return () => unused.pop();
    },
  },
};

function csvField(text) {
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function writeCsv(file, header, rowCount, line) {
  fs.writeFileSync(
    file,
    `${header}\n${Array.from({ length: rowCount }, (_, row) => line(row)).join('\n')}\n`,
  );
}

/** Writes the files unless an earlier run has. `names` are a few of the names, and all start with `stem`. */
export function standardWorkload(rowCount, variant = 'standard') {
  if (!(variant in VARIANTS)) throw new Error(`The variants are ${Object.keys(VARIANTS).join(', ')}.`);
  const { rowsPerName, stem, spell, picker } = VARIANTS[variant];
  const folder = path.join(DATA_FOLDER, `${variant}-${rowCount}`);
  const bulks = Array.from({ length: BULKS }, (_, index) => path.join(folder, `f-${index}.csv`));
  const [dimension, sample] = ['d.csv', 'names.json'].map((name) => path.join(folder, name));
  if (!fs.existsSync(sample)) {
    console.error('Writing the workload…');
    fs.mkdirSync(folder, { recursive: true });
    const random = seededRandom(7);
    const names = packageNames(rowCount / rowsPerName).map((name) => spell(name, random));
    const pick = picker(names.length, random);
    const below = (limit) => Math.floor(random() * limit);
    const region = () => `region-${String(below(REGIONS)).padStart(3, '0')}`;
    for (const file of bulks) {
      writeCsv(
        file,
        'pkg,region,n',
        rowCount / BULKS,
        () => `${csvField(names[pick()])},${region()},${below(1000)}`,
      );
    }
    writeCsv(dimension, 'pkg,tier', names.length, (row) => `${csvField(names[row])},${below(TIERS)}`);
    fs.writeFileSync(sample, JSON.stringify(names.slice(0, 1000)));
  }
  return { folder, bulks, dimension, stem, names: JSON.parse(fs.readFileSync(sample, 'utf8')) };
}
