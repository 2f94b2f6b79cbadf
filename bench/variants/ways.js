// Ways to save a sample again. Each gives a file's content, or undefined where it does not apply to the sample.
import { gzipSync } from 'node:zlib';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

export function csv(rows, { delimiter = ',', lineEnd = '\n', quotesAll = false, rowEnd = '' } = {}) {
  const field = (text) => {
    const isQuoted =
      text !== null && (quotesAll || text === '' || text.includes(delimiter) || /["\r\n]/.test(text));
    return isQuoted ? `"${text.replaceAll('"', '""')}"` : (text ?? '');
  };
  return rows.map((row) => row.map(field).join(delimiter) + rowEnd + lineEnd).join('');
}

/** Respells the values of the columns that have one of the types. */
function respelled({ rows: [names, ...body], types }, kinds, respell, options) {
  const changed = body.map((row) =>
    row.map((text, at) => (text !== null && kinds.includes(types[at]) ? respell(text) : text)),
  );
  return csv(changed) === csv(body) ? undefined : csv([names, ...changed], options);
}

const dates = (spell) => (sample) =>
  respelled(sample, ['date', 'timestamp'], (text) =>
    text.replace(
      /^(\d{4})-(\d\d)-(\d\d)T?/,
      (all, y, m, d) => spell(y, m, d) + (all.endsWith('T') ? ' ' : ''),
    ),
  );
const grouped = (text, mark) => text.replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(?:\d{3})+$)/g, mark));
const NUMBERS = ['integer', 'bigint', 'double', 'decimal'];
const withHeader =
  (rename) =>
  ({ rows: [names, ...body] }) =>
    csv([names.map(rename), ...body]);
const inCodePage = (text) =>
  /[\xa0-\xff]/.test(text) && !/[^\0-\x7f\xa0-\xff]/.test(text) ? Buffer.from(text, 'latin1') : undefined;
const halves = (list) => [list.slice(0, list.length >> 1), list.slice(list.length >> 1)];

/** For any text. An array is several files; `stream` arrives in small chunks, as standard input does. */
const ENCODINGS = {
  'byte-order mark': (text) => `\uFEFF${text}`,
  'UTF-16LE with a mark': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16BE with a mark': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(text, 'utf16le').swap16(),
  'Windows-1252': inCodePage,
  gzip: (text) => gzipSync(text),
  stream: (text) => ({ stream: Buffer.from(text) }),
  'no last line end': (text) => text.trimEnd(),
};
const encodings = (write) =>
  Object.fromEntries(
    Object.entries(ENCODINGS).map(([name, encode]) => [name, (sample) => encode(write(sample))]),
  );

export const CSV_WAYS = {
  ...encodings(({ rows }) => csv(rows)),
  semicolons: ({ rows }) => csv(rows, { delimiter: ';' }),
  tabs: ({ rows }) => csv(rows, { delimiter: '\t' }),
  bars: ({ rows }) => csv(rows, { delimiter: '|' }),
  CRLF: ({ rows }) => csv(rows, { lineEnd: '\r\n' }),
  CR: ({ rows }) => csv(rows, { lineEnd: '\r' }),
  'all quoted': ({ rows }) => csv(rows, { quotesAll: true }),
  'sep= line': ({ rows }) => `sep=;\r\n${csv(rows, { delimiter: ';' })}`,
  'a title': ({ rows }) => `Monthly report\n${csv(rows)}`,
  'titles and a gap': ({ rows }) =>
    csv([
      ...['Monthly report', 'Made on Monday', null].map((title) =>
        rows[0].map((_, at) => (at ? null : title)),
      ),
      ...rows,
    ]),
  'blank lines': ({ rows }) =>
    `\n${halves(rows)
      .map((half) => csv(half))
      .join('\n')}\n\n`,
  // Without the option they are rows of NULLs, with a warning.
  'empty rows at the end, with skipEmptyRows': ({ rows }) => ({
    file: csv([...rows, ...Array(3).fill(rows[0].map(() => null))]),
    options: { skipEmptyRows: true },
  }),
  'trailing separator': ({ rows }) => csv(rows, { rowEnd: ',' }),
  'padded header': withHeader((name) => ` ${name} `),
  'upper-case header': withHeader((name) => name.toUpperCase()),
  'duplicate names': withHeader((name, at, names) => (at === 1 ? names[0] : name)),
  'a blank name': ({ rows }) =>
    rows[0].length > 2 ? withHeader((name, at) => (at === 0 ? null : name))({ rows }) : undefined,
  // Nothing tells a row of text from a header.
  'no header': ({ rows, types }) =>
    rows[1].some((text, at) => text !== null && types[at] !== 'text') ? csv(rows.slice(1)) : undefined,
  'decimal commas': (sample) =>
    respelled(sample, NUMBERS, (text) => text.replace('.', ','), { delimiter: ';' }),
  'thousands by commas': (sample) => respelled(sample, NUMBERS, (text) => grouped(text, ',')),
  'thousands by points': (sample) =>
    respelled(sample, NUMBERS, (text) => grouped(text.replace('.', ','), '.'), { delimiter: ';' }),
  'thousands by spaces': (sample) => respelled(sample, NUMBERS, (text) => grouped(text, '\u00a0')),
  'day first': dates((y, m, d) => `${d}/${m}/${y}`),
  'month first': dates((y, m, d) => `${Number(m)}/${Number(d)}/${y}`),
  'dates with points': dates((y, m, d) => `${d}.${m}.${y}`),
  'named months': dates((y, m, d) => `${d}-${MONTHS[m - 1]}-${y}`),
  'two files': ({ rows: [names, ...body] }) => halves(body).map((half) => csv([names, ...half])),
};

const jsonLines = (objects, lineEnd = '\n') =>
  objects.map((object) => JSON.stringify(object) + lineEnd).join('');
const escapeUnit = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

export const JSON_WAYS = {
  ...encodings(({ objects }) => JSON.stringify(objects, null, 2)),
  'JSON Lines': ({ objects }) => jsonLines(objects),
  'JSON Lines with CRLF and gaps': ({ objects }) => jsonLines(objects, '\r\n\r\n'),
  'indented objects in a row': ({ objects }) =>
    objects.map((object) => JSON.stringify(object, null, '\t')).join('\n'),
  escapes: ({ objects }) =>
    JSON.stringify(objects)
      .replace(/[^\0-\x7f]/g, escapeUnit)
      .replaceAll('/', '\\/'),
  'two files': ({ objects }) => halves(objects).map((half) => jsonLines(half)),
};
