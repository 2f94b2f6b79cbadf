import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deserializeColumn, serializeColumn } from '../../src/column/column-bytes.js';
import { decodeIds, decodeNumbers } from '../../src/column/decode-segment.js';
import { encodeNumbers, encodeText } from '../../src/column/encode-segment.js';
import { exactAt, ExactWriter } from '../../src/column/exact.js';
import { vectorOf } from '../../src/column/vector.js';

const bytesOf = (column) => Buffer.concat(serializeColumn(column));
const stored = (column) => deserializeColumn(bytesOf(column));
const nullsOf = (cells) => Uint8Array.from(cells, (cell) => Number(cell === null));
const cellsOf = (cell) => fc.array(fc.option(cell), { minLength: 1, maxLength: 70 });
const withNulls = ({ values, nulls }, read = (row) => values[row]) =>
  Array.from(values, (_, row) => (nulls?.[row] ? null : read(row)));

const framedIntegers = fc
  .tuple(fc.maxSafeInteger(), fc.integer({ min: 0, max: 34 }))
  .chain(([base, width]) =>
    cellsOf(fc.integer({ min: 0, max: 2 ** width - 1 }).map((offset) => base + offset)),
  );

test('numbers come back as they went in, with their bounds', () => {
  const odd = fc.constantFrom(0, -0, 1, NaN, Infinity, -Infinity, 2 ** 53, 2 ** 60);
  fc.assert(
    fc.property(
      fc.oneof(framedIntegers, cellsOf(fc.double()), cellsOf(odd), cellsOf(fc.constantFrom(0, -0))),
      (cells) => {
        const { column, summary } = encodeNumbers(
          vectorOf(
            Float64Array.from(cells, (cell) => cell ?? 0),
            nullsOf(cells),
          ),
        );
        expect(withNulls(decodeNumbers(column, null))).toEqual(cells);
        expect(withNulls(decodeNumbers(stored(column), null))).toEqual(cells);
        const present = cells.filter((cell) => cell !== null);
        expect(summary.nullCount).toBe(cells.length - present.length);
        const bounds = present.length > 0 ? [Math.min(...present), Math.max(...present)] : [0, 0];
        expect([summary.min + 0, summary.max + 0]).toEqual(bounds.map((bound) => bound + 0));
      },
    ),
    { numRuns: 400 },
  );
});

test('exact values of 38 digits lose none', () => {
  const value = fc.oneof(fc.bigInt(-(10n ** 38n), 10n ** 38n), fc.bigInt(2n ** 53n - 2n, 2n ** 53n + 2n));
  fc.assert(
    fc.property(cellsOf(value), (cells) => {
      const writer = new ExactWriter(new Float64Array(cells.length));
      cells.forEach((cell, row) => writer.set(row, cell ?? 0n));
      const vector = decodeNumbers(stored(encodeNumbers(writer.finish(nullsOf(cells))).column), null);
      expect(withNulls(vector, (row) => exactAt(vector, row))).toEqual(cells);
    }),
  );
});

function checkText(cells) {
  const vector = vectorOf(
    Int32Array.from(cells, (cell, row) => (cell === null ? 0 : row)),
    nullsOf(cells),
  );
  const { column, summary } = encodeText(
    vector,
    Uint32Array.from(cells, (cell) => cell ?? 7),
  );
  const codes = Uint32Array.from(new Set(cells.filter((cell) => cell !== null))).sort();
  expect([summary.min, summary.max]).toEqual([codes[0] ?? 0, codes.at(-1) ?? 0]);
  for (const form of [column, stored(column)]) {
    expect(form.codes.join()).toBe(codes.join());
    expect(form.ids.data.BYTES_PER_ELEMENT).toBe(codes.length <= 256 ? 1 : 2);
    const decoded = decodeIds(form, null, form.codes);
    expect(withNulls(decoded, (row) => decoded.values[row] >>> 0).join()).toBe(cells.join());
  }
  return column;
}

test('text gets a sorted table of just its codes', () => {
  const code = fc.oneof(fc.nat(5), fc.nat(2 ** 32 - 1), fc.constant(2 ** 32 - 1));
  fc.assert(
    fc.property(cellsOf(code), (cells) => void checkText(cells)),
    { numRuns: 300 },
  );
});

test.each([1, 256, 257, 2048, 2049, 65_536])('a full segment with %i distinct codes', (count) => {
  const spread = (row) => Math.imul(row % count, 0x9e3779b1) >>> 0;
  checkText(Array.from({ length: 65_536 }, (_, row) => spread(row)));
  const clustered = (row) => (row === 9 ? 2 ** 32 - 1 : row % count);
  checkText(Array.from({ length: 65_536 }, (_, row) => (row % 1000 === 1 ? null : clustered(row))));
});

test('integers take the bits of their range', () => {
  const { column } = encodeNumbers(
    vectorOf(Float64Array.from({ length: 8000 }, (_, row) => 1e12 + (row % 1000))),
  );
  expect(column.values.entries.data).toBeInstanceOf(Uint16Array);
  expect(bytesOf(column).length).toBeLessThan((8000 * 10) / 8 + 20);
});

test('bytes that are cut short or have an unknown encoding are refused', () => {
  const bytes = bytesOf(checkText([5, null, 900, 5]));
  for (let length = 0; length < bytes.length; length++) {
    expect(() => deserializeColumn(bytes.subarray(0, length))).toThrow(/no valid/);
  }
  expect(() => deserializeColumn(Uint8Array.of(0, 1, 0, 0, 0, 0, 9))).toThrow(/encoding/);
});
