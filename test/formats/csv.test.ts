import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { stringAt } from '../../src/base/packed-strings.js';
import { Pacer } from '../../src/base/pacer.js';
import { CALLING_THREAD } from '../../src/base/threads.js';
import { readCsv } from '../../src/formats/csv/read-csv.js';
import { lineOf } from '../../src/formats/place.js';
import { bytes, loaded, once, warnings } from '../support/load.js';

const CLEAN =
  'city,people,area,founded\nZürich,421878,87.88,1218-02-18\n"Köln, €",1084831,405.5,1288-06-05\n';
const TABLE = {
  columns: ['city text', 'people integer', 'area double', 'founded date'],
  rows: [
    ['Zürich', 421878, 87.88, '1218-02-18'],
    ['Köln, €', 1084831, 405.5, '1288-06-05'],
  ],
};
const withDelimiter = (delimiter) => CLEAN.replace(/,(?! )/g, delimiter);
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a file as people save it', () => {
  it.each([
    ['clean', CLEAN],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['no last line end', CLEAN.trimEnd()],
    ['semicolons', withDelimiter(';')],
    ['tabs', withDelimiter('\t')],
    ['bars', withDelimiter('|')],
    ['a sep= line', `sep=^\r\n${withDelimiter('^')}`],
    ['a UTF-8 mark', `\uFEFF${CLEAN}`],
    ['UTF-16 with a mark', utf16(`\uFEFF${CLEAN}`)],
    ['UTF-16 big-endian with a mark', utf16(`\uFEFF${CLEAN}`).swap16()],
    ['blank lines', `\n${CLEAN.replaceAll('\n', '\n\n')}  \n`],
    ['a trailing delimiter', CLEAN.replaceAll('\n', ',\n')],
    ['a trailing delimiter in the header', CLEAN.replace('\n', ',\n')],
    ['a trailing delimiter in the rows', CLEAN.replace(/(\d)\n/g, '$1,\n')],
    ['padded names', CLEAN.replace('city,people', ' city ,"people "')],
    [
      'everything quoted',
      CLEAN.replace(/"[^"]*"|[^,\n]+/g, (field) => (field.startsWith('"') ? field : `"${field}"`)),
    ],
  ])('%s gives the same table, without a warning', async (_, content) => {
    expect(await loaded(content)).toEqual(TABLE);
    expect(await warnings(content)).toEqual([]);
  });

  it.each([
    ['UTF-16LE', utf16(CLEAN)],
    ['UTF-16BE', utf16(CLEAN).swap16()],
    ['Lines 1 to 3 are skipped', `Cities\nExported on Monday, by hand\n\n${CLEAN}`],
    ['Lines 1 to 2 are skipped', `Cities,,,\n,,,\n${CLEAN}`],
    ['Line 1 is skipped', `# a comment, with commas, in it\n${CLEAN}`],
    ['Spaces around', withDelimiter(' , ')],
    ['decimal comma', withDelimiter(';').replaceAll('.', ',')],
    ['thousands', CLEAN.replace('421878', '"421,878"').replace('1084831', '"1,084,831"')],
    ['day first', CLEAN.replace(/(\d{4})-(\d\d)-(\d\d)/g, '$3/$2/$1')],
    ['month first', CLEAN.replace(/(\d{4})-(\d\d)-(\d\d)/g, '$2/$3/$1')],
  ])('gives the same table, and warns: %s', async (warning, content) => {
    expect(await loaded(content)).toEqual(TABLE);
    expect(await warnings(content)).toEqual([expect.stringContaining(warning)]);
  });

  it('reads a code page once it is named', async () => {
    const content = Buffer.from(CLEAN.replace('€', '\x80'), 'latin1');
    await expect(loaded(content)).rejects.toThrow(/line 2, column 1.*encoding option/);
    expect(await loaded(content, { encoding: 'windows-1252' })).toEqual(TABLE);
    expect((await loaded(Uint8Array.of(0x61, 0x0a, 0x93, 0xfa), { encoding: 'shift_jis' })).rows).toEqual([
      ['日'],
    ]);
  });

  it('reads quotes as text once it is told to', async () => {
    const content = 'id\ttitle\n1\t"Heat" again\n2\t"Open\n';
    await expect(loaded(content)).rejects.toThrow(/line 2, column 2.*quoting option/);
    expect((await loaded(content, { quoting: false })).rows).toEqual([
      [1, '"Heat" again'],
      [2, '"Open'],
    ]);
  });

  it('refuses a lone surrogate in UTF-16 at its place', async () => {
    await expect(loaded(utf16('\uFEFFa,b\n1,x\n2,\uD800\n'))).rejects.toMatchObject({
      code: 'INVALID_STRING',
      line: 3,
      column: 2,
    });
  });
});

