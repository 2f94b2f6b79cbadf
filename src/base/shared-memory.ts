interface ArrayType<T> {
  new (buffer: ArrayBufferLike): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed array that worker threads can read without a copy, where the platform has shared memory. */
export function sharedArray<T>(type: ArrayType<T>, length: number): T {
  const byteLength = length * type.BYTES_PER_ELEMENT;
  return new type(
    typeof SharedArrayBuffer === 'undefined'
      ? new ArrayBuffer(byteLength)
      : new SharedArrayBuffer(byteLength),
  );
}
