import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FIRST_DAY, formatDate, formatTimestamp, LAST_DAY } from '../../src/base/calendar.js';
import { BIGINT, DATE, decimalType, DOUBLE, INTEGER, TIMESTAMP } from '../../src/base/data-type.js';
import { formatDecimal } from '../../src/base/decimal.js';
import { packStrings } from '../../src/base/packed-strings.js';
import { exactLimits } from '../../src/base/scalar.js';
import { readCells } from '../../src/formats/cells/read-cells.js';
import { findInvalidUtf8 } from '../../src/formats/cells/utf8.js';
import { valueAt } from '../support/load.js';

const POINT = { family: 'number', convention: '.' };
const DAY_FIRST = { family: 'moment', convention: 'dmy' };

function read(cells, reading, type, isLenient = false) {
  const rules = { isLenient, takesMissingWords: true, stopsAtForeign: false };
  const { vector, foreignRows, unfitRows } = readCells(packStrings(cells), reading, type, rules);
  const values = cells.map((_, row) => valueAt(type, vector, row));
  for (const row of foreignRows) values[row] = 'foreign';
  for (const row of unfitRows) values[row] = 'unfit';
  return values;
}

const many = (arbitrary) => fc.array(arbitrary, { minLength: 100, maxLength: 100 });
const digits = (minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength, maxLength, size: 'max' });
/** Doubles of everyday size with all their bits in use. */
const everyday = fc
  .tuple(fc.integer(), fc.integer({ min: 1, max: 2 ** 30 }), fc.integer({ min: -8, max: 8 }))
  .map(([a, b, power]) => (a / b) * 10 ** power);

describe('numbers', () => {
  it('reads back every double that JavaScript prints', () => {
    fc.assert(
      fc.property(
        many(
          fc.oneof(
            everyday,
            everyday.map((value) => value * 1e12),
            fc.double(),
          ),
        ),
        (values) => {
          const cells = values.map((value) => (Object.is(value, -0) ? '-0' : String(value)));
          expect(read(cells, POINT, DOUBLE)).toEqual(values);
        },
      ),
      { numRuns: 200 },
    );
  });

  it('rounds as Number does, and knows when that loses a digit', () => {
    const fraction = fc
      .tuple(fc.integer({ min: 1, max: 99_999 }), digits(11, 17))
      .map(([whole, rest]) => `${whole}.${rest}1`);
    const nearDouble = fc
      .tuple(everyday, fc.integer({ min: 16, max: 18 }))
      .map(([value, count]) => value.toPrecision(count));
    fc.assert(
      fc.property(
        many(
          fc.oneof(
            fraction,
            fc.bigInt(10n ** 15n, 2n ** 55n).map(String),
            fc.bigInt(10n ** 15n, 10n ** 20n).map(String),
            nearDouble.filter((text) => /^-?\d+\.\d*[1-9]$/.test(text) && Math.abs(text) > 1e-5),
          ),
        ),
        (cells) => {
          expect(read(cells, POINT, DOUBLE, true)).toEqual(cells.map(Number));
          expect(read(cells, POINT, DOUBLE)).toEqual(
            cells.map((text) => (String(Number(text)) === text ? Number(text) : 'unfit')),
          );
        },
      ),
      { numRuns: 200 },
    );
  });

  it.each([INTEGER, BIGINT, decimalType(5, 0), decimalType(18, 4), decimalType(38, 10)])(
    'reads %j exactly, up to its limits',
    (type) => {
      const [least, greatest] = exactLimits(type);
      const near = fc
        .tuple(fc.constantFrom(least, greatest, 0n, 2n ** 53n, 2n ** 63n), fc.bigInt(-2n, 2n))
        .map(([a, b]) => a + b);
      fc.assert(
        fc.property(many(fc.oneof(near, fc.bigInt(least, greatest))), (values) => {
          const cells = values.map((value) => formatDecimal(value, type.scale ?? 0));
          const expected = cells.map((text, row) =>
            values[row] < least || values[row] > greatest ? 'unfit' : text,
          );
          expect(read(cells, POINT, type).map(String)).toEqual(expected);
        }),
        { numRuns: 20 },
      );
    },
  );

  it.each([
    [
      '.',
      {
        '1,234,567.5': 1234567.5,
        "1'234": 1234,
        '1\u202F234.5': 1234.5,
        ' .5 ': 0.5,
        '+1.5': 1.5,
        '\u22122': -2,
        '\u22121e-30': -1e-30,
        '1E3': 1000,
        '-inf': -Infinity,
        '#N/A': null,
      },
    ],
    [',', { '1.234.567,5': 1234567.5, '1\u00A0234,5': 1234.5, '-0,25': -0.25, '1,5e2': 150 }],
    [
      '.',
      {
        '1.000000000000000056e-01': 0.1,
        '0.10000000000000001': 'unfit',
        '1e999': 'unfit',
        '1e-999': 'unfit',
      },
    ],
  ])('with the mark %s reads %j', (convention, cases) => {
    expect(read(Object.keys(cases), { family: 'number', convention }, DOUBLE)).toEqual(Object.values(cases));
  });

  it('takes nothing else for a number', () => {
    const cells = [
      '007',
      '00.5',
      '+4930123',
      '1.',
      '.',
      '-',
      '1e',
      'e5',
      '1,23',
      '1,2345',
      '0,123',
      '1234,567',
      '1,234 567',
      '1.2.3',
      '0x1F',
      '1_000',
      '1\0',
      '5%',
      '--1',
      '١٢',
    ];
    expect(read(cells, POINT, DOUBLE)).toEqual(cells.map(() => 'foreign'));
  });
});

