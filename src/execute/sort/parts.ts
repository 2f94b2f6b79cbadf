// A part is up to a batch of a sort's rows, packed, in shared memory, and in the order of a digit of their keys.
import { arrayIn, type Room } from '../../base/room.js';
import { copyShared, sharedArray } from '../../base/shared-memory.js';
import { bytesOf } from '../../base/typed-arrays.js';
import { type Values, type Vector, vectorOf } from '../../column/vector.js';
import { withVectorKernels } from '../../kernels/arena.js';
import type { VectorWorkspace } from '../../kernels/vector.js';
import type { Rows } from '../pipeline/shift.js';
import { type Layout, WORD_BITS } from './layout.js';
import { packPlane, WORD_BYTES } from './planes.js';

/** Each bucket visits each part, so digits must not be many. */
export const MAX_DIGIT_BITS = 10;

/** Some bits of the keys in one plane. All rows that are cut by it agree in the bits before. */
export interface Digit {
  readonly plane: number;
  readonly shift: number;
  readonly bits: number;
}

/** What any thread needs to make parts. */
export interface Packing {
  readonly layout: Layout;
  /** Room for the parts that are expected. */
  readonly room: Room;
}

/** It travels as rows with two vectors: its planes end to end, and where each digit's rows start. */
export type Part = Rows<Vector>;

type PlaneLoader = (workspace: VectorWorkspace, plane: number, words: number) => void;

/** Undefined where the keys end. */
export function digitAfter({ planes }: Layout, digit: Digit, mostBits: number): Digit | undefined {
  const isInPlane = digit.shift > WORD_BITS - planes[digit.plane].keyBits;
  const [plane, top] = isInPlane ? [digit.plane, digit.shift] : [digit.plane + 1, WORD_BITS];
  const bits = Math.min(mostBits, top - WORD_BITS + (planes.at(plane)?.keyBits ?? 0));
  return bits > 0 ? { plane, shift: top - bits, bits } : undefined;
}

export function firstDigit({ planes }: Layout): Digit {
  const bits = Math.min(MAX_DIGIT_BITS, planes[0].keyBits);
  return { plane: 0, shift: WORD_BITS - bits, bits };
}

/**
 * Writes rows to `targets`, one for each plane, in the order of a digit, and gives where each of its values starts.
 * `pack` puts a plane's words at an address. Without it, the rows are those that the targets hold.
 */
export function splitRows(
  { plane: keyPlane, shift, bits }: Digit,
  targets: readonly Uint8Array[],
  pack?: PlaneLoader,
): Int32Array {
  const load: PlaneLoader =
    pack ??
    ((workspace, plane, words) =>
      copyShared(targets[plane], workspace.view(Uint8Array, words, targets[plane].length), 0));
  return withVectorKernels((workspace) => {
    const [{ kernels }, length, mask] = [workspace, targets[0].length / WORD_BYTES, 2 ** bits - 1];
    const [keys, others, moved] = [0, 1, 2].map(() => workspace.allocate(WORD_BYTES * length));
    const starts = workspace.allocate(4 * (mask + 2));
    load(workspace, keyPlane, keys);
    kernels.findDigitStarts(keys, length, shift, mask, starts);
    const found = workspace.view(Int32Array, starts, mask + 2).slice();
    // Rows that tie in many planes would otherwise be moved whole for each digit of each.
    if (!pack && found.every((start) => start === 0 || start === length)) return found;
    targets.forEach((target, plane) => {
      if (plane !== keyPlane) load(workspace, plane, others);
      kernels.distribute(keys, length, shift, mask, starts, plane === keyPlane ? keys : others, moved);
      copyShared(workspace.view(Uint8Array, moved, target.length), target, 0);
    });
    return found;
  });
}

function newPart(
  layout: Layout,
  room: Room | undefined,
  sources: readonly Rows<Vector>[],
  pack: PlaneLoader,
): Part {
  const length = sources.reduce((sum, source) => sum + source.length, 0);
  const count = layout.planes.length * length;
  const words = arrayIn(room, Float64Array, count) ?? sharedArray(Float64Array, count);
  const targets = layout.planes.map((_, plane) => planeOf(words, plane, length));
  return { length, vectors: [vectorOf(words), vectorOf(splitRows(firstDigit(layout), targets, pack))] };
}

function planeOf(words: Values, plane: number, length: number): Uint8Array {
  return bytesOf(words.subarray(plane * length, (plane + 1) * length));
}

/** The batches together have at most `BATCH_ROWS` rows. */
export function packPart({ layout, room }: Packing, batches: readonly Rows<Vector>[]): Part {
  return newPart(layout, room, batches, (workspace, plane, at) =>
    packPlane(workspace, layout.planes[plane], batches, at),
  );
}

/** One part for several that follow each other, with at most `BATCH_ROWS` rows together. */
export function joinParts(layout: Layout, parts: readonly Part[]): Part {
  return newPart(layout, undefined, parts, (workspace, plane, at) => {
    for (const { length, vectors } of parts) {
      workspace.view(Uint8Array, at, WORD_BYTES * length).set(planeOf(vectors[0].values, plane, length));
      at += WORD_BYTES * length;
    }
  });
}
