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
