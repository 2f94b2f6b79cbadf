import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { typeName } from '../../src/base/data-type.js';
import { unpackStrings } from '../../src/base/packed-strings.js';
import { formatScalar } from '../../src/base/scalar.js';
import { decodeIds, decodeNumbers } from '../../src/column/decode-segment.js';
import { exactAt } from '../../src/column/exact.js';
import { loadBulk } from '../../src/load/load-bulk.js';
import { nodeInputHost } from '../../src/node/input-host.js';
import { Store } from '../../src/storage/store.js';

export const bytes = (text) => new TextEncoder().encode(text);

/** A row's value: text, doubles, booleans and INTEGERs as themselves, and the other types as their spelling. */
export function valueAt(type, vector, row) {
  if (vector.nulls?.[row]) return null;
  if (type.kind === 'boolean') return vector.values[row] === 1;
  if (type.kind === 'double' || type.kind === 'integer') return vector.values[row];
  return formatScalar(exactAt(vector, row), type);
}

async function readValues(snapshot, table, segmentIndex, columnIndex) {
  const { type, dictionary } = table.columns[columnIndex];
  const column = await snapshot.column(table, segmentIndex, columnIndex);
  if (column.kind === 'number') {
    const vector = decodeNumbers(column, null);
    return Array.from(vector.values, (_, row) => valueAt(type, vector, row));
  }
  const strings = unpackStrings((await snapshot.dictionary(dictionary)).decodeCodes(column.codes));
  const { values, nulls } = decodeIds(column, null, Int32Array.from(strings.keys()));
  return Array.from(values, (id, row) => (nulls?.[row] ? null : strings[id]));
}

/** A store, in memory unless it has `files`, with the load under test. */
export async function newStore(host = nodeInputHost, { files, threads, pieceBytes } = {}) {
  const store = await Store.open(files, { threads });
  const catalog = async () => (await store.snapshot()).catalog;
  return {
    store,
    catalog,
    load: (source, options = {}, table = 't') =>
      store.write((draft) => loadBulk(draft, table, source, options, host, { pieceBytes })),
    /** `{ columns: ['id integer', …], rows: [[1, …], …] }` */
    async read(name = 't') {
      const snapshot = await store.snapshot();
      const table = snapshot.catalog.tables.find((other) => other.name === name);
      const rows = [];
      for (const [index, { rowCount }] of table.segments.entries()) {
        const columns = await Promise.all(
          table.columns.map((_, at) => readValues(snapshot, table, index, at)),
        );
        for (let row = 0; row < rowCount; row++) rows.push(columns.map((values) => values[row]));
      }
      return { columns: table.columns.map((column) => `${column.name} ${typeName(column.type)}`), rows };
    },
  };
}

/** The table that one source makes. A string is CSV. */
export async function loaded(source, options = {}) {
  const { load, read } = await newStore();
  await load(typeof source === 'string' ? bytes(source) : source, options);
  return read();
}

/** The messages of a load's unusual guesses. */
export async function warnings(source, options = {}) {
  const { guesses } = await (
    await newStore()
  ).load(typeof source === 'string' ? bytes(source) : source, options);
  return guesses.filter((guess) => guess.unusual).map((guess) => guess.message);
}

/** A source that can be read only once. */
export async function* once(items) {
  yield* items;
}

/** Returns a function that writes a file into a folder that lasts for the test file. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'lexicol-load-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, content = '') => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}
