// From codes to ranks, and from ranks to codes and strings. Probes are put in order, so each leaf is read once.
import { LexicolError } from '../base/errors.js';
import { appendOffsets, type PackedStrings } from '../base/packed-strings.js';
import { lowerBound } from '../base/search.js';
import { decodeByBuckets } from './buckets.js';
import { leafOfCode } from './css-tree.js';
import { leafRawBytes } from './leaf.js';
import { leafOfRank, levelSize } from './leaf-level.js';
import { type LeafReader, withLeafReader } from './leaf-reader.js';
import { leafAt } from './slabs.js';
import { ascends, fillPlaces, sortIntegers } from './sort.js';
import { allocateStrings, gatherPlaced, type PlacedStrings, usedBytes } from './strings.js';
import type { Version } from './version.js';

/** A bulk out of order is decoded by buckets when it and the dictionary both hold this many strings. */
const BUCKETED_STRINGS = 2 ** 17;
/** A run of `visitRange` ends with the leaf that reaches one of these. */
const RUN_BYTES = 128 * 1024;
const RUN_STRINGS = 8192;

function unknownCode(code: number, position: number): LexicolError {
  return new LexicolError(
    'UNKNOWN_CODE',
    `The code ${code} at position ${position} is not in the dictionary. ` +
      'It may come from another dictionary, or from before a relabelling that was not applied to it.',
  );
}

export function codesOfRanks(version: Version, start: number, end: number): Uint32Array {
  const codes = new Uint32Array(end - start);
  withLeafReader(version, (reader) => {
    for (let rank = start; rank < end; rank = reader.endRank) {
      reader.openAtRank(rank);
      codes.set(reader.readCodes().subarray(rank - reader.firstRank, end - reader.firstRank), rank - start);
    }
  });
  return codes;
}

/** The ranks of distinct ascending codes. `all` are the codes as the caller gave them, for an error. */
function rankSortedCodes(
  version: Version,
  reader: LeafReader,
  sorted: Uint32Array,
  all: Uint32Array,
): Uint32Array {
  const { firstCodes } = version.level;
  const { workspace, kernels } = reader;
  if (sorted.length > 0 && firstCodes.length === 0) throw unknownCode(all[0], 0);
  const probes = workspace.put(sorted);
  for (let start = 0, end; start < sorted.length; start = end) {
    const leaf = leafOfCode(version.decodeIndex, firstCodes, sorted[start]);
    end = leaf + 1 < firstCodes.length ? lowerBound(sorted, firstCodes[leaf + 1], start) : sorted.length;
    reader.open(leaf);
    const { length } = reader.readCodes();
    const known =
      start + kernels.rankCodes(reader.codes, length, reader.firstRank, probes + 4 * start, end - start);
    if (known < end) throw unknownCode(sorted[known], all.indexOf(sorted[known]));
  }
  workspace.top = probes;
  return workspace.view(Uint32Array, probes, sorted.length).slice();
}

/** Values that ascend already need no places. */
function orderProbes(values: Uint32Array): { sorted: Uint32Array; places?: Uint32Array } {
  return ascends(values, 1) ? { sorted: values } : sortIntegers(values);
}

export function ranksOfCodes(version: Version, codes: Uint32Array): Uint32Array {
  const { sorted, places } = orderProbes(codes);
  const ranks = withLeafReader(version, (reader) => rankSortedCodes(version, reader, sorted, codes));
  return places ? fillPlaces(places, ranks) : ranks;
}

/** Decodes distinct ascending ranks into the workspace. Their bytes come last in it, and grow leaf by leaf. */
function placeRanks({ level }: Version, reader: LeafReader, ranks: Uint32Array): PlacedStrings {
  const { workspace, kernels } = reader;
  const probes = workspace.put(ranks);
  const offsets = workspace.allocate(4 * (ranks.length + 1));
  const origin = workspace.top;
  workspace.view(Uint32Array, offsets, 1)[0] = 0;
  for (let start = 0, end; start < ranks.length; start = end) {
    reader.openAtRank(ranks[start]);
    end = lowerBound(ranks, reader.endRank, start, Math.min(ranks.length, start + reader.entryCount));
    workspace.top = origin;
    workspace.allocate(workspace.view(Uint32Array, offsets + 4 * start, 1)[0] + level.bounds.rawByteLength);
    kernels.decodeEntries(probes + 4 * start, end - start, reader.firstRank, origin, offsets + 4 * start);
  }
  return { origin, offsets };
}

