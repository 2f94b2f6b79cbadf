import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LexicolError } from '../../src/base/errors.js';
import { deserializeColumn, serializeColumn } from '../../src/column/column-bytes.js';
import { decodeIds, decodeNumbers } from '../../src/column/decode-segment.js';
import { columnBytes } from '../../src/column/encode-segment.js';
import { filterSegment, listRows } from '../../src/execute/scan/filter-segment.js';
import { runInArena } from '../../src/kernels/arena.js';
import { nextDouble } from '../../src/plan/ranges/number-ranges.js';
import { codeCells, encodingOf, numberCells, numberColumn, seededRandom, textColumn } from './shapes.js';

const bytesOf = (column) => Buffer.concat(serializeColumn(column));
const times = (length, item) => Array.from({ length }, (_, index) => item(index));

function read(column, rows) {
  const isText = column.kind === 'text';
  const { values, nulls } = isText ? decodeIds(column, rows, column.codes) : decodeNumbers(column, rows);
  return Array.from(values, (value, row) => (nulls?.[row] ? null : isText ? value >>> 0 : value));
}

/** Far quicker than `toEqual`, which it calls only to show a difference. */
function expectSame(actual, expected) {
  if (actual.length !== expected.length || actual.some((cell, at) => !Object.is(cell, expected[at])))
    expect(actual).toEqual(expected);
}

function checkDecoding(column, cells, random) {
  expectSame(read(column, null), cells);
  const start = Math.floor(random() * cells.length);
  const length = Math.floor(random() * (cells.length - start + 1));
  expectSame(
    runInArena(() => read(column, { start, length })),
    cells.slice(start, start + length),
  );
  for (const share of [0.7, 0.05, 0.005]) {
    const rows = [...cells.keys()].filter(() => random() < share);
    expectSame(
      runInArena(() => read(column, Int32Array.from(rows))),
      rows.map((row) => cells[row]),
    );
  }
}

/** Bounds on, just beside and between the column's values. */
function boundsFor(column, cells, count, random) {
  const moves =
    column.kind === 'text'
      ? [(code) => code, (code) => code + 1, (code) => code + Math.floor(random() * 5000)]
      : [
          (value) => value,
          nextDouble,
          (value) => -nextDouble(-value),
          (value) => value + 100 * random() - 50,
        ];
  const pick = (list) => list[Math.floor(random() * list.length)];
  const drawn = times(count, () => pick(moves)(pick(cells) ?? 0) + 0).filter(Number.isFinite);
  const bounds = [...new Set(drawn)].sort((left, right) => left - right);
  if (random() < 0.5) bounds.unshift(-Infinity);
  return bounds.length % 2 === 1 ? [...bounds, Infinity] : bounds;
}

function isIn(bounds, value) {
  // SQL puts NaN after everything.
  if (Number.isNaN(value) || value === Infinity) return bounds.at(-1) === Infinity;
  return bounds.findLastIndex((bound) => bound <= value) % 2 === 0;
}

function checkFilters(column, cells, random, boundCounts) {
  for (const boundCount of boundCounts) {
    const values = boundsFor(column, cells, boundCount, random);
    const nulls = random() < 0.5;
    const filter = { kind: 'column', index: 0, values, nulls };
    const unit = { filter, columns: new Map([[0, column]]), rowCount: cells.length, deleted: null };
    const { count, rows } = filterSegment(unit, (marked) => ({
      count: marked.count,
      rows: listRows(marked, cells.length),
    }));
    const expected = [...cells.keys()].filter((row) =>
      cells[row] === null ? nulls : isIn(values, cells[row]),
    );
    expectSame([...(rows ?? [])], expected);
    expect(count).toBe(expected.length);
  }
}

