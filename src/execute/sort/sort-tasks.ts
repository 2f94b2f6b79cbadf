// The two jobs of a large sort. Text is ids that are in order, so neither needs a string.
import { copyShared } from '../../base/shared-memory.js';
import type { Task } from '../../base/threads.js';
import type { Vector } from '../../column/vector.js';
import { withVectorKernels } from '../../kernels/arena.js';
import type { VectorWorkspace } from '../../kernels/vector.js';
import { buffersOf } from '../parcels.js';
import type { Rows } from '../pipeline/shift.js';
import { type Bucket, type Cut, setStarts } from './buckets.js';
import { WORD_BITS } from './layout.js';
import { splitRows } from './parts.js';
import { orderByKeys, Unpacker, WORD_BYTES } from './planes.js';

/** A row of one word is sorted itself if that takes two passes. Otherwise its number is. */
const MAX_DIRECT_BITS = 24;

interface Splitting {
  readonly cut: Cut;
  readonly value: number;
  /** Gets its `starts`. */
  readonly finer: Cut;
  readonly partsPerUnit: number;
}

function splitPart({ cut: { layout, parts, starts }, value, finer }: Splitting, part: number): void {
  const [start, end] = [starts[value * parts.length + part], starts[(value + 1) * parts.length + part]];
  const stride = parts[part].length / layout.planes.length;
  const pieces = layout.planes.map((_, plane) =>
    parts[part].subarray(plane * stride + WORD_BYTES * start, plane * stride + WORD_BYTES * end),
  );
  setStarts(finer, part, splitRows(finer.digit, pieces), start);
}

/** Puts the rows that some parts have of one value in the order of the next digit, in place. */
export const splitParts: Task<Splitting, void> = {
  name: "split a sort's parts by a further digit",
  run(input, unit) {
    const end = Math.min(input.cut.parts.length, (unit + 1) * input.partsPerUnit);
    for (let part = unit * input.partsPerUnit; part < end; part++) splitPart(input, part);
  },
};

function gatherPlane({ layout, parts, starts }: Cut, bucket: Bucket, plane: number, words: Uint8Array): void {
  const [firstAt, endAt] = [bucket.firstValue * parts.length, bucket.endValue * parts.length];
  for (let part = bucket.firstPart, at = 0; part < bucket.endPart; part++) {
    const start = starts[firstAt + part];
    const byteCount = WORD_BYTES * (starts[endAt + part] - start);
    if (byteCount === 0) continue;
    const from = (plane * parts[part].length) / layout.planes.length + WORD_BYTES * start;
    copyShared(parts[part].subarray(from, from + byteCount), words, at);
    at += byteCount;
  }
}

function sortedRows(workspace: VectorWorkspace, cut: Cut, bucket: Bucket): Vector[] {
  const [{ kernels }, { layout, digit }, { length, firstValue, endValue }] = [workspace, cut, bucket];
  const { planes } = layout;
  const gather = (plane: number): number => {
    const words = workspace.allocate(WORD_BYTES * length);
    gatherPlane(cut, bucket, plane, workspace.view(Uint8Array, words, WORD_BYTES * length));
    return words;
  };
  const unpacker = new Unpacker(workspace, layout, length);
  const keyShift = WORD_BITS - planes[0].keyBits;
  const bits = digit.shift - keyShift + 32 - Math.clz32(endValue - 1 - firstValue);
  if (planes.length === 1 && bits <= MAX_DIRECT_BITS) {
    const words = gather(0);
    kernels.sortWords(words, unpacker.spare, length, firstValue, digit.shift, keyShift, bits);
    unpacker.add(planes[0], words);
    return unpacker.finish();
  }
  const keyPlanes = planes.filter(({ keyBits }) => keyBits > 0);
  const keys = keyPlanes.map((_, plane) => gather(plane));
  const order = orderByKeys(workspace, keyPlanes, keys, length);
  const moved = workspace.allocate(WORD_BYTES * length);
  const { top } = workspace;
  planes.forEach((plane, index) => {
    if (!plane.fields.some(({ isOutput }) => isOutput)) return;
    kernels.gather64(keys.at(index) ?? gather(index), order, length, moved);
    unpacker.add(plane, moved);
    workspace.top = top;
  });
  return unpacker.finish();
}

/** Gathers a bucket from all parts and sorts it, in the processor's cache. */
export const sortBucket: Task<{ cut: Cut; buckets: readonly Bucket[] }, Rows<Vector>> = {
  name: 'sort a bucket',
  run: ({ cut, buckets }, unit) => ({
    length: buckets[unit].length,
    vectors: withVectorKernels((workspace) => sortedRows(workspace, cut, buckets[unit])),
  }),
  transfers: ({ vectors }) => [...new Set(buffersOf(vectors))],
};
