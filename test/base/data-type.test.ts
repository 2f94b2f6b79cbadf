import { expect, it } from 'vitest';
import { parseType, typeName } from '../../src/base/data-type.js';

it('knows types by their usual names', () => {
  const names = [' TEXT', 'int8', 'Double Precision', 'numeric( 10 , 2 )', 'decimal(38)'];
  expect(names.map((name) => typeName(parseType(name)))).toEqual([
    'text',
    'bigint',
    'double',
    'decimal(10,2)',
    'decimal(38,0)',
  ]);
});

it.each(['constructor', 'decimal(0)', 'decimal(39,0)', 'decimal(2,3)', ''])('refuses %j', (name) => {
  expect(() => parseType(name)).toThrow(/is not a type/);
});