function check(column, cells, seed, boundCounts = [0, 1, 2, 5, 40, 200, 1200]) {
  const random = seededRandom(seed);
  const stored = deserializeColumn(bytesOf(column));
  if (cells.some((cell) => cell !== null)) expect(encodingOf(stored)).toBe(encodingOf(column));
  for (const form of [column, stored]) checkDecoding(form, cells, random);
  checkFilters(stored, cells, random, boundCounts);
  return encodingOf(column);
}

test('numbers decode and filter as a plain array does, in every encoding', () => {
  const seen = new Set();
  fc.assert(
    fc.property(
      numberCells(),
      fc.integer(),
      (cells, seed) => void seen.add(check(numberColumn(cells), cells, seed)),
    ),
    { numRuns: 600 },
  );
  for (const layout of ['flat', 'runs', 'packed'])
    for (const scale of ['step', 'decimal', 'exceptions'])
      expect([...seen]).toContainEqual(expect.stringMatching(`${layout}.*${scale}`));
  for (const width of [8, 16, 32, 64])
    for (const layout of ['flat', 'runs'])
      expect([...seen]).toContainEqual(expect.stringMatching(`${layout} ${width}`));
});

test('text decodes and filters as a plain array does, in every encoding', () => {
  const seen = new Set();
  fc.assert(
    fc.property(
      codeCells(1200),
      fc.integer(),
      (cells, seed) => void seen.add(check(textColumn(cells), cells, seed)),
    ),
    { numRuns: 200 },
  );
  expect([...seen]).toEqual(
    expect.arrayContaining(['flat 8', 'flat 16', 'runs 8', 'packed 1', 'packed 2', 'packed 4']),
  );
});

const ROWS = 65_536;
const scattered = (row, count) => (Math.imul(row + 1, 0x9e3779b1) >>> 7) % count;

// The last two numbers are the most bits that a row may take in memory and on disk.
test.each([
  ['a constant', () => 42, 'runs 8', 0.01, 0.01],
  ['a constant double', () => Math.PI, 'runs 64', 0.01, 0.01],
  ['zeros of both signs', (row) => (row & 1024 ? 0 : -0), 'runs 64', 0.1, 0.1],
  ['sorted days', (row) => 19_000 + (row >> 7), 'runs 16', 0.3, 0.2],
  ['a change in the last row', (row) => Number(row === ROWS - 1), 'runs 8', 0.01, 0.01],
  ['rare values among NULLs', (row) => (row % 500 === 3 ? row : null), 'runs 8 step', 1.1, 1.1],
  ['serial numbers', (row) => 1e9 + row, 'flat 16', 16, 2.1],
  ['short runs', (row) => scattered(row >> 2, 60_000), 'flat 16', 16, 5.1],
  ['seven values', (row) => scattered(row, 7), 'packed 4', 4, 3.01],
  ['flags', (row) => scattered(row, 2), 'packed 1', 1, 1.01],
  ['hundredths up to a tenth', (row) => scattered(row, 11) / 100, 'packed 4 decimal', 4, 4.01],
  ['prices', (row) => (scattered(row, 50_000) - 999) / 100, 'flat 16 decimal', 16, 16.01],
  [
    'prices and a few NaN',
    (row) => (row % 999 ? scattered(row, 4000) / 100 : NaN),
    'flat 16 decimal exceptions',
    16.1,
    12.1,
  ],
  ['whole seconds', (row) => 1.7e15 + 1e6 * scattered(row, 3e7), 'flat 32 step', 32, 25.01],
  [
    'a step that one row breaks',
    (row) => (row === 4321 ? 500 : 1000 * scattered(row, 100)),
    'flat 8 step',
    8,
    8.01,
  ],
  ['sevenths', (row) => row / 7, 'flat 64', 64, 64.01],
])('a full segment of %s', (_, valueAt, encoding, memoryBits, diskBits) => {
  const cells = times(ROWS, valueAt);
  const column = numberColumn(cells);
  expect(check(column, cells, 1, [2])).toBe(encoding);
  expect((8 * columnBytes(column)) / ROWS).toBeLessThanOrEqual(memoryBits);
  expect((8 * bytesOf(column).length) / ROWS).toBeLessThanOrEqual(diskBits);
});

