//   dictionary = frame of (index, leaf format, allocation, leaf bytes, decode interval, code space,
//                UTF-8 bytes at the last sample: numbers; symbol table, empty if none: bytes; trends;
//                leaf count: number; for each leaf (separator: bytes, leaf: bytes))
//
// Leaves are stored as they lie in memory, at multiples of 8, so a store's bytes can serve as a slab. The indexes
// are small beside them, and are built again on opening.
import type { Scratch } from '../base/scratch.js';
import { readTrends, writeTrends } from './delta.js';
import { FrameReader, FrameWriter } from './frame.js';
import { leafBlockCount, leafFirstCode, leafRawBytes, leafStringCount } from './leaf.js';
import { type LeafLevel, NO_LEAVES } from './leaf-level.js';
import { CHOICES, resolveOptions } from './options.js';
import { leafAt, SlabWriter, tidySlabs } from './slabs.js';
import { allocateBytes } from './strings.js';
import { TABLE_BYTES } from './symbol-table.js';
import { type Version, versionByteLength, versionOfLevel } from './version.js';

/** A slab's leaves all move in one step, which must stay short. */
const MAX_IN_PLACE_BYTES = 64 * 2 ** 20;

function writeLevel(writer: FrameWriter, { places, separators: { bytes, offsets } }: LeafLevel): void {
  writer.number(places.starts.length);
  for (let leaf = 0; leaf < places.starts.length; leaf++)
    writer.alignedPair(bytes.subarray(offsets[leaf], offsets[leaf + 1]), leafAt(places, leaf));
}

export function serializeVersion(version: Version, scratch?: Scratch): Uint8Array {
  const { options, compression, level } = version;
  const writer = new FrameWriter('dictionary', versionByteLength(version), scratch);
  writer.number(CHOICES.index.indexOf(options.index));
  writer.number(CHOICES.leafFormat.indexOf(options.leafFormat));
  writer.number(CHOICES.allocation.indexOf(options.allocation));
  writer.number(options.leafBytes);
  writer.number(options.decodeInterval);
  writer.number(options.codeSpace);
  writer.number(compression.sampledAtBytes);
  writer.bytes(compression.symbols ?? new Uint8Array(0));
  writeTrends(writer, version.trends);
  writeLevel(writer, level);
  return writer.finish();
}

function readChoice<Choice>(reader: FrameReader, choices: readonly Choice[]): Choice {
  const position = reader.number();
  reader.check(position < choices.length, 'an option has an unknown value');
  return choices[position];
}

/** The leaves stay where they are if `slab` is the frame's buffer, and are copied otherwise. */
function readLevel(reader: FrameReader, slab: ArrayBufferLike | undefined): LeafLevel {
  const count = reader.number();
  reader.check(count <= reader.remainingBytes, 'it lists too many leaves');
  if (count === 0) return NO_LEAVES;
  const [slabNumbers, starts, lengths, firstCodes] = Array.from({ length: 4 }, () => new Uint32Array(count));
  const [firstRanks, offsets] = [new Uint32Array(count + 1), new Uint32Array(count + 1)];
  const separators: Uint8Array[] = [];
  const bounds = { byteLength: 0, rawByteLength: 0, stringCount: 0 };
  const copies = slab ? undefined : new SlabWriter();
  let rawByteLength = 0;
  for (let index = 0; index < count; index++) {
    separators.push(reader.bytes());
    offsets[index + 1] = offsets[index] + separators[index].length;
    const leaf = reader.bytes();
    const stringCount = leafStringCount(leaf);
    const rawBytes = leafRawBytes(leaf);
    reader.check(leafBlockCount(leaf) <= stringCount, 'a leaf has more blocks than strings');
    const copy = copies?.add(leaf);
    slabNumbers[index] = copy?.slabNumber ?? 0;
    starts[index] = copy?.start ?? leaf.byteOffset;
    lengths[index] = leaf.length;
    firstCodes[index] = leafFirstCode(leaf);
    firstRanks[index + 1] = firstRanks[index] + stringCount;
    rawByteLength += rawBytes;
    bounds.byteLength = Math.max(bounds.byteLength, leaf.length);
    bounds.rawByteLength = Math.max(bounds.rawByteLength, rawBytes);
    bounds.stringCount = Math.max(bounds.stringCount, stringCount);
  }
  reader.check(offsets[1] === 0, 'its first separator is not empty');
  const bytes = allocateBytes(offsets[count]);
  separators.forEach((separator, index) => bytes.set(separator, offsets[index]));
  const places = tidySlabs({
    slabs: copies?.finish() ?? [slab as ArrayBufferLike],
    slabNumbers,
    starts,
    lengths,
  });
  return { places, firstRanks, firstCodes, separators: { bytes, offsets }, rawByteLength, bounds };
}

/** `isStored` vouches that the bytes are undamaged, and hands over their buffer, which must be shared memory. */
export function deserializeVersion(bytes: Uint8Array, isStored = false): Version {
  const reader = new FrameReader('dictionary', bytes, isStored);
  const options = resolveOptions({
    index: readChoice(reader, CHOICES.index),
    leafFormat: readChoice(reader, CHOICES.leafFormat),
    allocation: readChoice(reader, CHOICES.allocation),
    leafBytes: reader.number(),
    decodeInterval: reader.number(),
    codeSpace: reader.number(),
  });
  const sampledAtBytes = reader.number();
  const table = reader.bytes();
  reader.check(table.length === 0 || table.length === TABLE_BYTES, 'its symbol table has the wrong size');
  const trends = readTrends(reader);
  const level = readLevel(reader, isStored && bytes.length <= MAX_IN_PLACE_BYTES ? bytes.buffer : undefined);
  reader.finish();
  const compression = { symbols: table.length > 0 ? table.slice() : undefined, sampledAtBytes };
  return { ...versionOfLevel(options, level), compression, trends };
}
