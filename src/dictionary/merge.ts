// Rewrites the leaves that a bulk touches. Each depends on its own old leaf alone, so runs of leaves can be merged
// on different threads.
import type { PackedStrings } from '../base/packed-strings.js';
import type { DictionaryWorkspace } from '../kernels/dictionary.js';
import type { LeafRun } from './leaf-level.js';
import { type LeafReader, withLeafReader } from './leaf-reader.js';
import type { Relabelling } from './relabelling.js';
import { firstWhere, type PlacedStrings, placeStrings, sliceStrings } from './strings.js';
import { placeEncoder } from './symbol-table.js';
import type { Version } from './version.js';
import { LeafCollector, type WrittenLeaves } from './written-leaves.js';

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
const PLACED_BYTES = 32 * 1024;
const PENDING_ENTRY_BYTES = 16;
/** The most that a string adds beside its bytes: a leaf of its own, with header, offset vector and frame. */
const MAX_ENTRY_BYTES = 56;

/** What all steps of one call share. */
interface Rewrite {
  readonly reader: LeafReader;
  readonly firstCodes: Uint32Array;
  readonly merge: Merge;
  readonly keepsSymbols: boolean;
  readonly collector: LeafCollector;
}

/** The additions `[start, end)` in the workspace. The addresses are those that addition 0 would have. */
interface PlacedAdditions extends PlacedStrings {
  readonly start: number;
  readonly end: number;
  readonly codes: number;
  readonly positions: number;
}

function placeAdditions(
  workspace: DictionaryWorkspace,
  { additions, codes }: Merge,
  start: number,
  end: number,
): PlacedAdditions {
  const { origin, offsets } = placeStrings(workspace, sliceStrings(additions.strings, start, end));
  return {
    start,
    end,
    origin,
    offsets: offsets - 4 * start,
    codes: workspace.put(codes.subarray(start, end)) - 4 * start,
    positions: workspace.put(additions.positions.subarray(start, end)) - 4 * start,
  };
}

/** Merges the additions `[start, end)` of a run with the old entries among them, and collects the leaves. */
function mergeStep(
  { reader, firstCodes, merge, keepsSymbols, collector }: Rewrite,
  placed: PlacedAdditions,
  run: LeafRun,
  start: number,
  end: number,
): void {
  const { workspace, kernels, firstRank } = reader;
  const { strings, positions } = merge.additions;
  const isFirst = start === run.start;
  const entry = isFirst ? 0 : positions[start - 1] - firstRank;
  const endEntry = end === run.end ? reader.entryCount : positions[end - 1] - firstRank;
  const count = endEntry - entry + end - start;
  const rawBytes = (entry < endEntry ? reader.rawBytes : 0) + strings.offsets[end] - strings.offsets[start];
  const top = workspace.top;
  const output = workspace.allocate(2 * rawBytes + MAX_ENTRY_BYTES * count);
  const pending = workspace.allocate(PENDING_ENTRY_BYTES * count);
  const suffixes = workspace.allocate(2 * rawBytes);
  workspace.top = top;

  // A later step also gets the string before it, from which its first separator follows.
  const from = isFirst ? start : start - 1;
  const offsets = placed.offsets + 4 * from;
  const codes = placed.codes + 4 * from;
  const ranks = placed.positions + 4 * from;
  const { origin } = placed;
  const moves = merge.relabelling?.touches(firstCodes[run.leaf], (firstCodes[run.leaf + 1] ?? 2 ** 32) - 1);
  if (keepsSymbols && !moves && isFirst && end === run.end && endEntry > 0) {
    const byteLength = kernels.spliceIntoLeaf(
      reader.codes,
      firstRank,
      origin,
      offsets,
      codes,
      ranks,
      end - start,
      output,
      suffixes,
    );
    if (byteLength > 0) return collector.add(run.leaf, workspace.view(Uint8Array, output, byteLength));
  }
  if (entry < endEntry) {
    const leafCodes = reader.readCodes();
    if (moves) merge.relabelling?.apply(leafCodes);
  }
  kernels.startLeaves(count, output, pending, suffixes);
  const outputEnd = kernels.mergeIntoLeaf(
    entry,
    endEntry,
    reader.codes,
    firstRank,
    keepsSymbols,
    origin,
    offsets,
    codes,
    ranks,
    start - from,
    end - from,
  );
  collector.addParts(run.leaf, workspace.view(Uint8Array, output, (outputEnd >>> 0) - output));
}

/** Where a step from `start` ends. The last may be up to twice as large, so that none is small. */
function endOfStep({ offsets }: PackedStrings, start: number, end: number, stepBytes: number): number {
  const before = offsets[start] + start;
  if (offsets[end] + end - before < 2 * stepBytes) return end;
  return firstWhere(start + 1, end, (index) => offsets[index] + index - before >= stepBytes);
}

function mergeRuns(
  rewrite: Rewrite,
  runs: readonly LeafRun[],
  part: Omit<LeafRun, 'leaf'>,
  stepBytes: number,
): void {
  const { reader, merge } = rewrite;
  const { workspace } = reader;
  const { strings } = merge.additions;
  const lastEnd = Math.min(part.end, merge.codes.length);
  const { top } = workspace;
  let placed = placeAdditions(workspace, merge, 0, 0);
  for (const run of runs) {
    if (rewrite.firstCodes.length > 0) reader.open(run.leaf);
    if (run.start === run.end) {
      // It takes no additions, from where the placed ones begin.
      const { start } = placed;
      mergeStep(rewrite, placed, { leaf: run.leaf, start, end: start }, start, start);
    }
    const runEnd = Math.min(run.end, lastEnd);
    for (let start = Math.max(run.start, part.start), end; start < runEnd; start = end) {
      end = endOfStep(strings, start, runEnd, stepBytes);
      if (end > placed.end) {
        // The next leaves' additions come along, as placing a few costs as much as placing hundreds.
        workspace.top = top;
        const placedEnd = Math.max(end, endOfStep(strings, start, lastEnd, PLACED_BYTES));
        placed = placeAdditions(workspace, merge, Math.max(run.start, start - 1), placedEnd);
      }
      mergeStep(rewrite, placed, run, start, end);
    }
  }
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
    const keepsSymbols = merge.symbols === version.compression.symbols;
    mergeRuns(
      { reader, firstCodes: version.level.firstCodes, merge, keepsSymbols, collector },
      runs,
      part,
      stepBytes,
    );
  });
  return collector.finish();
}
