// A reader written from docs/format.md alone, which keeps that page and the files in step.
import { decode } from '@msgpack/msgpack';
import CRC32 from 'crc-32';
import { expect, test } from 'vitest';
import { MemoryFiles } from '../support/memory-files.js';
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

function readTable(data) {
  const [, count, first, width] = [data.u8(), data.u32(), data.u32(), data.u8(), data.u32()];
  const low = data.packed(count, () => data.bits(width));
  const unary = () => (data.bits(1) ? 0 : 1 + unary());
  let integer = first;
  return data.packed(count, (index) => (integer += unary() * 2 ** width + low[index]));
}

const seenTags = new Set();

/** A plane, a series or a list. */
function readNumbers(data, count, step = 1, divisor = 1) {
  const tag = data.u8();
  seenTags.add(tag);
  if (tag === 0) return times(count, data.f64);
  if (tag === 4) {
    const scale = times(2, data.f64);
    const exceptions = new Map(readTable(data).map((row) => [row, data.f64()]));
    return readNumbers(data, count, ...scale).map((number, row) => exceptions.get(row) ?? number);
  }
  if (tag === 3) {
    const starts = readTable(data);
    const numbers = readNumbers(data, starts.length, step, divisor);
    return times(count, (row) => numbers[starts.findLastIndex((start) => start <= row)]);
  }
  const [base, width] = [data.f64(), tag === 1 && data.u8()];
  const integers = tag === 1 ? data.packed(count, () => data.bits(width)) : readTable(data);
  return integers.map((integer) => (base + step * integer) / divisor);
}

function readColumn(data, decodeCode) {
  const [kind, rowCount] = [data.u8(), data.u32()];
  const nulls = data.u8() ? data.packed(rowCount, () => data.bits(1)) : [];
  const strings = kind === 2 ? readTable(data).map(decodeCode) : undefined;
  return readNumbers(data, rowCount).map((value, row) => (nulls[row] ? null : (strings?.[value] ?? value)));
}

test('the format page is enough to read a store', async () => {
  const files = new MemoryFiles();
  const store = await Store.open(files);
  const rows = times(3000, (row) => [
    row % 9 ? `https://example.org/${Math.sin(row)}/index.html` : null,
    row - 7,
    row / 3,
    row === 5 ? -0 : (25 * (row >> 6) - 300) / 100,
  ]);
  const later = times(20, (row) => [`https://example.org/0.5é${row}`, null, null, null]);
  await store.write(async (draft) => {
    const dictionary = draft.createDictionary('d', { codeSpace: 20_000, leafFormat: 'compressed' });
    draft.createTable('t', [
      textColumn('s', dictionary),
      ...['n', 'x', 'y'].map((name) => numberColumn(name)),
    ]);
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
  expect([...seenTags].sort()).toEqual([0, 1, 2, 3, 4]);
});
