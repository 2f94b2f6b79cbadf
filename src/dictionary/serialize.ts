//   dictionary = frame of (index, leaf format, allocation, leaf bytes, decode interval, code space,
//                UTF-8 bytes at the last sample: numbers; symbol table, empty if none: bytes; trends;
//                leaf count: number; for each leaf (separator: bytes, leaf: bytes))
//
// Leaves are stored as they lie in memory, at multiples of 8, so a store's bytes can serve as a slab. The indexes
// are small beside them, and are built again on opening.
import type { Scratch } from '../base/scratch.js';
import { readTrends, writeTrends } from './delta.js';
import { FrameReader, FrameWriter } from './frame.js';
import { leafBlockCount, leafStringCount } from './leaf.js';
import { LeafCollector } from './leaf-level.js';
import { CHOICES, resolveOptions } from './options.js';
import { leafAt, slabsInPlace } from './slabs.js';
import { sliceStrings, usedBytes } from './strings.js';
import { TABLE_BYTES } from './symbol-table.js';
import { emptyVersion, type Version, versionByteLength, withLeaves } from './version.js';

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
  writer.number(level.firstCodes.length);
  for (let leaf = 0; leaf < level.firstCodes.length; leaf++) {
    writer.alignedPair(usedBytes(sliceStrings(level.separators, leaf, leaf + 1)), leafAt(level.places, leaf));
  }
  return writer.finish();
}

function readChoice<Choice>(reader: FrameReader, choices: readonly Choice[]): Choice {
  const position = reader.number();
  reader.check(position < choices.length, 'an option has an unknown value');
  return choices[position];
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
  const separators: Uint8Array[] = [];
  const leaves: Uint8Array[] = [];
  for (let left = reader.number(); left > 0; left--) {
    separators.push(reader.bytes());
    const leaf = reader.bytes();
    reader.check(leafBlockCount(leaf) <= leafStringCount(leaf), 'a leaf has more blocks than strings');
    leaves.push(leaf);
  }
  reader.finish();
  const collector = new LeafCollector(undefined, isStored ? slabsInPlace(bytes.buffer, leaves) : undefined);
  leaves.forEach((leaf, index) => collector.add(0, separators[index], leaf));
  const compression = { symbols: table.length > 0 ? table.slice() : undefined, sampledAtBytes };
  return { ...withLeaves(emptyVersion(options), collector.finish()), compression, trends };
}
