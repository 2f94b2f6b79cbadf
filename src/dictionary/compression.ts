// Decides from a sample whether suffixes get a symbol table, and when they get a new one. A new table means
// rewriting every leaf, so that is weighed only each time that the dictionary has doubled.
import { type PackedStrings, stringCount } from '../base/packed-strings.js';
import { copyBytes } from '../base/shared-memory.js';
import { decodeRanks } from './decode.js';
import { levelSize } from './leaf-level.js';
import { commonLength, concatStrings, usedBytes } from './strings.js';
import { storedBytes, trainSymbols } from './symbol-table.js';
import type { Compression, Version } from './version.js';

/** Below this size, a table would cost `'auto'` more than it saves. */
const FIRST_SAMPLE_AT_BYTES = 64 * 1024;
/** A sample is groups of neighbours, since what a leaf stores of a string depends on the one before. */
const GROUP_SIZE = 8;
/** Training takes far longer for a byte than encoding does, so a small dictionary gets a small sample. */
const SAMPLE_SHARE = 1 / 32;
const MIN_SAMPLE_BYTES = 8 * 1024;
const MAX_SAMPLE_BYTES = 64 * 1024;
const MAX_SUFFIX_BYTES = 512;
/** A table is taken when it brings the sample down to this share of its present size. */
const WORTHWHILE_SHARE = 0.9;

/** The starts of `count` groups spread evenly over `size` strings, or of as many as fit. */
function groupStarts(size: number, count: number): number[] {
  const fitting = Math.min(Math.ceil(count), Math.ceil(size / GROUP_SIZE));
  return Array.from({ length: fitting }, (_, group) =>
    Math.max(group * GROUP_SIZE, Math.floor((group * size) / fitting)),
  );
}

/** Lists where the bytes lie that each of the strings `[first, end)` does not share with the one before it among them. */
function listSuffixes(strings: PackedStrings, first: number, end: number, bounds: number[]): void {
  const { offsets } = strings;
  for (let index = first; index < end; index++) {
    const start = offsets[index] + (index > first ? commonLength(strings, index - 1, index) : 0);
    bounds.push(start, Math.min(offsets[index + 1], start + MAX_SUFFIX_BYTES));
  }
}

function copyListed(bytes: Uint8Array, bounds: readonly number[]): PackedStrings {
  const offsets = new Uint32Array(bounds.length / 2 + 1);
  for (let at = 0; at < bounds.length; at += 2)
    offsets[at / 2 + 1] = offsets[at / 2] + bounds[at + 1] - bounds[at];
  const copy = new Uint8Array(offsets[bounds.length / 2]);
  for (let at = 0; at < bounds.length; at += 2)
    copyBytes(bytes, bounds[at], bounds[at + 1], copy, offsets[at / 2]);
  return { bytes: copy, offsets };
}

/** What leaves would store of a sample of the old and new strings, in proportion to their numbers. */
function sampleSuffixes(version: Version, added: PackedStrings, rawByteLength: number): PackedStrings {
  const [oldCount, addedCount] = [levelSize(version.level), stringCount(added)];
  const sampleBytes = Math.max(MIN_SAMPLE_BYTES, Math.min(MAX_SAMPLE_BYTES, SAMPLE_SHARE * rawByteLength));
  const share = sampleBytes / rawByteLength / GROUP_SIZE;
  const oldRanks = groupStarts(oldCount, oldCount * share).flatMap((start) =>
    Array.from({ length: Math.min(GROUP_SIZE, oldCount - start) }, (_, member) => start + member),
  );
  const old = decodeRanks(version, Uint32Array.from(oldRanks));
  const [oldBounds, addedBounds]: number[][] = [[], []];
  listSuffixes(old, 0, stringCount(old), oldBounds);
  for (const start of groupStarts(addedCount, addedCount * share))
    listSuffixes(added, start, Math.min(start + GROUP_SIZE, addedCount), addedBounds);
  return concatStrings([copyListed(old.bytes, oldBounds), copyListed(added.bytes, addedBounds)]);
}

/** The compression for a version with `added`, which are ascending. A table that stays is the same object. */
export function chooseCompression(version: Version, added: PackedStrings): Compression {
  const { compression, options } = version;
  const rawByteLength = version.level.rawByteLength + usedBytes(added).length;
  const isAuto = options.leafFormat === 'auto';
  const dueAtBytes = Math.max(2 * compression.sampledAtBytes, isAuto ? FIRST_SAMPLE_AT_BYTES : 1);
  if (options.leafFormat === 'front-coded' || rawByteLength < dueAtBytes) return compression;

  const sample = sampleSuffixes(version, added, rawByteLength);
  const trained = trainSymbols(sample);
  // A table from a small sample gives way to any better one, or a large dictionary would keep it for good.
  const isProvisional = compression.symbols && SAMPLE_SHARE * compression.sampledAtBytes < MAX_SAMPLE_BYTES;
  const neededShare = isProvisional ? 1 : WORTHWHILE_SHARE;
  const isTaken =
    (!isAuto && !compression.symbols) ||
    storedBytes(trained, sample) < neededShare * storedBytes(compression.symbols, sample);
  return { symbols: isTaken ? trained : compression.symbols, sampledAtBytes: rawByteLength };
}
