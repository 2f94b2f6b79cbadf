// Each encoding of a segment's column beside the plain form of the same rows: a frame of reference in 8, 16 or 32
// bits where that holds them, and otherwise doubles. One thread; the two take turns, and their answers must agree.
//   node bench/encodings.js [--segments 64] [--rounds 15] [part of a column's name]
import assert from 'node:assert/strict';
import { sharedArray } from '../dist/base/shared-memory.js';
import { deserializeColumn, serializeColumn } from '../dist/column/column-bytes.js';
import { decodeIds, decodeNumbers } from '../dist/column/decode-segment.js';
import { planeOf } from '../dist/column/encode-plane.js';
import { columnBytes, encodeNumbers, encodeText } from '../dist/column/encode-segment.js';
import { bitWidth, narrowType } from '../dist/column/encode-series.js';
import { MAX_SEGMENT_ROWS as ROWS } from '../dist/column/segment.js';
import { vectorOf } from '../dist/column/vector.js';
import { filterSegment, listRows } from '../dist/execute/scan/filter-segment.js';
import { VECTOR_ROWS } from '../dist/execute/vectors/batch.js';
import { arenaMark, releaseTo, runInArena, temporaryCopy } from '../dist/kernels/arena.js';
import '../dist/node/kernel-host.js';
import { seededRandom } from './dictionary/data.js';
import { median, readFlags } from './standard/measure.js';

const flags = readFlags({ segments: 64, rounds: 15 });
const rowCount = flags.segments * ROWS;
const random = seededRandom(7);
const below = (limit) => Math.floor(random() * limit);

/** Takes a next value after `meanRows` rows on average. */
function inRuns(meanRows, next) {
  let value = next(0);
  return () => (below(meanRows) === 0 ? (value = next(value)) : value);
}

const COLUMNS = {
  constant: () => 42,
  'days in runs of 500': inRuns(500, (day) => day + 1),
  'order keys in runs of 5': inRuns(5, (key) => key + 1 + below(16)),
  'numbers in runs of 20': inRuns(20, () => below(60_000)),
  'text in runs of 40': inRuns(40, () => below(200)),
  'text in runs of 500': inRuns(500, () => below(200)),
  'serial numbers': (row) => row,
  flags: () => below(2),
  'text of 7 values': () => below(7),
  'numbers below 16': () => below(16),
  'doubles 0.00 to 0.10': () => below(11) / 100,
  'doubles 0.00 to 499.99': () => below(50_000) / 100,
  'the same with 1% NaN': () => (below(100) === 0 ? NaN : below(50_000) / 100),
  'whole seconds of a year': () => 1.7e15 + 1e6 * below(365 * 86_400),
  'random doubles': random,
};

function flat(type, values, base) {
  const data = sharedArray(type, ROWS);
  for (let row = 0; row < ROWS; row++) data[row] = values[row] - base;
  return { layout: 'flat', rowCount: ROWS, data };
}

function plainForm(values, { column, summary: { min, max } }) {
  if (column.kind === 'text') {
    const idByCode = new Map(Array.from(column.codes, (code, id) => [code, id]));
    return {
      ...column,
      ids: flat(
        Uint8Array,
        values.map((code) => idByCode.get(code)),
        0,
      ),
    };
  }
  const isFramed = max - min < 2 ** 32 && values.every(Number.isInteger);
  const [type, base] = isFramed ? [narrowType(bitWidth(max - min)), min] : [Float64Array, 0];
  return { ...column, values: planeOf(flat(type, values, base), base) };
}

/** Decodes as a scan does, a vector at a time, and shows each vector to `see`. */
function decode(column, list, see) {
  runInArena(() => {
    const rows = list && temporaryCopy(list);
    const count = rows?.length ?? ROWS;
    const mark = arenaMark();
    for (let start = 0; start < count; start += VECTOR_ROWS) {
      const length = Math.min(VECTOR_ROWS, count - start);
      const wanted = rows?.subarray(start, start + length) ?? { start, length };
      const vector =
        column.kind === 'text' ? decodeIds(column, wanted, column.codes) : decodeNumbers(column, wanted);
      see?.(vector.values.slice());
      releaseTo(mark);
    }
  });
}

