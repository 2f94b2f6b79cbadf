import { expect, it } from 'vitest';
import { parseType } from '../../src/base/data-type.js';
import { formatScalar, parseScalar } from '../../src/base/scalar.js';

it.each([
  ['text', ' a ', ' a '],
  ['boolean', ' YES ', 'true'],
  ['integer', '-2147483648', '-2147483648'],
  ['integer', '2147483648', undefined],
  ['integer', '1.0', undefined],
  ['bigint', '+009223372036854775807', '9223372036854775807'],
  ['bigint', '9223372036854775808', undefined],
  ['double', '-0', '-0'],
  ['double', '-inf', '-Infinity'],
  ['double', '1e999', undefined],
  ['double', '1e-999', undefined],
  ['double', '', undefined],
  ['decimal(4,2)', '1.005', '1.01'],
  ['decimal(4,2)', '99.995', undefined],
  ['date', '2024-2-9', '2024-02-09'],
  ['timestamp', '1969-12-31 23:59:59.999999', '1969-12-31T23:59:59.999999Z'],
])('as %s, %j is %j', (name, text, expected) => {
  const value = parseScalar(text, parseType(name));
  expect(value === undefined ? undefined : formatScalar(value, parseType(name))).toBe(expected);
});
