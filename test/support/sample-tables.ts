// The small tables that the SQL scripts query: every type, NULLs, ties, hard strings and extreme numbers.
import { Twins } from './oracle.js';

const PEOPLE = {
  id: 'integer',
  name: 'text',
  city: 'text',
  age: 'integer',
  score: 'double',
  pay: 'decimal(10,2)',
  born: 'date',
  active: 'boolean',
};
const CITIES = { city: 'text', country: 'text', population: 'bigint' };
const ORDERS = { id: 'integer', person: 'integer', item: 'text', amount: 'decimal(8,3)', at: 'timestamp' };
const EXTREMES = { k: 'integer', i: 'integer', b: 'bigint', d: 'decimal(38,4)', f: 'double', t: 'timestamp' };

export async function sampleTables() {
  const twins = await Twins.open();
  const place = { dictionaries: { place: ['city'] } };
  await twins.load(
    'people',
    PEOPLE,
    [
      [1, 'Ann', 'Oslo', 34, 1.5, '1000.50', '1990-01-31', true],
      [2, 'bob', 'Osaka', 28, -2.25, '99.99', '1996-02-29', false],
      [3, 'Émile', 'Paris', null, 0, null, null, null],
      [4, null, null, 34, null, '0.00', '1990-12-31', true],
    ],
    place,
  );
  await twins.load(
    'people',
    PEOPLE,
    [
      [5, '', 'Oslo', 0, 1e10, '-5.25', '2000-01-01', false],
      [6, 'a%b_c\\', 'Ottawa', 61, 2.5, '1000.50', '1963-07-04', true],
      [7, '😀', 'oslo', 28, 3.5, '12.34', '1996-03-01', null],
      [8, '\uFFFF', '', -3, 1.5, '0.05', '1969-12-31', false],
    ],
    place,
  );
  await twins.load(
    'cities',
    CITIES,
    [
      ['Oslo', 'Norway', 709037],
      ['Osaka', 'Japan', 2752412],
      ['Paris', 'France', 2102650],
      ['Bergen', 'Norway', 291940],
      [null, 'Nowhere', null],
    ],
    place,
  );
  await twins.load('orders', ORDERS, [
    [1, 1, 'Paris', '10.500', '2024-01-01 10:00:00'],
    [2, 1, 'pen', '0.125', '2024-01-31 23:59:59.999999'],
    [3, 2, 'ink', '3.000', '2024-02-29 00:00:00'],
    [4, 2, 'pen', null, null],
    [5, 6, 'Oslo', '-7.250', '1969-12-31 23:59:59.5'],
    [6, null, null, '1.000', '2024-02-29 12:30:00'],
    [7, 9, 'pen', '10.500', '2025-06-15 08:15:30'],
    [8, 1, '', '0.000', '2024-01-01 10:00:00'],
  ]);
  await twins.load('extremes', EXTREMES, [
    [
      1,
      2147483647,
      9223372036854775807n,
      '9999999999999999999999999999999999.9999',
      Infinity,
      '9999-12-31 23:59:59.999999',
    ],
    [
      2,
      -2147483648,
      -9223372036854775808n,
      '-9999999999999999999999999999999999.9999',
      -Infinity,
      '0001-01-01 00:00:00',
    ],
    [3, 0, 9007199254740993n, '900719925474.0993', NaN, '9999-12-31 23:59:59.999998'],
    [4, 1, 9007199254740992n, '900719925474.0992', -0, '1970-01-01 00:00:00'],
    [5, -1, 9223372036854775806n, '9999999999999999999999999999999999.9998', 0, null],
    [6, null, null, null, null, '2024-01-01 00:00:00'],
    [7, 1, 9007199254740993n, '0.0001', NaN, '2024-01-01 00:00:00'],
    [8, 7, -1n, '-0.0001', 1e-300, '1600-02-29 01:02:03'],
  ]);
  return twins;
}
