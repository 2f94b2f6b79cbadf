// The insert of ../insert.ts in units of a few milliseconds, for several threads or between one thread's
// checkpoints (the paper's section 4.1.4). The codes are the same as there.
import { type PackedStrings, stringCount } from '../../base/packed-strings.js';
import type { Pacer } from '../../base/pacer.js';
import { Scratch } from '../../base/scratch.js';
import { CALLING_THREAD, type Threads } from '../../base/threads.js';
import type { Allocation } from '../allocation.js';
import { chooseCompression } from '../compression.js';
import { Dictionary, type Insertion } from '../dictionary.js';
import { checkLengths } from '../insert.js';
import { withLeaves } from '../version.js';
import { joinWritten } from '../written-leaves.js';
import { allocateInUnits } from './allocate.js';
import { MIN_UNITS } from './crew.js';
import { joinMissing, lookUpRanges } from './look-up.js';
import { mergePart, planMerge, type SharedAllocation } from './merge-parts.js';
import { completeRanges, ungroupChunks } from './row-codes.js';
import { joinStrings, weightOf } from './shared-strings.js';
import { splitBulk } from './split.js';

/** About 16,000 short strings, which are sorted within the processor's cache. */
export const UNIT_BYTES = 512 * 1024;

export interface Workers {
  readonly threads: Threads;
  readonly pacer: Pacer;
  /** The weight of a unit, by `weightOf`. */
  readonly unitBytes?: number;
  /** The codes and the delta's strings and codes may lie here, and are then valid until it is released. */
  readonly results?: Scratch;
}

function shareAllocation({ codes, relabelling }: Allocation, scratch: Scratch): SharedAllocation {
  const moves = relabelling && { from: scratch.share(relabelling.from), to: scratch.share(relabelling.to) };
  return { codes, moves };
}

/** Does what `dictionary.insert(strings)` does. The strings must not change meanwhile. */
export async function insertBulk(
  dictionary: Dictionary,
  strings: PackedStrings,
  { threads: offered, pacer, unitBytes = UNIT_BYTES, results = new Scratch() }: Workers,
): Promise<Insertion> {
  await pacer.checkpoint();
  // Even one string may make a large dictionary rewrite all its leaves.
  const isSmall = weightOf(strings) + dictionary.rawByteLength < MIN_UNITS * unitBytes;
  if (isSmall || stringCount(strings) === 0) return dictionary.insert(strings);
  checkLengths(strings);
  const version = dictionary.share();
  const scratch = new Scratch();
  // Sending a large dictionary's leaves to workers costs more than they save a bulk of one unit.
  const threads = weightOf(strings) < unitBytes ? CALLING_THREAD : offered;
  const crew = { threads, pacer, unitBytes, scratch };
  const isPrivate = [strings.bytes, strings.offsets].some(({ buffer }) => buffer instanceof ArrayBuffer);
  const split = await splitBulk(
    isPrivate && threads.count > 1 ? await joinStrings([strings], scratch, pacer) : strings,
    crew,
  );
  const located = await lookUpRanges(version, split.pieces, crew);
  // The missing strings may take their place.
  scratch.release(split.pieces.bytes);
  const additions = await joinMissing(located.findings, located.ranges, results, crew);
  scratch.release(located.findings.strings.bytes);
  const { positions } = additions;
  const allocation = await allocateInUnits(
    version,
    positions,
    results.array(Uint32Array, positions.length),
    crew,
  );
  const shared = shareAllocation(allocation, scratch);
  const inserted = allocation.codes.length;
  // The rows get their codes while the calling thread does the two steps of a merge that cannot be divided.
  const { compression, plan } = await completeRanges(located, shared, crew, () => {
    if (inserted === 0) return { compression: version.compression };
    const compression = chooseCompression(version, additions.strings);
    const merge = { ...allocation, additions, symbols: compression.symbols };
    return { compression, plan: planMerge(version, merge, shared, unitBytes) };
  });
  const written = plan && (await threads.map(mergePart, plan, plan.parts.length, pacer));
  const codes = results.array(Uint32Array, stringCount(strings));
  const next = await ungroupChunks(split, located.findings, codes, crew, () =>
    written
      ? {
          ...withLeaves(version, joinWritten(written), additions.strings),
          compression,
          trends: allocation.trends,
        }
      : version,
  );
  scratch.release();
  return {
    dictionary: next === version ? dictionary : Dictionary.fromShared(next),
    codes,
    inserted,
    relabelling: allocation.relabelling,
    delta: { ...allocation, baseSize: dictionary.size, strings: additions.strings, trends: next.trends },
  };
}
