// Drives kernels/assembly/dictionary/buckets.ts. Decoding a large bulk whole would copy each string from a random
// place in memory; a bucket at a time, the time per string hardly grows with the bulk.
import type { PackedStrings } from '../base/packed-strings.js';
import type { DictionaryWorkspace } from '../kernels/dictionary.js';
import { allocateBytes, GATHER_BYTES, type PlacedStrings } from './strings.js';

const BUCKET_VALUES = 16_384;
const MAX_BUCKET_BITS = 9;
const MAX_LENGTH_BYTES = 5;
/** Values return to the workspace so many at a time. */
const BATCH_VALUES = 4096;

/** Distinct strings in the workspace, and the address of a position among them for each value of a bucket. */
interface DecodedBucket {
  readonly strings: PlacedStrings;
  readonly picks: number;
}

/** Fills `grouped` with the values by bucket, and says where each bucket ends. */
function groupValues(
  workspace: DictionaryWorkspace,
  values: Uint32Array,
  grouped: Uint32Array,
): { shift: number; ends: Uint32Array } {
  const { kernels, top } = workspace;
  const count = values.length;
  const placed = workspace.put(values);
  const bucketBits = Math.min(MAX_BUCKET_BITS, Math.ceil(Math.log2(count / BUCKET_VALUES)));
  const shift = Math.max(0, 32 - Math.clz32(kernels.orValues(placed, count)) - bucketBits);
  const ends = workspace.put(new Uint32Array(1 << bucketBits));
  const target = workspace.allocate(4 * count);
  kernels.groupByBucket(placed, count, shift, ends, 1 << bucketBits, target);
  grouped.set(workspace.view(Uint32Array, target, count));
  workspace.top = top;
  return { shift, ends: workspace.view(Uint32Array, ends, 1 << bucketBits).slice() };
}

/** Writes a bucket at `address`, and frees all that lies above it. Returns the bytes of its strings. */
function keepBucket(
  workspace: DictionaryWorkspace,
  { strings, picks }: DecodedBucket,
  count: number,
  address: number,
): number {
  const { kernels } = workspace;
  const offsets = workspace.allocate(4 * (count + 1));
  const byteLength = kernels.measureGather(strings.offsets, picks, count, offsets, 0);
  const start = workspace.allocate(byteLength + MAX_LENGTH_BYTES * count);
  const end = kernels.writeBucket(strings.origin, picks, offsets, count, start) >>> 0;
  workspace.view(Uint8Array, address, end - address).copyWithin(0, start - address);
  workspace.top = address;
  workspace.allocate(end - start);
  return byteLength;
}

/**
 * Decodes codes or ranks through `decode`, which gets a bucket at a time. No string exceeds `longestBytes`. Fresh
 * memory is a large part of a huge bulk's time, so the grouped values wait where the result's offsets will go.
 */
export function decodeByBuckets(
  workspace: DictionaryWorkspace,
  values: Uint32Array,
  longestBytes: number,
  decode: (bucket: Uint32Array) => DecodedBucket,
): PackedStrings {
  const offsets = new Uint32Array(values.length + 1);
  const grouped = offsets.subarray(1);
  const { shift, ends } = groupValues(workspace, values, grouped);
  let byteLength = 0;
  const addresses = ends.map((end, number) => {
    const { top } = workspace;
    const bucket = grouped.subarray(number > 0 ? ends[number - 1] : 0, end);
    if (bucket.length > 0) byteLength += keepBucket(workspace, decode(bucket), bucket.length, top);
    return top;
  });

  const bytes = allocateBytes(byteLength);
  const cursors = workspace.put(addresses);
  const buffer = workspace.allocate(GATHER_BYTES + longestBytes);
  const batch = workspace.allocate(4 * BATCH_VALUES);
  for (let done = 0, taken; done < values.length; done += taken) {
    const count = Math.min(BATCH_VALUES, values.length - done);
    const offset = offsets[done];
    workspace.view(Uint32Array, batch, count).set(values.subarray(done, done + count));
    taken = workspace.kernels.interleaveBuckets(batch, count, shift, cursors, buffer, GATHER_BYTES, offset);
    offsets.set(workspace.view(Uint32Array, batch, taken), done + 1);
    bytes.set(workspace.view(Uint8Array, buffer, offsets[done + taken] - offset), offset);
  }
  return { bytes, offsets };
}