const oneRowIn = (count) => new Int32Array(ROWS).map((_, row) => row).filter(() => below(count) === 0);
const [tenth, hundredth] = [oneRowIn(10), oneRowIn(100)];
const SCANS = {
  Filter: (column, see, values) => {
    const test = { kind: 'column', index: 0, values, nulls: false };
    const unit = { filter: test, columns: new Map([[0, column]]), rowCount: ROWS, deleted: null };
    const { count, rows } = filterSegment(unit, (marked) => ({
      count: marked.count,
      rows: see ? listRows(marked, ROWS) : null,
    }));
    see?.([count, rows]);
  },
  'Decode all': (column, see) => decode(column, null, see),
  'Decode 10%': (column, see) => decode(column, tenth, see),
  'Decode 1%': (column, see) => decode(column, hundredth, see),
};

/** The median nanoseconds for each row of the table, of each piece of work. The first rounds warm up. */
function nanoseconds(rounds, ...works) {
  const times = works.map(() => []);
  for (let round = -2; round < rounds; round++) {
    works.forEach((work, index) => {
      const start = performance.now();
      work();
      if (round >= 0) times[index].push(performance.now() - start);
    });
  }
  return times.map((each) => (median(each) * 1e6) / rowCount);
}

/** The range from a segment's lower quartile up to its upper one. */
function middleOf(values) {
  const sorted = values
    .subarray(0, ROWS)
    .filter((_, row) => row % 64 === 0)
    .sort();
  return [sorted[256], sorted[768] > sorted[256] ? sorted[768] : Infinity];
}

function measure(name, valueAt) {
  const isText = name.startsWith('text');
  const all = new (isText ? Int32Array : Float64Array)(rowCount).map((_, row) => valueAt(row));
  const segments = Array.from({ length: flags.segments }, (_, at) =>
    all.subarray(at * ROWS, (at + 1) * ROWS),
  );
  const encode = (values) => (isText ? encodeText(vectorOf(values), null) : encodeNumbers(vectorOf(values)));
  const results = segments.map(encode);
  const blocks = results.map(({ column }) => Buffer.concat(serializeColumn(column)));
  const forms = [blocks.map(deserializeColumn), results.map((result, at) => plainForm(segments[at], result))];
  const ranges = segments.map(middleOf);

  const scans = Object.values(SCANS).map((scan) => {
    segments.forEach((_, at) => {
      const answers = [[], []];
      forms.forEach((columns, form) => scan(columns[at], (answer) => answers[form].push(answer), ranges[at]));
      assert.deepEqual(answers[0], answers[1], `${name}: the answers differ`);
    });
    const works = forms.map(
      (columns) => () => columns.forEach((column, at) => scan(column, undefined, ranges[at])),
    );
    return nanoseconds(flags.rounds, ...works);
  });
  const [writeNs, readNs] = nanoseconds(
    3,
    () => segments.forEach((values) => serializeColumn(encode(values).column)),
    () => blocks.forEach(deserializeColumn),
  );
  const perRow = (sizes) => sizes.reduce((sum, size) => sum + size) / rowCount;
  const memory = forms.map((columns) => perRow(columns.map(columnBytes)));
  const cells = [memory, [perRow(blocks.map(({ length }) => length))], ...scans, [writeNs], [readNs]];
  return [name, ...cells.map((pair) => pair.map((figure) => figure.toFixed(2)).join(' / '))];
}

const HEADS = ['Column', 'Memory', 'Disk', ...Object.keys(SCANS), 'Write', 'Read'];
const print = (cells) =>
  console.log(`| ${cells.map((cell, at) => cell.padEnd(at === 0 ? 23 : 11)).join(' | ')} |`);
console.log(`Bytes and nanoseconds for each of ${rowCount.toLocaleString('en')} rows: encoded / plain.\n`);
print(HEADS);
print(HEADS.map(() => '---'));
for (const [name, valueAt] of Object.entries(COLUMNS))
  if (name.includes(flags.positionals[0] ?? '')) print(measure(name, valueAt));