describe('headers', () => {
  it('names blank and repeated columns', async () => {
    expect(
      (await loaded(',id,id,ID,id_2\n1,2,3,4,5\n')).columns.map((column) => column.split(' ')[0]),
    ).toEqual(['column1', 'id', 'id_3', 'ID', 'id_2']);
  });

  it('finds that there is none, and can be told', async () => {
    const rows = [
      ['a', 1],
      ['b', 2],
    ];
    expect(await loaded('a|1|\nb|2|\n')).toEqual({ columns: ['column1 text', 'column2 integer'], rows });
    expect(await loaded('a,1\nb,2\n', { header: ['s', 'n'] })).toEqual({
      columns: ['s text', 'n integer'],
      rows,
    });
    expect((await loaded('a,1\nb,2\n', { header: true })).columns).toEqual(['a text', '1 integer']);
    expect((await loaded('a\nb\n', { header: false })).rows).toEqual([['a'], ['b']]);
    expect((await loaded('x,y\na,1\nb,2\n', { header: false, skipLines: 1 })).rows).toEqual(rows);
  });

  it('takes a run of years for names', async () => {
    expect((await loaded('land,2019,2020\nCH,8,9\n')).columns).toEqual([
      'land text',
      '2019 integer',
      '2020 integer',
    ]);
  });

  it('does not take a short header for a title', async () => {
    await expect(loaded('a,b\n1,2,3\n4,5,6\n')).rejects.toMatchObject({ line: 2 });
    await expect(loaded('name\nSmith, John\nDoe, Jane\n')).rejects.toMatchObject({ line: 2 });
  });
});

describe('what could mean two things', () => {
  it.each([
    ['d,n\n01/02/2024,1\n', /line 2, column 1.*dateOrder/, { dateOrder: 'mdy' }, '2024-01-02'],
    ['d,n\n24/02/28,1\n', /day first or year first/, { dateOrder: 'ymd' }, '2024-02-28'],
    ['x;n\n1.234;1\n', /"1.234".*decimalSeparator/, { decimalSeparator: ',' }, 1234],
    ['x,n\n"1,234",1\n', /"1,234".*decimalSeparator/, { decimalSeparator: '.' }, 1234],
  ])('is asked for: %j', async (content, message, options, value) => {
    await expect(loaded(content)).rejects.toThrow(message);
    expect((await loaded(content, options)).rows[0][0]).toBe(value);
  });

  it("is settled by the file's other numbers", async () => {
    expect((await loaded('x;y\n1.234;0,5\n')).rows).toEqual([[1234, 0.5]]);
    expect((await loaded('x,y\n"1,234",0.5\n')).rows).toEqual([[1234, 0.5]]);
    expect((await loaded('x,y\n1.234,5\n')).rows).toEqual([[1.234, 5]]);
  });

  it('keeps empty rows unless told, and a blank line of one column is NULL', async () => {
    expect((await loaded('a,b\n,\n1,2\n')).rows).toEqual([
      [null, null],
      [1, 2],
    ]);
    expect(await warnings('a,b\n,\n1,2\n')).toEqual([expect.stringContaining('skipEmptyRows')]);
    expect((await loaded('a,b\n,\n1,2\n', { skipEmptyRows: true })).rows).toEqual([[1, 2]]);
    expect((await loaded('a\n\n""\nx;y\n\n\n')).rows).toEqual([[null], [''], ['x;y'], [null], [null]]);
  });

  it('takes a sep= line for data where an export wrote it', async () => {
    expect((await loaded('"sep=;"\nx\n', { header: false })).rows).toEqual([['sep=;'], ['x']]);
  });

  it('drops padding although quoted fields have none', async () => {
    expect((await loaded('n, s, q\n1, a,"x,y"\n2, b,""""\n')).rows).toEqual([
      [1, 'a', 'x,y'],
      [2, 'b', '"'],
    ]);
  });

  it('loses no row of NULLs, wherever it stands', async () => {
    const content = 'a,b\n,\n1,2\n,\n,\n';
    expect((await loaded(content)).rows.map(([a]) => a)).toEqual([null, 1, null, null]);
    expect(await warnings(content)).toEqual([expect.stringContaining('3 empty rows')]);
    expect((await loaded(content, { skipEmptyRows: true })).rows).toEqual([[1, 2]]);
    expect((await loaded('\n\n', { header: false })).rows).toEqual([[null], [null]]);
  });

  it('says why a column of mostly numbers is text, unless it holds codes', async () => {
    expect(await warnings('n,zip,cost\n1,10115,$5\n2,00501,$6\nTotal,75001,$7\n')).toEqual([
      'Column "n" is text, because of "Total" (line 4).',
      'Column "cost" is text, because of "$5" (line 2).',
    ]);
  });

  it('takes only the listed words for NULL, once there is a list', async () => {
    expect((await loaded('s,n,m\n-,-,NA\nx,1,2\n', { nullValues: ['-'] })).rows).toEqual([
      [null, null, 'NA'],
      ['x', 1, '2'],
    ]);
  });
});

