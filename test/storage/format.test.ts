// A reader written from docs/format.md alone, which keeps that page and the files in step.
import { decode } from '@msgpack/msgpack';
import CRC32 from 'crc-32';
import { expect, test } from 'vitest';
import { MemoryFiles } from '../../src/storage/memory-files.js';
import { Store } from '../../src/storage/store.js';
import { appendRows, deleteWhere, numberColumn, textColumn } from '../support/store.js';

const times = (count, item) => Array.from({ length: count }, (_, index) => item(index));

function readerOf(source) {
  const buffer = Buffer.from(source);
  let bit = 0;
  const reader = {
    bits(width) {
      let value = 0;
      for (let place = 0; place < width; place++, bit++)
        value += ((buffer[bit >> 3] >> (bit & 7)) & 1) * 2 ** place;
      return value;
    },
    take(length) {
      const start = Math.ceil(bit / 8);
      bit = 8 * (start + length);
      return buffer.subarray(start, start + length);
    },
    u8: () => reader.take(1)[0],
    u32: () => reader.take(4).readUInt32LE(),
    f64: () => reader.take(8).readDoubleLE(),
    packed: (count, item) => (reader.take(0), times(count, item)),
    number(byte = reader.u8()) {
      return byte < 128 ? byte : byte - 128 + 128 * reader.number();
    },
    bytes: () => reader.take(reader.number()),
    trends: () => times(3 * reader.number(), () => reader.number()),
    codes() {
      const codes = [];
      for (const count = reader.number(); codes.length < count;) {
        const head = reader.number();
        const zigzag = Math.floor(head / 2);
        const step = zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
        times(head % 2 ? reader.number() : 1, () => codes.push((codes.at(-1) ?? 0) + step));
      }
      return codes;
    },
    relabelling() {
      const [from, to] = [reader.codes(), reader.codes()];
      return (code) => to[from.indexOf(code)] ?? code;
    },
  };
  return reader;
}

function expand(stored, symbols) {
  const bytes = [];
  for (let at = 0; at < stored.length; at++) {
    const byte = stored[at];
    bytes.push(
      ...(byte === 255 ? [stored[++at]] : symbols.subarray(8 * byte, 8 * byte + symbols[2048 + byte])),
    );
  }
  return Buffer.from(bytes);
}

function frontDecode(lengths, nextSuffix) {
  let string = Buffer.alloc(0);
  return lengths.map(([shared, stored]) =>
    String((string = Buffer.concat([string.subarray(0, shared), nextSuffix(stored)]))),
  );
}

function readLeaf(leaf, symbols) {
  const [count, , leastGap, blockCount] = times(4, leaf.u32);
  const [gapBits, sharedBits, storedBits] = times(3, leaf.u8);
  let [[, code]] = times(blockCount, () => [leaf.u32(), leaf.u32(), leaf.u8()]);
  leaf.u32();
  const lengths = leaf.packed(count, () => [leaf.bits(sharedBits), leaf.bits(storedBits)]);
  const codes = leaf.packed(count, (index) => (code += index && leastGap + leaf.bits(gapBits % 128)));
  const suffix = (length) => (gapBits >= 128 ? expand(leaf.take(length), symbols) : leaf.take(length));
  return frontDecode(lengths, suffix).map((string, index) => [codes[index], string]);
}

function readDictionary({ base: [, baseBlock], deltas }, read) {
  const base = readerOf(read(baseBlock).subarray(5));
  times(7, () => base.number());
  const symbols = base.bytes();
  base.trends();
  let entries = times(base.number(), () => readLeaf(readerOf(times(2, base.bytes)[1]), symbols)).flat();
  for (const [, block] of deltas) {
    const delta = readerOf(read(block).subarray(5));
    const [, codes] = [delta.number(), delta.codes(), delta.number()];
    const lengths = codes.map(() => [delta.number(), delta.number()]);
    const strings = frontDecode(lengths, readerOf(delta.bytes()).take);
    delta.trends();
    const relabel = delta.number() ? delta.relabelling() : (code) => code;
    entries = entries.map(([code, string]) => [relabel(code), string]);
    entries.push(...strings.map((string, index) => [codes[index], string]));
  }
  return new Map(entries);
}

function readColumn(data, decodeCode) {
  const [kind, rowCount] = [data.u8(), data.u32()];
  const nulls = data.u8() ? data.packed(rowCount, () => data.bits(1)) : [];
  let strings;
  if (kind === 2) {
    const [, count, first, width] = [data.u8(), data.u32(), data.u32(), data.u8(), data.u32()];
    const low = data.packed(count, () => data.bits(width));
    const unary = () => (data.bits(1) ? 0 : 1 + unary());
    let code = first;
    strings = data.packed(count, (index) => decodeCode((code += unary() * 2 ** width + low[index])));
  }
  const [base, width] = data.u8() === 1 ? [data.f64(), data.u8()] : [];
  const values = data.packed(rowCount, () => (width === undefined ? data.f64() : base + data.bits(width)));
  return values.map((value, row) => (nulls[row] ? null : (strings?.[value] ?? value)));
}

test('the format page is enough to read a store', async () => {
  const files = new MemoryFiles();
  const store = await Store.open(files);
  const rows = times(3000, (row) => [
    row % 9 ? `https://example.org/${Math.sin(row)}/index.html` : null,
    row - 7,
    row / 3,
  ]);
  const later = times(20, (row) => [`https://example.org/0.5é${row}`, null, null]);
  await store.write(async (draft) => {
    const dictionary = draft.createDictionary('d', { codeSpace: 20_000, leafFormat: 'compressed' });
    draft.createTable('t', [textColumn('s', dictionary), numberColumn('n'), numberColumn('x')]);
    await appendRows(draft, 't', rows);
  });
  await store.write((draft) => appendRows(draft, 't', later));
  await store.write((draft) => deleteWhere(draft, 't', ([, number]) => number === 0));

  const manifest = Buffer.from(files.byName.get('lexicol.manifest').bytes);
  expect([String(manifest.subarray(0, 8)), manifest.readInt32LE(8)]).toEqual([
    'LEXICOL\0',
    CRC32.buf(manifest.subarray(12)),
  ]);
  const {
    tables: [table],
    dictionaries: [dictionary],
  } = decode(manifest.subarray(24));
  expect([dictionary.deltas.length, dictionary.history.length]).toEqual([1, 1]);
  function read([, packId, offset, byteLength, checksum]) {
    const frame = readerOf(
      files.byName.get(`${String(packId).padStart(8, '0')}.lxpack`).bytes.subarray(offset),
    );
    const [header, bytes] = [times(2, frame.u32), frame.take(byteLength)];
    expect([...header, CRC32.buf(bytes) >>> 0]).toEqual([byteLength, checksum, checksum]);
    return bytes;
  }
  const strings = readDictionary(dictionary, read);
  const found = table.segmentPages
    .flatMap((page) => decode(read(page)))
    .flatMap(([rowCount, , deleted, summaries]) => {
      const columns = summaries.map(([, , , epoch, data]) => {
        const missed = dictionary.history
          .filter(([step]) => step > epoch)
          .map(([, block]) => readerOf(read(block).subarray(5)).relabelling());
        return (
          data &&
          readColumn(readerOf(read(data)), (code) =>
            strings.get(missed.reduce((old, relabel) => relabel(old), code)),
          )
        );
      });
      const marks = readerOf(deleted ? read(deleted) : []);
      return times(rowCount, (row) => columns.map((cells) => cells && cells[row])).filter(
        () => !marks.bits(1),
      );
    });
  expect(found).toEqual([...rows.toSpliced(7, 1), ...later]);
});
