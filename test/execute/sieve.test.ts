// A clock that only the tests' own work advances makes the observed costs exact.
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { LexicolError } from '../../src/base/errors.js';
import { runSteps } from '../../src/base/pacer.js';
import { Sieve } from '../../src/execute/expressions/sieve.js';
import { VECTOR_ROWS } from '../../src/execute/vectors/batch.js';
import { TRUE } from '../../src/sql/expression.js';

const VECTORS = 40;
const ROWS = VECTORS * VECTOR_ROWS;

let nowMs = 0;
beforeEach(() => void vi.spyOn(performance, 'now').mockImplementation(() => nowMs));
afterEach(() => void vi.restoreAllMocks());

/** Sifts the row numbers. Gives those that passed, and how many rows each test has seen. */
function sift(tests, reorders = true) {
  const seen = tests.map(() => 0);
  const rowTests = tests.map(({ passes, cost = 1, isHint }, index) => ({
    columns: [],
    condition: isHint ? undefined : TRUE,
    passing({ numbers }) {
      seen[index] += numbers.length;
      nowMs += (cost * numbers.length) / 1000;
      return Int32Array.from(numbers.keys()).filter((at) => passes(numbers[at]));
    },
  }));
  const read = (_, rows) => ({
    numbers: rows instanceof Int32Array ? rows : new Int32Array(rows.length).map((_, at) => rows.start + at),
  });
  const passed = runSteps(new Sieve(rowTests, reorders).sift(ROWS, read));
  return { passed: passed?.join(), seen, work: seen.reduce((sum, count) => sum + count) };
}

const plainly = (tests) =>
  [...new Array(ROWS).keys()].filter((row) => tests.every(({ passes }) => passes(row))).join();

test('when selectivities swap halfway, it does less work than either fixed order', () => {
  const tests = [
    { passes: (row) => row >= ROWS / 2 || row % 20 === 0 },
    { passes: (row) => row < ROWS / 2 || row % 20 === 0 },
  ];
  const observed = sift(tests);
  expect(observed.passed).toBe(plainly(tests));
  for (const order of [tests, tests.toReversed()])
    expect(observed.work).toBeLessThan(0.8 * sift(order, false).work);
});

test('of two tests that drop as many rows, the cheaper goes first, and a good order stays', () => {
  const [dear, cheap] = [{ passes: (row) => row % 7 === 0, cost: 20 }, { passes: (row) => row % 5 === 0 }];
  expect(sift([dear, cheap]).seen[0]).toBeLessThan(0.25 * ROWS);
  expect(sift([cheap, dear]).seen).toEqual(sift([cheap, dear], false).seen);
});

test('a test that has moved up never fails on a row that an earlier one drops', () => {
  const bad = ROWS - 3;
  const guard = { passes: (row) => row !== bad, cost: 20 };
  const failing = {
    passes(row) {
      if (row === bad) throw new LexicolError('DIVISION_BY_ZERO', 'Division by zero.');
      return row % 9 === 0;
    },
  };
  const { passed, seen } = sift([guard, failing]);
  expect(seen[0]).toBeLessThan(ROWS / 2);
  expect(passed).toBe(plainly([guard, failing]));
  expect(() => sift([{ ...guard, passes: () => true }, failing])).toThrow('Division by zero.');
});

test('a hint that drops nothing is mostly left out, and a condition never is', () => {
  const { seen } = sift([{ passes: () => true, isHint: true }, { passes: () => true }]);
  expect(seen[0]).toBeLessThan(ROWS / 10);
  expect(seen[1]).toBe(ROWS);
});
