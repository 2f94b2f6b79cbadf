// Drives kernels/assembly/dictionary/buckets.ts. Decoding a large bulk whole would copy each string from a random
// place in memory; a bucket at a time, the time per string hardly grows with the bulk.
import type { PackedStrings } from '../base/packed-strings.js';
import { withDictionaryKernels } from '../kernels/dictionary.js';
import { allocateStrings, GATHER_BYTES, placeStrings, usedBytes } from './strings.js';

const BUCKET_VALUES = 16_384;
const MAX_BUCKET_BITS = 9;

/** Decodes codes or ranks through `decode`, which gets a bucket at a time. No string exceeds `longestBytes`. */
export function decodeByBuckets(
  values: Uint32Array,
  longestBytes: number,
  decode: (bucket: Uint32Array) => PackedStrings,
): PackedStrings {
  return withDictionaryKernels((workspace) => {
    const { kernels } = workspace;
    const count = values.length;
    const placed = workspace.put(values);
    const bucketBits = Math.min(MAX_BUCKET_BITS, Math.ceil(Math.log2(count / BUCKET_VALUES)));
    const shift = Math.max(0, 32 - Math.clz32(kernels.orValues(placed, count)) - bucketBits);
    const cursors = new Uint32Array(2 << bucketBits);
    const ends = workspace.put(new Uint32Array(1 << bucketBits));
    const grouped = workspace.allocate(4 * count);
    kernels.groupByBucket(placed, count, shift, ends, 1 << bucketBits, grouped);

    let [start, byteLength] = [0, 0];
    for (const [bucket, end] of workspace
      .view(Uint32Array, ends, 1 << bucketBits)
      .slice()
      .entries()) {
      if (end === start) continue;
      const strings = decode(workspace.view(Uint32Array, grouped + 4 * start, end - start).slice());
      const { origin, offsets } = placeStrings(workspace, strings);
      cursors.set([offsets, origin], 2 * bucket);
      byteLength += usedBytes(strings).length;
      start = end;
    }

    const { bytes, offsets } = allocateStrings(count, byteLength);
    const table = workspace.put(cursors);
    const buffer = workspace.allocate(GATHER_BYTES + longestBytes);
    const endOffsets = workspace.view(Uint32Array, placed, count);
    for (let done = 0, offset = 0; done < count; offset = endOffsets[done - 1]) {
      done = kernels.interleaveBuckets(placed, done, count, shift, table, buffer, GATHER_BYTES, offset);
      bytes.set(workspace.view(Uint8Array, buffer, endOffsets[done - 1] - offset), offset);
    }
    offsets.set(endOffsets, 1);
    return { bytes, offsets };
  });
}