describe('dates and times', () => {
  it('reads back every date and timestamp', () => {
    const [min, max] = exactLimits(TIMESTAMP);
    fc.assert(
      fc.property(
        many(fc.integer({ min: FIRST_DAY, max: LAST_DAY })),
        many(fc.bigInt(min, max)),
        (days, micros) => {
          expect(read(days.map(formatDate), DAY_FIRST, DATE)).toEqual(days.map(formatDate));
          expect(read(micros.map(formatTimestamp), DAY_FIRST, TIMESTAMP)).toEqual(
            micros.map(formatTimestamp),
          );
        },
      ),
      { numRuns: 30 },
    );
  });

  it('reads the usual spellings', () => {
    const days = [
      '2024/2/9',
      '2024.02.09',
      '9.2.2024',
      '09.02.24',
      '9/2/24',
      '09-02-2024',
      '9 Feb 2024',
      '09-FEB-24',
      'February 9, 2024',
      'Feb. 9 2024',
      '2024-Feb-09',
    ];
    expect(read(days, DAY_FIRST, DATE)).toEqual(days.map(() => '2024-02-09'));
    const times = [
      '2024-02-09 13:05',
      '9/2/2024 1:05 PM',
      'Feb 9, 2024, 1:05:00\u202Fpm',
      '2024-02-09T14:35:00+01:30',
      '2024-02-09 08:05:00 -0500',
      '2024-02-09 13:05:00,000000000 UTC',
    ];
    expect(read(times, DAY_FIRST, TIMESTAMP)).toEqual(times.map(() => '2024-02-09T13:05:00.000Z'));
    expect(read(['1/1/69 12:00 AM'], DAY_FIRST, TIMESTAMP)).toEqual(['1969-01-01T00:00:00.000Z']);
  });

  it('takes nothing else for one', () => {
    const cells = [
      '1900-02-29',
      '2024-04-31',
      '0000-01-01',
      '2024-13-01',
      '1.2.10',
      '2024.1.3',
      '12-10-11',
      '2024-02',
      '2024-02-09x',
      '2024-02-09 24:00',
      '2024-02-09 13:05 PM',
      '2024-02-09 10:00+1',
      '2024-02-09 10:00 EST',
      '2024-02-09 10:00:00.1234567',
      '20240209',
      'May',
      '9999-12-31 23:00-05',
    ];
    expect(read(cells, DAY_FIRST, TIMESTAMP)).toEqual(cells.map(() => 'foreign'));
  });
});

it('finds invalid UTF-8 exactly when TextDecoder does', () => {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const isValid = (bytes) => {
    try {
      return typeof decoder.decode(bytes) === 'string';
    } catch {
      return false;
    }
  };
  const byte = fc.constantFrom(
    0x41,
    0x80,
    0x8f,
    0x90,
    0x9f,
    0xa0,
    0xbf,
    0xc1,
    0xc2,
    0xe0,
    0xed,
    0xef,
    0xf0,
    0xf4,
    0xf5,
  );
  fc.assert(
    fc.property(fc.nat(20), fc.array(byte, { maxLength: 4 }), (padding, tail) => {
      const bytes = Uint8Array.from([...Array(padding).fill(0x61), ...tail]);
      expect(findInvalidUtf8(bytes) === bytes.length).toBe(isValid(bytes));
    }),
    { numRuns: 3000 },
  );
});
