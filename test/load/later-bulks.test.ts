import { describe, expect, it } from 'vitest';
import { INTEGER } from '../../src/base/data-type.js';
import { bytes, newStore, warnings } from '../support/load.js';

async function afterTwo(first, second, firstOptions = {}, secondOptions = {}) {
  const { load, read } = await newStore();
  await load(bytes(`id,v\n1,${first}\n`), firstOptions);
  await load(typeof second === 'string' ? bytes(`id,v\n2,${second}\n`) : second, secondOptions);
  const { columns, rows } = await read();
  return [columns[1].slice(2), ...rows.map((row) => row[1])];
}

describe('a later bulk', () => {
  it('matches table and columns by name, and leaves a missing column NULL', async () => {
    const { load, read } = await newStore();
    await load(bytes('a,b,c\n1,x,true\n'));
    await load(bytes('B,a\n007,2\n'), {}, 'T');
    expect((await read()).rows).toEqual([
      [1, 'x', true],
      [2, '007', null],
    ]);
  });

  it('refuses a new column by name, unless it is allowed', async () => {
    const { load, read } = await newStore();
    await load([{ a: 1 }]);
    await expect(load([{ a: 2, b: 'x' }])).rejects.toThrow(/no column "b".*addColumns/);
    await load([{ a: 2, b: 'x' }], { addColumns: true });
    expect((await read()).rows).toEqual([
      [1, null],
      [2, 'x'],
    ]);
  });

  it('takes the columns in order when it has no header', async () => {
    const { load, read } = await newStore();
    await load(bytes('s,n\na,1\n'));
    await load(bytes('b,2\nc,3\n'));
    expect((await read()).rows).toEqual([
      ['a', 1],
      ['b', 2],
      ['c', 3],
    ]);
  });

  it.each([
    ['1', '3000000000', ['bigint', '1', '3000000000']],
    ['1', '0.5', ['double', 1, 0.5]],
    ['0.5', '1', ['double', 0.5, 1]],
    ['1', '007', ['text', '1', '007']],
    ['1', 'NA', ['integer', 1, null]],
    ['1', 'NaN', ['double', 1, NaN]],
    ['9007199254740993', '0.5', ['decimal(38,1)', '9007199254740993.0', '0.5']],
    ['0.25', '9007199254740993', ['decimal(38,2)', '0.25', '9007199254740993.00']],
    ['12345678901234567.8', '0.125', ['decimal(38,3)', '12345678901234567.800', '0.125']],
    ['5', '18446744073709551616', ['decimal(38,0)', '5', '18446744073709551616']],
    ['2024-01-02', '2024-01-02T03:04', ['timestamp', '2024-01-02T00:00:00.000Z', '2024-01-02T03:04:00.000Z']],
    ['true', 'maybe', ['text', 'true', 'maybe']],
    ['', '2024-01-02', ['date', null, '2024-01-02']],
    ['', 'x', ['text', null, 'x']],
    ['2024-01-02', [{ v: '2024-01-03' }], ['date', '2024-01-02', '2024-01-03']],
    ['1', [{ v: 0.5 }], ['double', 1, 0.5]],
    ['x', [{ v: 0.5 }], ['text', 'x', '0.5']],
  ])('widens an inferred type without loss: %s, then %j', async (first, second, expected) => {
    expect(await afterTwo(first, second)).toEqual(expected);
  });

  it('does not turn fractions into text unasked, since their spelling is gone', async () => {
    await expect(afterTwo('1.10', '1.2.3')).rejects.toMatchObject({
      code: 'INVALID_VALUE',
      line: 2,
      column: 2,
    });
    expect(await afterTwo('1.10', '1.2.3', {}, { types: { v: 'text' } })).toEqual(['text', '1.1', '1.2.3']);
  });

  it.each(['NA', '192.168.100.200', '"1,234,567"'])(
    'does not widen to text what was read from %s',
    async (cell) => {
      const { load, read } = await newStore();
      await load(bytes('id,v\n1,5\n'));
      await load(bytes(`id,v\n2,${cell}\n`));
      await load(bytes('id,v\n3,6\n'));
      await expect(load(bytes('id,v\n4,EU\n'))).rejects.toThrow(
        /line 2.*spelling of its earlier values.*types/,
      );
      await load(bytes('id,v\n4,EU\n'), { types: { v: 'text' } });
      expect((await read()).columns[1]).toBe('v text');
    },
  );

  it('keeps NA in text, and says why numbers became text', async () => {
    expect(await afterTwo('NA', '5')).toEqual(['text', 'NA', '5']);
    expect(await afterTwo('EU', 'NA')).toEqual(['text', 'EU', 'NA']);
    expect(await afterTwo('2024-01-02', 'x')).toEqual(['text', '2024-01-02', 'x']);
    expect(await warnings('v\n9007199254740993\nNaN\n')).toEqual([expect.stringContaining('no number type')]);
  });

  it('never changes a declared type', async () => {
    const types = { v: 'integer' };
    expect(await afterTwo('1', '007', { types })).toEqual(['integer', 1, 7]);
    await expect(afterTwo('1', '0.5', { types })).rejects.toMatchObject({ code: 'OUT_OF_RANGE', line: 2 });
    await expect(afterTwo('1', '2', { types }, { types: { v: 'text' } })).rejects.toThrow(
      /declared as integer/,
    );
  });

  it('declares an inferred type only if the old values stay the same', async () => {
    expect(await afterTwo('0.5', '1', {}, { types: { v: 'decimal(4,2)' } })).toEqual([
      'decimal(4,2)',
      '0.50',
      '1.00',
    ]);
    await expect(afterTwo('0.5', '1', {}, { types: { v: 'integer' } })).rejects.toThrow(/holds "0.5"/);
    await expect(afterTwo('007', '1', {}, { types: { v: 'integer' } })).rejects.toThrow(/holds "007"/);
  });

  it('enforces NOT NULL at the line', async () => {
    const { load, store } = await newStore();
    const columns = ['a', 'b'].map((name) => ({ name, type: INTEGER, origin: 'declared', notNull: true }));
    await store.write(async (draft) => draft.createTable('t', columns));
    await expect(load(bytes('a,b\n1,2\n3,\n'))).rejects.toMatchObject({ line: 3, column: 2 });
    await expect(load(bytes('a\n1\n'))).rejects.toThrow(/"b" is NOT NULL/);
  });

  it('does nothing when its bulkId is known', async () => {
    const { load, read } = await newStore();
    expect(await load([{ a: 1 }], { bulkId: 'monday' })).toMatchObject({ rows: 1, skipped: false });
    expect(await load([{ a: 2 }], { bulkId: 'monday' })).toMatchObject({ rows: 0, skipped: true });
    await load([{ a: 3 }], { bulkId: 'tuesday' });
    expect((await read()).rows).toEqual([[1], [3]]);
  });
});
