// Columns as plain arrays, shaped so that each encoding and each way of missing one comes up.
import fc from 'fast-check';
import { encodeNumbers, encodeText } from '../../src/column/encode-segment.js';
import { vectorOf } from '../../src/column/vector.js';

export function seededRandom(seed) {
  let state = seed | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (Math.imul(state, 0x9e3779b1) >>> 0) / 2 ** 32;
  };
}

const ODD = [NaN, -0, Infinity, -Infinity, 0.1 + 0.2, Math.PI, 1e300, Number.MIN_VALUE, 2 ** 53, 0.5, 7];

const arrangement = (maxWidth, maxRows) =>
  fc.record({
    seed: fc.integer(),
    rowCount: fc.oneof(
      fc.integer({ min: 1, max: 70 }),
      fc.integer({ min: 100, max: maxRows }),
      fc.constant(maxRows),
    ),
    width: fc.oneof(fc.nat(5), fc.nat(maxWidth)),
    runRows: fc.constantFrom(1, 1, 3, 40, 300),
    isSorted: fc.boolean(),
    nullShare: fc.constantFrom(0, 0, 0, 0.1, 0.95),
  });

function cellsOf({ seed, rowCount, width, runRows, isSorted, nullShare }, valueOf) {
  const random = seededRandom(seed);
  let held = 0;
  const integers = Array.from({ length: rowCount }, (_, row) =>
    row === 0 || random() * runRows < 1 ? (held = Math.floor(random() * 2 ** width)) : held,
  );
  if (isSorted) integers.sort((left, right) => left - right);
  return integers.map((integer) => (random() < nullShare ? null : valueOf(integer, random)));
}

export const numberCells = (maxRows = 700) =>
  fc
    .tuple(
      arrangement(34, maxRows),
      fc.oneof(fc.integer({ min: -1000, max: 1000 }), fc.integer(), fc.maxSafeInteger()),
      fc.constantFrom(1, 1, 3, 25, 1e6, 86_400e6),
      fc.constantFrom(1, 1, 1, 10, 100, 1e7, 1e15, 7),
      fc.constantFrom(0, 0, 0.01, 0.2),
    )
    .map(([shape, base, step, divisor, oddShare]) =>
      cellsOf(shape, (integer, random) =>
        random() < oddShare ? ODD[Math.floor(random() * ODD.length)] : (base + step * integer) / divisor,
      ),
    );

export const codeCells = (maxRows = 700) =>
  fc
    .tuple(arrangement(16, maxRows), fc.constantFrom(1, 1000, 65_537))
    .map(([shape, gap]) => cellsOf(shape, (integer) => integer * gap));

const nullsOf = (cells) => Uint8Array.from(cells, (cell) => Number(cell === null));

export const numberColumn = (cells) =>
  encodeNumbers(
    vectorOf(
      Float64Array.from(cells, (cell) => cell ?? 0),
      nullsOf(cells),
    ),
  ).column;

export const textColumn = (cells) =>
  encodeText(
    vectorOf(
      Int32Array.from(cells, (cell) => cell ?? 0),
      nullsOf(cells),
    ),
    null,
  ).column;

/** Such as "runs 16 step". */
export function encodingOf(column) {
  const plane = column.kind === 'text' ? { entries: column.ids } : column.values;
  const { layout, data, width = 8 * data.BYTES_PER_ELEMENT } = plane.entries;
  const scale = [plane.step > 1 && 'step', plane.divisor > 1 && 'decimal', plane.exceptions && 'exceptions'];
  return [layout, width, ...scale.filter(Boolean)].join(' ');
}
