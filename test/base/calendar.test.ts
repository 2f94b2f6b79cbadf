import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  dayOfTimestamp,
  FIRST_DAY,
  formatDate,
  formatTimestamp,
  LAST_DAY,
  MICROS_PER_DAY,
  parseDate,
  parseTimestamp,
} from '../../src/base/calendar.js';

it('spans the years 1 to 9999', () => {
  expect([FIRST_DAY, 0, LAST_DAY].map(formatDate)).toEqual(['0001-01-01', '1970-01-01', '9999-12-31']);
});

it('reads back what it writes', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: FIRST_DAY, max: LAST_DAY }),
      fc.bigInt(0n, MICROS_PER_DAY - 1n),
      (day, time) => {
        const micros = BigInt(day) * MICROS_PER_DAY + time;
        expect([
          parseDate(formatDate(day)),
          parseTimestamp(formatTimestamp(micros)),
          dayOfTimestamp(micros),
        ]).toEqual([day, micros, day]);
      },
    ),
  );
});

it('moves a time with an offset to UTC', () => {
  expect(formatTimestamp(parseTimestamp('2024-03-01 00:30:00.5+01:00'))).toBe('2024-02-29T23:30:00.500Z');
});

it.each([
  '1900-02-29',
  '2024-04-31',
  '0000-12-31',
  '2024-1-1 24:00',
  '2024-1-1 0:00:60',
  '0001-01-01 00:00+01',
  '',
])('has no %j', (text) => {
  expect([parseDate(text), parseTimestamp(text)]).toEqual([undefined, undefined]);
});
