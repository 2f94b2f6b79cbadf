import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readJson } from '../../src/formats/json/read-json.js';
import { lineOf } from '../../src/formats/place.js';
import { spellValue } from '../../src/load/convert.js';
import { bytes, loaded, newStore, once, scratchFiles, warnings } from '../support/load.js';

const file = scratchFiles();
const json = (text, options = {}) => loaded(text, { format: 'json', ...options });
const failure = (text, options) =>
  json(text, options).then(
    () => expect.unreachable(),
    (error) => error,
  );

/** All that the reader says of some bytes, as plain data. */
async function parse(input, chunkBytes?, cuts: number[] = [], more = {}) {
  const ends = [...cuts.map((cut) => cut % (input.length + 1)).sort((a, b) => a - b), input.length];
  const source = {
    name: undefined,
    chunks: () => once(ends.map((end, at) => input.subarray(ends[at - 1] ?? 0, end))),
  };
  const context = {
    options: {},
    tableColumns: [],
    wants: () => true,
    declaredType: () => undefined,
    guess: () => undefined,
    ...more,
  };
  const seen = { rows: [], lines: [], faults: [], error: undefined };
  try {
    for await (const batch of readJson(source, context, chunkBytes)) {
      seen.faults.push(...batch.faults);
      for (let row = 0; row < batch.rowCount; row++) {
        const present = batch.columns.filter((column) => !(column.vector ?? column).nulls?.[row]);
        seen.rows.push(Object.fromEntries(present.map((column) => [column.name, spellValue(column, row)])));
        seen.lines.push(lineOf(batch, row));
      }
    }
  } catch (error) {
    expect(error.name).toBe('LexicolError');
    seen.error = error.message;
  }
  return seen;
}

function flattened(object, prefix = '') {
  return Object.entries(object).flatMap(([key, value]) => {
    if (value === null) return [];
    if (typeof value === 'object' && !Array.isArray(value)) return flattened(value, `${prefix}${key}.`);
    return [[prefix + key, typeof value === 'string' ? value : JSON.stringify(value)]];
  });
}

const keys = fc.constantFrom('a', 'b', 'é', 'q"\n', '😀');
const leaves = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.boolean(),
  fc.constant(null),
  fc.array(fc.jsonValue({ maxDepth: 2 }), { maxLength: 2 }),
);
const objects = fc.array(fc.dictionary(keys, fc.oneof(leaves, fc.dictionary(keys, leaves))), {
  maxLength: 5,
});
const escaped = (text) =>
  text.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
const layouts = fc.constantFrom(
  (rows) => JSON.stringify(rows),
  (rows) => escaped(JSON.stringify(rows, null, 1)).replaceAll('\n', '\r\n'),
  (rows) => rows.map((row) => `${JSON.stringify(row)}\r\n`).join(''),
  (rows) => rows.map((row) => JSON.stringify(row, null, '\t')).join('\n'),
);
const cutting = [fc.integer({ min: 1, max: 60 }), fc.array(fc.nat(), { maxLength: 4 })] as const;

test('any split into chunks gives the values that JSON.parse gives', async () => {
  await fc.assert(
    fc.asyncProperty(objects, layouts, ...cutting, async (rows, layout, chunkBytes, cuts) => {
      const input = bytes(layout(rows));
      const split = await parse(input, chunkBytes, cuts);
      expect(split.rows).toEqual(rows.map((row) => Object.fromEntries(flattened(row))));
      expect(split).toEqual({ ...(await parse(input)), faults: [], error: undefined });
    }),
  );
});

test('damaged input is refused where JSON.parse refuses it, and alike under any split', async () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...bytes('{}[]",:\\\n 1.e-u'), 0xff)), {
    minLength: 1,
    maxLength: 2,
  });
  await fc.assert(
    fc.asyncProperty(objects, layouts, edits, ...cutting, async (rows, layout, edits, chunkBytes, cuts) => {
      const input = bytes(`${layout(rows)}   `);
      const isArray = input[0] === 0x5b;
      for (const [at, byte] of edits) input[1 + (at % (input.length - 1))] = byte;
      const whole = await parse(input);
      expect(await parse(input, chunkBytes, cuts)).toEqual(whole);
      if (!isArray || whole.error || whole.faults.length > 0) return;
      expect(JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(input))).toHaveLength(
        whole.rows.length,
      );
    }),
    { numRuns: 200 },
  );
});

