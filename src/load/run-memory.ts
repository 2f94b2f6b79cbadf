// The arrays of a run. Touching fresh memory costs several times as much as filling it, so an array is sized for
// its whole run at once, and is handed on to the next bulk unless the garbage collector takes it first.

/** Smaller buffers come cheaply from the allocator. */
const MIN_KEPT_BYTES = 2 ** 20;
const MAX_KEPT_BUFFERS = 64;
const MAX_BUFFER_BYTES = 2 ** 30;

export type RunArray = Uint8Array | Uint32Array | Int32Array | Float64Array;

let spare: WeakRef<ArrayBuffer>[] = [];

/** The smallest spare buffer that is large enough, and not wastefully large. */
function takeSpare(byteLength: number): ArrayBuffer | undefined {
  const fits = (buffer?: ArrayBuffer): buffer is ArrayBuffer =>
    buffer !== undefined && buffer.byteLength >= byteLength && buffer.byteLength <= 2 * byteLength;
  const [best] = spare
    .map((kept) => kept.deref())
    .filter(fits)
    .sort((left, right) => left.byteLength - right.byteLength);
  spare = spare.filter((kept) => kept.deref() !== undefined && kept.deref() !== best);
  return best;
}

export class RunMemory {
  /** How many times its present size the run is expected to reach. */
  expectedGrowth = 1;
  readonly #buffers = new Set<ArrayBuffer>();

  /** `array`, or a larger one with its first `usedLength` elements and arbitrary content after them. */
  withRoom<T extends RunArray>(array: T, usedLength: number, length: number): T {
    if (length <= array.length) return array;
    const neededBytes = length * array.BYTES_PER_ELEMENT;
    const wantedBytes = Math.max(neededBytes, Math.min(neededBytes * this.expectedGrowth, MAX_BUFFER_BYTES));
    const buffer = takeSpare(wantedBytes) ?? new ArrayBuffer(8 * Math.ceil((1.25 * wantedBytes) / 8));
    this.#buffers.delete(array.buffer as ArrayBuffer);
    if (buffer.byteLength >= MIN_KEPT_BYTES) this.#buffers.add(buffer);
    const larger = new (array.constructor as new (buffer: ArrayBuffer) => T)(buffer);
    larger.set(array.subarray(0, usedLength));
    return larger;
  }

  /** The arrays must not be used afterwards. */
  release(): void {
    spare = [...spare, ...Array.from(this.#buffers, (buffer) => new WeakRef(buffer))].slice(
      -MAX_KEPT_BUFFERS,
    );
    this.#buffers.clear();
  }
}