describe('limits', () => {
  it('refuses an open quote in an endless file', async () => {
    const chunk = bytes('1,2\n'.repeat(2 ** 18));
    async function* endless() {
      yield bytes('a,b\n1,2\n3,"');
      for (;;) yield chunk;
    }
    await expect(loaded(endless())).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED', line: 3 });
  });

  it('refuses too many columns, and reads a field of megabytes', async () => {
    await expect(loaded(`${'a,'.repeat(20_000)}a\n`)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    expect((await loaded(`a,b\n1,"${'x'.repeat(3e6)}"\n2,y\n`)).rows.map(([, text]) => text.length)).toEqual([
      3e6, 1,
    ]);
  });
});

describe('any split into chunks', () => {
  async function parse(content, cuts, pieceBytes, options) {
    const ends = [...cuts.map((cut) => cut % (content.length + 1)).sort((a, b) => a - b), content.length];
    const source = { chunks: () => once(ends.map((end, at) => content.subarray(ends[at - 1] ?? 0, end))) };
    const context = {
      options: { header: true, delimiter: ',', trim: false, skipLines: 0, skipEmptyRows: false, ...options },
      tableColumns: [],
      guess() {},
      likelyRequest() {},
      inputBytes: () => 0,
      threads: CALLING_THREAD,
      pacer: new Pacer(),
      pieceBytes,
    };
    const rows = [];
    const faults = [];
    for await (const batch of readCsv(source, context, ',')) {
      for (let row = 0; row < batch.rowCount; row++) {
        const cells = batch.columns.map(({ cells, nulls }) => (nulls?.[row] ? null : stringAt(cells, row)));
        rows.push([lineOf(batch, row), ...cells]);
      }
      faults.push(...batch.faults);
    }
    return { rows, faults };
  }
  const text = (maxLength) =>
    fc.string({
      unit: fc.constantFrom('a', 'é', '😀', ',', '"', '\r', '\n', ' ', 'x'.repeat(15)),
      maxLength,
      size: 'max',
    });
  const splits = [fc.array(fc.nat()), fc.integer({ min: 1, max: 50 })];

  it('gives the rows that were written, at their lines', async () => {
    const quote = (cell) =>
      cell === null ? '' : /^$|[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
    const table = fc.array(fc.tuple(fc.option(text(5)), fc.option(text(5))));
    await fc.assert(
      fc.asyncProperty(
        table,
        fc.constantFrom('\n', '\r\n', '\r'),
        fc.boolean(),
        ...splits,
        async (rows, lineEnd, isWide, cuts, chunkBytes) => {
          let content = `a,b${lineEnd}`;
          const expected = rows.map((row) => {
            const line = content.split(/\r\n|\r|\n/).length;
            content += row.map(quote).join(',') + lineEnd;
            return [line, ...row];
          });
          expect(await parse(isWide ? utf16(`\uFEFF${content}`) : bytes(content), cuts, chunkBytes)).toEqual({
            rows: expected,
            faults: [],
          });
        },
      ),
    );
  });

  it('gives the same rows and faults for any text at all', async () => {
    const dialect = fc.record({
      delimiter: fc.constantFrom(',', ' '),
      trim: fc.boolean(),
      quoting: fc.constantFrom(true, true, false),
    });
    await fc.assert(
      fc.asyncProperty(
        text(120),
        splits[0],
        fc.integer({ min: 1, max: 200 }),
        dialect,
        async (body, cuts, pieceBytes, options) => {
          const content = bytes(`a,b\n${body}`);
          expect(await parse(content, cuts, pieceBytes, options)).toEqual(
            await parse(content, [], undefined, options),
          );
        },
      ),
      { numRuns: 200 },
    );
  });
});