describe('types', () => {
  test('numbers lose no digit, and strings stay text', async () => {
    const text = `{"id":9007199254740993,"huge":123456789012345678901234567890,"x":1.234,"zip":"00501","n":"7","ok":true}
      {"id":-1,"huge":1,"x":2e3,"zip":"NA","n":"8","ok":null}`;
    expect(await json(text)).toEqual({
      columns: ['id bigint', 'huge decimal(38,0)', 'x double', 'zip text', 'n text', 'ok boolean'],
      rows: [
        ['9007199254740993', '123456789012345678901234567890', 1.234, '00501', '7', true],
        ['-1', '1', 2000, 'NA', '8', null],
      ],
    });
  });

  test('ISO strings are dates, and NaN is a number among numbers', async () => {
    const text = `{"d":"2024-02-29","t":"2024-02-29T13:05:00Z","x":"NaN","other":"01/02/2024","w":"NaN"}
      {"x":-Infinity,"d":"0001-01-01"} {"x":1}`;
    const { columns, rows } = await json(text);
    expect(columns).toEqual(['d date', 't timestamp', 'x double', 'other text', 'w text']);
    expect(rows[0]).toEqual(['2024-02-29', '2024-02-29T13:05:00.000Z', NaN, '01/02/2024', 'NaN']);
  });

  test('a late string makes the column text, with earlier numbers as they were written', async () => {
    const { columns, rows } = await json(once([bytes(`${'{"a":1.50}\n'.repeat(9000)}{"a":"x","b":1}`)]));
    expect(columns).toEqual(['a text', 'b integer']);
    expect([rows.length, rows[0], rows[9000]]).toEqual([9001, ['1.50', null], ['x', 1]]);
  });

  test('a decimal comma in a string does not turn a fraction into thousands', async () => {
    const text = '{"a":"1,5","b":1.234}';
    expect((await json(text, { types: { a: 'double' } })).rows).toEqual([[1.5, 1.234]]);
    expect((await failure(text, { decimalSeparator: ',' })).code).toBe('INVALID_ARGUMENT');
  });
});

test('objects become dotted columns, and arrays JSON text', async () => {
  const text = '[{"a":null,"tags":[1, {"x" : "\\u00e9"}],"z":null},{"a":{"b":{"c":1},"d":"x"}},{}]';
  expect(await json(text)).toEqual({
    columns: ['tags text', 'z text', 'a.b.c integer', 'a.d text'],
    rows: [
      ['[1,{"x":"é"}]', null, null, null],
      [null, null, 1, 'x'],
      [null, null, null, null],
    ],
  });
  expect(await warnings(text)).toEqual(['Column "tags" has arrays or objects, which are kept as JSON text.']);
  expect(await json(text, { columns: ['a.d'] })).toEqual({
    columns: ['a.d text'],
    rows: [[null], ['x'], [null]],
  });
});

test('an object stays whole, as JSON text, in a column that is declared or chosen', async () => {
  const text = '{"a":{"b": 1},"d":1}\n{"a":"x"}\n{"a":null}';
  const whole = {
    columns: ['a text', 'd integer'],
    rows: [
      ['{"b":1}', 1],
      ['x', null],
      [null, null],
    ],
  };
  expect(await json(text, { types: { A: 'text' } })).toEqual(whole);
  expect(await json(text, { columns: ['a', 'd'] })).toEqual(whole);
  expect((await json(text, { columns: ['a', 'A.b'] })).rows).toEqual([
    [null, 1],
    ['x', null],
    [null, null],
  ]);
  expect((await failure(text, { types: { a: 'integer' } })).line).toBe(1);
});

test('objects with endless names can be kept whole or left out', async () => {
  const text = `{"id":1,"map":{${Array.from({ length: 17_000 }, (_, key) => `"${key}":0`)}}}`;
  expect((await failure(text)).message).toContain('To keep "map" whole');
  expect((await json(text, { types: { map: 'text' } })).columns).toEqual(['id integer', 'map text']);
  expect((await json(text, { columns: ['id'] })).rows).toEqual([[1]]);
});

test('nullValues makes strings and numbers NULL', async () => {
  expect(await json('{"a":"NA","b":-999} {"a":1,"b":"x"}', { nullValues: ['NA', '-999'] })).toEqual({
    columns: ['a integer', 'b text'],
    rows: [
      [null, null],
      [1, 'x'],
    ],
  });
});

test('a table that is keyed by column is one row, with a warning', async () => {
  expect(await warnings('{"a":{"0":1,"1":2},"b":{"0":3,"1":4}}')).toEqual([
    expect.stringContaining('one row'),
  ]);
  expect(await warnings('{"a":{"0":1},"b":1}')).toEqual([]);
});

test('the format shows through a mark, UTF-16 and gzip', async () => {
  const text = '\uFEFF[\n {"a": "é"}]';
  for (const source of [bytes(text), Buffer.from(text, 'utf16le'), gzipSync(text)])
    expect(await loaded(source)).toEqual({ columns: ['a text'], rows: [['é']] });
  expect((await loaded('[a],{b}\n1,2\n')).columns).toEqual(['[a] integer', '{b} integer']);
});

