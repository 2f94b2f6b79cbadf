import fc from 'fast-check';
import { expect, it } from 'vitest';
import { BIGINT, TEXT } from '../../src/base/data-type.js';
import { packStrings, stringAt, stringCount } from '../../src/base/packed-strings.js';
import { ExactWriter } from '../../src/column/exact.js';
import { vectorOf } from '../../src/column/vector.js';
import { ownIdVector } from '../../src/formats/cells/pick-strings.js';
import { RunColumn } from '../../src/load/run-builder.js';
import { RunMemory } from '../../src/load/run-memory.js';
import { valueAt } from '../support/load.js';

const ENTRIES = Array.from({ length: 30 }, (_, id) => `entry ${id}`.repeat(id));
const strings = packStrings(ENTRIES);
const nullsOf = (cells) =>
  cells.includes(null) ? Uint8Array.from(cells, (cell) => Number(cell === null)) : null;
/** Runs of batches, each with the row from which it is taken. */
const runsOf = (cell) =>
  fc.array(fc.array(fc.tuple(fc.array(fc.option(cell), { minLength: 2 }), fc.nat(1)), { maxLength: 4 }), {
    maxLength: 3,
  });

function checkRuns(type, runs, columnOf, read, spell) {
  const run = new RunColumn('v', type, new RunMemory());
  for (const batches of runs) {
    for (const [cells, start] of batches) run.add(columnOf(cells), start, cells.length);
    const column = run.take();
    const expected = batches
      .flatMap(([cells, start]) => cells.slice(start))
      .map((cell) => (cell === null ? null : spell(cell)));
    if (column.usesAllStrings) {
      const { values, nulls } = column.vector;
      expect(new Set(values.filter((_, row) => !nulls?.[row])).size).toBe(stringCount(column.strings));
    }
    expect(Array.from(column.vector.values, (_, row) => read(column, row))).toEqual(expected);
  }
}

it('gives back the text of each run, however few of a dictionary its batches use', () => {
  const columnOf = (ids) => ({ vector: vectorOf(Int32Array.from(ids), nullsOf(ids)), strings });
  const read = ({ vector, strings }, row) =>
    vector.nulls?.[row] ? null : stringAt(strings, vector.values[row]);
  fc.assert(
    fc.property(runsOf(fc.nat(29)), (runs) => checkRuns(TEXT, runs, columnOf, read, (id) => ENTRIES[id])),
  );
});

it('gives back written cells, and has no string for a NULL', () => {
  const columnOf = (cells) => ({
    vector: ownIdVector(cells.length, nullsOf(cells)),
    strings: packStrings(cells.map((cell) => cell ?? '')),
  });
  const read = (column, row) => {
    expect(column.usesAllStrings).toBe(true);
    return column.vector.nulls?.[row] ? null : stringAt(column.strings, column.vector.values[row]);
  };
  const cell = fc.constantFrom('', 'a', 'é'.repeat(700));
  fc.assert(fc.property(runsOf(cell), (runs) => checkRuns(TEXT, runs, columnOf, read, String)));
});

it('gives back the numbers of each run, whichever batches have NULLs or large values', () => {
  function columnOf(cells) {
    const writer = new ExactWriter(new Float64Array(cells.length));
    cells.forEach((cell, row) => writer.set(row, cell ?? 0n));
    return { vector: writer.finish(nullsOf(cells)) };
  }
  const number = fc.oneof({ weight: 9, arbitrary: fc.bigInt(0n, 9n) }, fc.bigInt(0n, 2n ** 62n));
  fc.assert(
    fc.property(runsOf(number), (runs) =>
      checkRuns(BIGINT, runs, columnOf, ({ vector }, row) => valueAt(BIGINT, vector, row), String),
    ),
  );
});
