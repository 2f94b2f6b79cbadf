// The fields that a column's bytes are made of. Numbers are little-endian.
//
//   table = 0:u8  count:u32  first:u32  width:u8  byteLength:u32  gaps     see kernels/assembly/segment/rice.ts
//
// A table lists ascending 32-bit integers. It opens with the tag of its encoding, which leaves room for more.
import { LexicolError } from '../base/errors.js';
import { sharedCopy } from '../base/shared-memory.js';
import { bytesOf } from '../base/typed-arrays.js';
import { type SegmentWorkspace, withSegmentKernels } from '../kernels/segment.js';
import { bitWidth, packedBytes } from './encode-series.js';
import { MAX_SEGMENT_ROWS, type Unsigned } from './segment.js';

const TABLE = { rice: 0 };
const MIN_SHARED_BYTES = 4096;

/** One number on its way to or from bytes. A typed array for each would cost an `ArrayBuffer` for each. */
const scalarBytes = new Uint8Array(8);
const scalar = new DataView(scalarBytes.buffer);

export function u8(value: number): Uint8Array {
  return Uint8Array.of(value);
}

export function u32(value: number): Uint8Array {
  scalar.setUint32(0, value, true);
  return scalarBytes.slice(0, 4);
}

export function f64(value: number): Uint8Array {
  scalar.setFloat64(0, value, true);
  return scalarBytes.slice();
}

/** A copy. A large one is shared: it then crosses threads as it is, and V8 does not collect garbage for its sake. */
export function keptPart(bytes: Uint8Array): Uint8Array {
  return bytes.length < MIN_SHARED_BYTES ? bytes.slice() : sharedCopy(bytes);
}

/** The width at which the unary parts average one to two bits: the best for gaps that are geometric. */
function lowWidth(integers: Unsigned): number {
  const span = (integers.at(-1) ?? 0) - (integers[0] ?? 0);
  return Math.max(0, bitWidth(span / Math.max(1, integers.length)) - 1);
}

/** At most how many bytes the gaps of a table take. */
export function gapBytes(integers: Unsigned): number {
  return packedBytes(integers.length, lowWidth(integers) + 3) + 2;
}

export function tableParts(integers: Unsigned): Uint8Array[] {
  const [{ length }, first, width] = [integers, integers[0] ?? 0, lowWidth(integers)];
  const gaps = withSegmentKernels((workspace) => {
    const room = gapBytes(integers);
    const packedAt = workspace.allocate(room);
    const integersAt = workspace.put(integers instanceof Uint32Array ? integers : new Uint32Array(integers));
    const packed = workspace.view(Uint8Array, packedAt, room).fill(0);
    return keptPart(
      packed.subarray(0, workspace.kernels.packGaps(integersAt, length, first, width, packedAt)),
    );
  });
  return [u8(TABLE.rice), u32(length), u32(first), u8(width), u32(gaps.length), gaps];
}

export function expect(condition: unknown, what: string): asserts condition {
  if (!condition) throw new LexicolError('CORRUPT', `a column has no valid ${what}`);
}

export class Cursor {
  #offset = 0;

  constructor(readonly bytes: Uint8Array) {}

  get done(): boolean {
    return this.#offset === this.bytes.length;
  }

  take(byteLength: number): Uint8Array {
    expect(this.#offset + byteLength <= this.bytes.length, 'length');
    return this.bytes.subarray(this.#offset, (this.#offset += byteLength));
  }

  /** Takes the next byte only if it is this tag. */
  skips(tag: number): boolean {
    if (this.bytes[this.#offset] !== tag) return false;
    this.#offset++;
    return true;
  }

  u8(): number {
    return this.take(1)[0];
  }

  u32(): number {
    scalarBytes.set(this.take(4));
    return scalar.getUint32(0, true);
  }

  f64(): number {
    scalarBytes.set(this.take(8));
    return scalar.getFloat64(0, true);
  }

  fill<T extends ArrayBufferView>(array: T): T {
    bytesOf(array).set(this.take(array.byteLength));
    return array;
  }

  /** A view of the workspace, which is valid until its next allocation. */
  table(workspace: SegmentWorkspace): Uint32Array {
    expect(this.u8() === TABLE.rice, 'encoding');
    const [count, first, width] = [this.u32(), this.u32(), this.u8()];
    const gaps = this.take(this.u32());
    expect(count <= MAX_SEGMENT_ROWS && width < 32 && packedBytes(count, width) <= gaps.length, 'table');
    const gapsAt = workspace.put(gaps);
    const integersAt = workspace.allocate(4 * count);
    expect(
      workspace.kernels.unpackGaps(gapsAt, gapsAt + gaps.length, count, first, width, integersAt),
      'table',
    );
    return workspace.view(Uint32Array, integersAt, count);
  }
}