test.each([
  ['[{"é":1},\r\n {"é":01}]', 2, 8, 'Expected "," or "}"'],
  ['[{"a":1},]', 1, 10, 'no comma before a closing bracket'],
  ['// note\n[]', 1, 1, 'no comments'],
  ['[{"a":1}', 1, 9, 'ends too early'],
  ['[{"a":1}] x', 1, 11, 'nothing after the array'],
  ['{"a":1}\n{"a":\n{"a":2}', 2, 6, 'The line ends inside the row'],
  ['{"a":1}\n{"a":"\\ud800"}', 2, 7, 'lone surrogate'],
  ['{"a.b":1,"a":{"b":2}}', 1, 15, 'two values for "a.b"'],
  ['{"a":{"b":1},"a":{"c":2}}', 1, 14, 'two values for "a"'],
  ['{"a":1},\n{"a":2}', 1, 8, 'Commas stand between rows only'],
  ['{"a":1}\n\n[1]', 3, 1, 'not an object'],
  [`{"a":${'['.repeat(1e6)}`, 1, 261, 'limit of 256 levels'],
])('a fault has its line and column: %#', async (text, line, column, words) => {
  expect(await failure(text)).toMatchObject({ line, column, message: expect.stringContaining(words) });
});

test('the faults of one line each have their column, however it is cut', async () => {
  for (const chunkBytes of [3, 1000]) {
    const { faults } = await parse(bytes('[1,{"é":1},22,\n 3,4]'), chunkBytes);
    expect(faults.map(({ reason }) => /line.*column \d+/.exec(reason.split('See')[1])[0])).toEqual([
      'line 1, column 2',
      'line 1, column 12',
      'line 2, column 2',
      'line 2, column 4',
    ]);
  }
});

test('bad lines go to the rejects file, but a broken indented row fails the bulk', async () => {
  const rejects = file('rejects.csv');
  const { load, read } = await newStore();
  const report = await load(bytes('{"a":1}\n{"a":2,"junk":3\n{"a":x}\n{"a":4}'), { rejects });
  expect([report.rejected, await read()]).toEqual([2, { columns: ['a integer'], rows: [[1], [4]] }]);
  expect(readFileSync(rejects, 'utf8')).toContain(',3,6,Expected a value.,"{""a"":x}"');
  expect((await failure('{\n"a": x,\n"b":\n{"a":1}\n}', { rejects })).line).toBe(2);
});

test('a string that never ends is refused at the limit', async () => {
  async function* endless() {
    yield bytes('[{"a":"');
    for (const chunk = new Uint8Array(2 ** 20).fill(0x61); ;) yield chunk;
  }
  expect((await failure(endless())).code).toBe('LIMIT_EXCEEDED');
}, 60_000);

test('rows that are like the one before read as any others do, and so do those that only nearly are', async () => {
  const usual = fc.constantFrom(
    ...[
      '0',
      '-12',
      '1.50',
      '2e-3',
      '1E+30',
      'true',
      'false',
      'null',
      '""',
      '"é😀"',
      `"${'long '.repeat(9)}"`,
    ],
    ...String.raw`"\"\\\/\b\f\n\r\t" "a\u0041\u00E9b\u20acc" "\ud83d\ude00x\u0000" "2024-02-29" "NaN"`.split(
      ' ',
    ),
  );
  const odd = fc.constantFrom(
    ...[
      '01',
      '1.',
      '-',
      '1e',
      'nul',
      'fals',
      'truer',
      'NaN',
      '[1]',
      '{"c":1}',
      ' 1',
      '1,"a":2',
      '"open',
      '"\t"',
      '"§"',
    ],
    ...String.raw`"\x" "\u12" "\u00g0" "\ud83d" "\ude00" "\ud83d\u0041"`.split(' '),
  );
  const value = fc.oneof({ weight: 60, arbitrary: usual }, { weight: 1, arbitrary: odd });
  const layouts = fc.constantFrom(
    ['', '\n', '', ''],
    ['', '\r\n\r\n', '\n', ''],
    ['[', ',', ']', ''],
    ['[\n', ',\n', '\n]', '\n  '],
    ['', '', '', '\r'],
  );
  const rows = fc.array(fc.tuple(value, value, value), { minLength: 10, maxLength: 40 });
  await fc.assert(
    fc.asyncProperty(
      rows,
      layouts,
      fc.integer({ min: 50, max: 2000 }),
      fc.boolean(),
      async (rows, layout, chunkBytes, wantsB) => {
        const [opening, separator, closing, gap] = layout;
        const texts = rows.map(
          ([a, b, c]) => `{${gap}"a":${a},${gap}"b": ${b},"a long name in between":{"c":${c}}}`,
        );
        // The section sign stands for invalid UTF-8.
        const input = bytes(opening + texts.join(separator) + closing).map((byte) =>
          byte === 0xa7 ? 0xff : byte,
        );
        const wants = (name) => wantsB || name !== 'b';
        // Words for NULL keep every row with the general reader.
        const general = await parse(input, chunkBytes, [], { wants, options: { nullValues: ['absent'] } });
        expect(await parse(input, chunkBytes, [], { wants })).toEqual(general);
      },
    ),
    { numRuns: 150 },
  );
});

test('a late string makes a column of like rows text, unless it is spelled as their values are', async () => {
  const lines = (early, late) => `${`{"v":${early}}\n`.repeat(50)}{"v":${late}}\n`;
  expect((await json(lines('1', '"2"'))).columns).toEqual(['v text']);
  expect((await json(lines('1', '"NaN"'))).columns).toEqual(['v double']);
  expect((await json(lines('null', '"2024-02-29"'))).columns).toEqual(['v date']);
});
