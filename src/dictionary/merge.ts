// Rewrites the leaves that a bulk touches. Each depends on its own old leaf alone, so runs of leaves can be merged
// on different threads.
import type { PackedStrings } from '../base/packed-strings.js';
import { leafRawBytes, readU32 } from './leaf.js';
import { LeafCollector, type LeafRun, levelSize, type WrittenLeaves } from './leaf-level.js';
import { type LeafReader, withLeafReader } from './leaf-reader.js';
import type { Relabelling } from './relabelling.js';
import { leafAt } from './slabs.js';
import { firstWhere, placeStrings, sliceStrings } from './strings.js';
import { placeEncoder } from './symbol-table.js';
import type { Version } from './version.js';

/** The strings that a version lacks, ascending. */
export interface Additions {
  readonly strings: PackedStrings;
  /** How many of the version's strings sort before each. */
  readonly positions: Uint32Array;
  readonly runs: readonly LeafRun[];
}

export interface Merge {
  readonly additions: Additions;
  /** One for each addition. */
  readonly codes: Uint32Array;
  readonly relabelling: Relabelling | undefined;
  /** The table for the new leaves. */
  readonly symbols: Uint8Array | undefined;
}

/** A leaf's new strings are merged in steps of about this size, or of several leaves if that is more. */
const STEP_BYTES = 512 * 1024;
const LEAVES_PER_STEP = 8;
const MAX_STEP_BYTES = 32 * 2 ** 20;
const PENDING_ENTRY_BYTES = 16;
/** The most that a string adds beside its bytes: a leaf of its own, with header, offset vector and frame. */
const MAX_ENTRY_BYTES = 48;

/** Merges the additions `[start, end)` of a run with the old entries among them. Returns the writer's output. */
function mergeStep(
  version: Version,
  reader: LeafReader,
  merge: Merge,
  run: LeafRun,
  start: number,
  end: number,
): Uint8Array {
  const { workspace, kernels, firstRank } = reader;
  const { strings, positions } = merge.additions;
  const isFirst = start === run.start;
  const entry = isFirst ? 0 : positions[start - 1] - firstRank;
  const endEntry = end === run.end ? reader.entryCount : positions[end - 1] - firstRank;
  // A later step also gets the string before it, from which its first separator follows.
  const from = isFirst ? start : start - 1;
  const { origin, offsets } = placeStrings(workspace, sliceStrings(strings, from, end));
  const newCodes = workspace.put(merge.codes.subarray(from, end));
  const newPositions = workspace.put(positions.subarray(from, end));

  const count = endEntry - entry + end - start;
  const oldBytes = entry < endEntry ? leafRawBytes(leafAt(version.level.places, run.leaf)) : 0;
  const rawBytes = oldBytes + strings.offsets[end] - strings.offsets[start];
  const output = workspace.allocate(2 * rawBytes + MAX_ENTRY_BYTES * count);
  const pending = workspace.allocate(PENDING_ENTRY_BYTES * count);
  kernels.startLeaves(count, output, pending, workspace.allocate(2 * rawBytes));
  const keepsSymbols = merge.symbols === version.compression.symbols;
  const outputEnd = kernels.mergeIntoLeaf(
    entry,
    endEntry,
    reader.codes,
    firstRank,
    keepsSymbols,
    origin,
    offsets,
    newCodes,
    newPositions,
    start - from,
    end - from,
  );
  return workspace.view(Uint8Array, output, (outputEnd >>> 0) - output);
}

function collectOutput(output: Uint8Array, replaces: number, collector: LeafCollector): void {
  for (let at = 0; at < output.length;) {
    const leafStart = at + 8 + readU32(output, at);
    const leafEnd = leafStart + readU32(output, at + 4);
    collector.add(replaces, output.subarray(at + 8, leafStart), output.subarray(leafStart, leafEnd));
    at = leafEnd;
  }
}

/** Where a step from `start` ends. The last may be up to twice as large, so that none is small. */
function endOfStep({ offsets }: PackedStrings, start: number, end: number, stepBytes: number): number {
  const bytesUpTo = (index: number): number => offsets[index] - offsets[start] + index - start;
  if (bytesUpTo(end) < 2 * stepBytes) return end;
  return firstWhere(start + 1, end, (index) => bytesUpTo(index) >= stepBytes);
}

/**
 * Rewrites the leaves of `runs`, which ascend. A run without additions is relabelled or compressed anew. Where
 * `part` cuts a run, only the leaves of the additions within it are written, and other calls write the rest.
 */
export function mergeLeaves(
  version: Version,
  merge: Merge,
  runs: readonly LeafRun[],
  part = { start: 0, end: Infinity },
): WrittenLeaves {
  const { leafBytes, decodeInterval, leafFormat } = version.options;
  const stepBytes = Math.min(MAX_STEP_BYTES, Math.max(STEP_BYTES, LEAVES_PER_STEP * leafBytes));
  const collector = new LeafCollector(
    runs.find(({ start, end }) => start < part.start && part.start < end)?.leaf,
  );
  withLeafReader(version, (reader) => {
    const { workspace, kernels } = reader;
    const { table, encoder } = merge.symbols
      ? placeEncoder(workspace, merge.symbols)
      : { table: 0, encoder: 0 };
    kernels.setWriterOptions(leafBytes, decodeInterval, leafFormat !== 'front-coded', table, encoder);
    const top = workspace.top;
    for (const run of runs) {
      if (levelSize(version.level) > 0) {
        reader.open(run.leaf);
        const codes = reader.readCodes();
        merge.relabelling?.apply(codes);
      }
      const partEnd = Math.min(run.end, part.end);
      let start = Math.min(run.end, Math.max(run.start, part.start));
      do {
        const end = endOfStep(merge.additions.strings, start, partEnd, stepBytes);
        collectOutput(mergeStep(version, reader, merge, run, start, end), run.leaf, collector);
        workspace.top = top;
        start = end;
      } while (start < partEnd);
    }
  });
  return collector.finish();
}
