interface ArrayType<T> {
  new (buffer: ArrayBufferLike): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** V8 collects garbage each time that ordinary buffers have grown by about this much. */
const COLLECTION_STEP_BYTES = 64 * 2 ** 20;
let uncountedBytes = 0;

/**
 * V8 does not count shared buffers, so dropped ones could pile up without bound. An ordinary buffer stands
 * in for them. It is dropped at once and never touched, so it takes address space only.
 */
function countTowardsCollection(byteLength: number): void {
  uncountedBytes += byteLength;
  if (uncountedBytes <= COLLECTION_STEP_BYTES) return;
  uncountedBytes = 0;
  new ArrayBuffer(2 * COLLECTION_STEP_BYTES);
}

/** A zeroed array that worker threads can read without a copy, where the platform has shared memory. */
export function sharedArray<T>(type: ArrayType<T>, length: number): T {
  const byteLength = length * type.BYTES_PER_ELEMENT;
  countTowardsCollection(byteLength);
  return new type(
    typeof SharedArrayBuffer === 'undefined'
      ? new ArrayBuffer(byteLength)
      : new SharedArrayBuffer(byteLength),
  );
}
