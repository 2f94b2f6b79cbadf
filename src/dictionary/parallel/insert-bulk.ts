// The insert of ../insert.ts in units of a few milliseconds, for several threads or between one thread's
// checkpoints (the paper's section 4.1.4). Codes are allocated by one thread for the whole bulk, so they are the
// same as there.
import { type PackedStrings, stringCount } from '../../base/packed-strings.js';
import { type Pacer, paceSteps } from '../../base/pacer.js';
import { CALLING_THREAD, type Threads } from '../../base/threads.js';
import type { Allocation } from '../allocation.js';
import { chooseCompression } from '../compression.js';
import { Dictionary, type Insertion } from '../dictionary.js';
import { allocateFor, checkLengths, completeCodes } from '../insert.js';
import type { Additions } from '../merge.js';
import { fillPlaces } from '../sort.js';
import { type Version, withLeaves } from '../version.js';
import { joinMissing, type LocatedRange, lookUpRange } from './look-up.js';
import { mergeInParts } from './merge-parts.js';
import { startsOf, weightOf } from './shared-strings.js';
import { type Chunk, splitBulk } from './split.js';

/** About 16,000 short strings, which are sorted within the processor's cache. */
export const UNIT_BYTES = 512 * 1024;
/** Less work is worth neither dividing nor sharing. */
const MIN_UNITS = 4;

export interface Workers {
  readonly threads: Threads;
  readonly pacer: Pacer;
  /** The weight of a unit, by `weightOf`. */
  readonly unitBytes?: number;
}

async function addStrings(
  version: Version,
  additions: Additions,
  { codes, relabelling, trends }: Allocation,
  { threads, pacer, unitBytes }: Required<Workers>,
): Promise<Version> {
  await pacer.checkpoint();
  const compression = chooseCompression(version, additions.strings);
  await pacer.checkpoint();
  const merge = { additions, codes, relabelling, symbols: compression.symbols };
  const written = await mergeInParts(version, merge, unitBytes, threads, pacer);
  await pacer.checkpoint();
  return { ...withLeaves(version, written), compression, trends };
}

/** Takes each string's code from its range's cursor in `grouped`. */
function ungroup(ranges: Uint16Array, grouped: Uint32Array, cursors: Uint32Array, codes: Uint32Array): void {
  for (let index = 0; index < ranges.length; index++) codes[index] = grouped[cursors[ranges[index]]++];
}

/** Brings the codes of the ranges' strings back into the order of the rows. */
async function codesOfRows(
  chunks: readonly Chunk[],
  ranges: readonly LocatedRange[],
  { codes: newCodes, relabelling }: Allocation,
  pacer: Pacer,
): Promise<Uint32Array> {
  const cursors = startsOf(ranges.map(({ places }) => places.length));
  const newStarts = startsOf(ranges.map(({ missing }) => missing.positions.length));
  const grouped = new Uint32Array(cursors[ranges.length]);
  for (const [index, range] of ranges.entries()) {
    await pacer.checkpoint();
    relabelling?.apply(range.codes);
    const distinctCodes = completeCodes(range, newCodes.subarray(newStarts[index], newStarts[index + 1]));
    grouped.set(fillPlaces(range.places, distinctCodes), cursors[index]);
  }
  const rowStarts = startsOf(chunks.map((chunk) => (chunk.places ?? chunk.ranges).length));
  const codes = new Uint32Array(rowStarts[chunks.length]);
  for (const [index, chunk] of chunks.entries()) {
    await pacer.checkpoint();
    const chunkCodes = codes.subarray(rowStarts[index], rowStarts[index + 1]);
    ungroup(chunk.ranges, grouped, cursors, chunkCodes);
    if (chunk.places) chunkCodes.set(fillPlaces(chunk.places, chunkCodes));
  }
  return codes;
}

/** Does what `dictionary.insert(strings)` does. The strings must not change meanwhile. */
export async function insertBulk(
  dictionary: Dictionary,
  strings: PackedStrings,
  { threads, pacer, unitBytes = UNIT_BYTES }: Workers,
): Promise<Insertion> {
  await pacer.checkpoint();
  // Even one string may make a large dictionary rewrite all its leaves.
  const isSmall = weightOf(strings) + dictionary.rawByteLength < MIN_UNITS * unitBytes;
  if (isSmall || stringCount(strings) === 0) return dictionary.insert(strings);
  checkLengths(strings);
  const version = dictionary.share();
  const threadsFor = (parts: readonly { strings: PackedStrings }[], extraBytes = 0): Threads =>
    parts.reduce((sum, part) => sum + weightOf(part.strings), extraBytes) < MIN_UNITS * unitBytes
      ? CALLING_THREAD
      : threads;
  const { chunks, splitters } = await splitBulk(strings, unitBytes, threads, pacer);
  const pieces = chunks.map((chunk) => chunk.pieces);
  const helpers = threadsFor(pieces, dictionary.rawByteLength);
  const lookingUp = { version, chunks: pieces, splitters, shares: helpers.count > 1 };
  const ranges = await helpers.map(lookUpRange, lookingUp, stringCount(splitters), pacer);
  const additions = await joinMissing(ranges, threadsFor(ranges.map((range) => range.missing)), pacer);
  const allocation = await paceSteps(allocateFor(version, additions.positions), pacer);
  const inserted = allocation.codes.length;
  const next =
    inserted === 0
      ? version
      : await addStrings(version, additions, allocation, { threads, pacer, unitBytes });
  return {
    dictionary: next === version ? dictionary : Dictionary.fromShared(next),
    codes: await codesOfRows(chunks, ranges, allocation, pacer),
    inserted,
    relabelling: allocation.relabelling,
    delta: { ...allocation, baseSize: dictionary.size, strings: additions.strings, trends: next.trends },
  };
}