test('a full segment of text in runs, under a set of many ranges', () => {
  const cells = times(ROWS, (row) => 1000 * scattered(row >> 5, 3000));
  expect(check(textColumn(cells), cells, 1, [2, 40, 700])).toBe('runs 16');
});

test('integers of every width come back from their bits', () => {
  for (let width = 0; width <= 32; width++) {
    const random = seededRandom(width + 1);
    const cells = [2 ** width - 1, 0, ...times(35 + width, () => Math.floor(random() * 2 ** width))];
    expectSame(read(deserializeColumn(bytesOf(numberColumn(cells))), null), cells);
  }
});

const anyColumn = fc.oneof(numberCells(300).map(numberColumn), codeCells(300).map(textColumn));

test('bytes of any encoding that are cut short or go on are refused', () => {
  fc.assert(
    fc.property(anyColumn, fc.nat(), (column, place) => {
      const bytes = bytesOf(column);
      for (const length of [place % bytes.length, place % Math.min(60, bytes.length), bytes.length - 1])
        expect(() => deserializeColumn(bytes.subarray(0, length))).toThrow(/no valid/);
      expect(() => deserializeColumn(Buffer.concat([bytes, Buffer.of(0)]))).toThrow(/no valid length/);
    }),
  );
});

// A changed value is for the block's checksum to find. What gets past that must still be a column.
test('a changed byte is refused, or leaves a column whose filter agrees with its rows', () => {
  let refusedCount = 0;
  fc.assert(
    fc.property(anyColumn, fc.integer(), (column, seed) => {
      const random = seededRandom(seed);
      for (let round = 0; round < 10; round++) {
        const bytes = bytesOf(column);
        bytes[Math.floor(random() ** 3 * bytes.length)] ^= 1 << Math.floor(8 * random());
        let changed;
        try {
          changed = deserializeColumn(bytes);
        } catch (error) {
          if (!(error instanceof LexicolError) || error.code !== 'CORRUPT') throw error;
          refusedCount++;
          continue;
        }
        if (changed.codes?.length !== 0) checkFilters(changed, read(changed, null), random, [2]);
      }
    }),
    { numRuns: 200 },
  );
  expect(refusedCount).toBeGreaterThan(200);
});

const runs = numberColumn(times(400, (row) => Math.floor(row / 100)));
const prices = numberColumn(times(400, (row) => (row % 200 ? row / 100 : NaN)));
const text = textColumn(times(400, (row) => row % 5));
const withPlane = (column, change) => ({ ...column, values: { ...column.values, ...change } });
const withStarts = (...starts) =>
  withPlane(runs, { entries: { ...runs.values.entries, starts: Uint16Array.from(starts) } });

test.each([
  ['runs that start late', withStarts(1, 100, 200, 300), 'list of rows'],
  ['an empty run', withStarts(0, 100, 100, 300), 'list of rows'],
  ['a run past the end', withStarts(0, 100, 200, 400), 'list of rows'],
  [
    'an exception past the end',
    withPlane(prices, { exceptions: { ...prices.values.exceptions, rows: Uint16Array.of(0, 400) } }),
    'list of rows',
  ],
  ['a step of 0', withPlane(prices, { step: 0 }), 'scale'],
  ['a negative divisor', withPlane(prices, { divisor: -100 }), 'scale'],
  ['scaled doubles', withPlane(numberColumn([Math.PI]), { step: 2 }), 'scale'],
  ['a base that is no integer', withPlane(runs, { base: NaN }), 'base'],
  ['a local id without a code', { ...text, codes: text.codes.subarray(1) }, 'local ids'],
])('%s: refused', (_, column, what) => {
  expect(() => deserializeColumn(bytesOf(column))).toThrow(`a column has no valid ${what}`);
});