/**
 * Decodes each distinct string once, and copies it to wherever it was asked for. `ranksOf` takes distinct ascending
 * values to their ranks.
 */
function decodeValues(
  version: Version,
  values: Uint32Array,
  ranksOf: (sorted: Uint32Array, reader: LeafReader) => Uint32Array,
): PackedStrings {
  return withLeafReader(version, (reader) => {
    const { workspace } = reader;
    const place = (sorted: Uint32Array): PlacedStrings =>
      placeRanks(version, reader, ranksOf(sorted, reader));
    if (Math.min(values.length, levelSize(version.level)) >= BUCKETED_STRINGS && !ascends(values, 0)) {
      return decodeByBuckets(workspace, values, version.level.bounds.rawByteLength, (bucket) => {
        const { sorted, places } = sortIntegers(bucket);
        return { strings: place(sorted), picks: workspace.put(places) };
      });
    }
    const { sorted, places } = orderProbes(values);
    const placed = place(sorted);
    if (places) return gatherPlaced(workspace, placed, workspace.put(places), places.length);
    const offsets = workspace.view(Uint32Array, placed.offsets, sorted.length + 1).slice();
    return { bytes: workspace.view(Uint8Array, placed.origin, offsets[sorted.length]).slice(), offsets };
  });
}

export function decodeCodes(version: Version, codes: Uint32Array): PackedStrings {
  return decodeValues(version, codes, (sorted, reader) => rankSortedCodes(version, reader, sorted, codes));
}

export function decodeRanks(version: Version, ranks: Uint32Array): PackedStrings {
  return decodeValues(version, ranks, (sorted) => {
    checkRanks(version, 0, (sorted.at(-1) ?? -1) + 1);
    return sorted;
  });
}

export function checkRanks({ level }: Version, start: number, end: number): void {
  if (start >= 0 && start <= end && end <= levelSize(level)) return;
  const message = `The ranks from ${start} up to ${end} are not all in a dictionary of ${levelSize(level)} strings.`;
  throw new LexicolError('OUT_OF_RANGE', message);
}

/**
 * Lends the strings of the ranks `[start, end)` in runs that fit the processor's cache. A run is a view of the
 * dictionary's workspace, so `visit` must use no dictionary. Its offsets need not start at 0.
 */
export function visitRange(
  version: Version,
  start: number,
  end: number,
  visit: (run: PackedStrings, firstRank: number) => void,
): void {
  const { rawByteLength, stringCount } = version.level.bounds;
  withLeafReader(version, (reader) => {
    const { workspace, kernels } = reader;
    const origin = workspace.allocate(RUN_BYTES + rawByteLength);
    const table = workspace.allocate(4 * (RUN_STRINGS + stringCount + 1));
    const offsets = workspace.view(Uint32Array, table, RUN_STRINGS + stringCount + 1);
    for (let rank = start; rank < end;) {
      const firstRank = rank;
      let [count, byteLength] = [0, 0];
      while (rank < end && byteLength < RUN_BYTES && count < RUN_STRINGS) {
        reader.openAtRank(rank);
        const anchor = kernels.anchorBefore(rank - reader.firstRank);
        rank = Math.min(end, reader.endRank);
        kernels.decodeSpan(
          anchor,
          rank - reader.firstRank,
          origin + byteLength,
          table + 4 * count,
          byteLength,
        );
        count += rank - reader.firstRank - anchor;
        byteLength = offsets[count];
      }
      const bytes = workspace.view(Uint8Array, origin, byteLength);
      // The first run may start with strings between an anchor and `start`.
      visit({ bytes, offsets: offsets.subarray(count - (rank - firstRank), count + 1) }, firstRank);
    }
  });
}

export function decodeRange(version: Version, start: number, end: number): PackedStrings {
  const { level } = version;
  let byteLength = 0;
  for (let leaf = leafOfRank(level, start); start < end && level.firstRanks[leaf] < end; leaf++) {
    byteLength += leafRawBytes(leafAt(level.places, leaf));
  }
  const { bytes, offsets } = allocateStrings(end - start, byteLength);
  visitRange(version, start, end, (run, firstRank) => {
    const first = firstRank - start;
    bytes.set(usedBytes(run), offsets[first]);
    appendOffsets(run.offsets, 0, run.offsets.length - 1, offsets, first, offsets[first]);
  });
  return { bytes: bytes.subarray(0, offsets[end - start]), offsets };
}
