export type NumberArray = Uint8Array | Uint16Array | Uint32Array | Int32Array | Float64Array;

export interface ArrayType<T> {
  new (length: number): T;
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

export function typeOf<T extends NumberArray>(array: T): ArrayType<T> {
  return array.constructor as ArrayType<T>;
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** Up to this length a loop copies faster than a view and `set`. */
const LOOPED_BYTES = 48;

/** Copies `from[start .. end)` to `to[at ..]`. */
export function copyBytes(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number): void {
  if (end - start > LOOPED_BYTES) to.set(from.subarray(start, end), at);
  else while (start < end) to[at++] = from[start++];
}
