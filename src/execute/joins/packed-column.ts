// A column of a large build side, as one thread keeps it for many probes: in the order of the groups, which saves a
// cache miss for each row, and narrow, so that the other one often finds it in the cache.
import type { NumberArray } from '../../base/typed-arrays.js';
import { vectorOf } from '../../column/vector.js';
import { computed, temporaryCopy } from '../../kernels/arena.js';
import { KernelArray } from '../../kernels/kernel-array.js';
import type { SqlType } from '../../sql/types.js';
import { lastingExtentOf } from '../keys/slots.js';
import { BATCH_ROWS, type PooledVector, vectorBytes } from '../vectors/batch.js';
import { inverse, take } from '../vectors/take.js';

export interface BuiltColumn {
  readonly byteLength: number;
  take(rows: Int32Array): PooledVector;
  release?(): void;
}

export function plainColumn(vector: PooledVector): BuiltColumn {
  return { byteLength: 0, take: (rows) => take(vector, rows) };
}

/** Integers as their distances from the least, in 8, 16 or 32 bits. */
class PackedColumn implements BuiltColumn {
  readonly #words: KernelArray<Int32Array>;

  constructor(
    readonly vector: PooledVector,
    readonly low: number,
    readonly type: typeof Uint8Array | typeof Uint16Array | typeof Uint32Array,
  ) {
    this.#words = new KernelArray(Int32Array, Math.ceil((vector.values.length * type.BYTES_PER_ELEMENT) / 4));
  }

  get byteLength(): number {
    return this.#words.byteLength;
  }

  /** Packs the rows from `start` up to `end`. */
  fill(places: Int32Array, start: number, end: number): void {
    const some = this.vector.values.subarray(start, end);
    this.#words.run((workspace, pointer) => {
      const [placesAt, valuesAt] = [workspace.put(places.subarray(start, end)), workspace.put(some)];
      const doubles = some instanceof Int32Array ? workspace.allocate(8 * some.length) : valuesAt;
      if (doubles !== valuesAt) workspace.kernels.toDoubles(valuesAt, some.length, doubles);
      workspace.kernels.packOffsets(
        doubles,
        placesAt,
        some.length,
        this.low,
        this.type.BYTES_PER_ELEMENT,
        pointer,
      );
    });
  }

  take(rows: Int32Array): PooledVector {
    const [{ length }, width] = [rows, this.type.BYTES_PER_ELEMENT];
    const offsets = this.#words.run((workspace, pointer) => {
      const { gather8, gather16, gather32 } = workspace.kernels;
      const out = workspace.allocate(width * length);
      (width === 1 ? gather8 : width === 2 ? gather16 : gather32)(pointer, workspace.at(rows), length, out);
      return temporaryCopy(workspace.view<NumberArray>(this.type, out, length));
    });
    const { values, pool } = this.vector;
    if (values instanceof Int32Array)
      return { ...vectorOf(new Int32Array(offsets.buffer, offsets.byteOffset, length)), pool };
    return vectorOf(
      computed(Float64Array, length, (workspace, out) => {
        const { widen8, widen16, widen32 } = workspace.kernels;
        (width === 1 ? widen8 : width === 2 ? widen16 : widen32)(
          workspace.at(offsets),
          0,
          length,
          this.low,
          1,
          1,
          out,
        );
      }),
    );
  }

  release(): void {
    this.#words.release();
  }
}

/** Row `i` of the vector becomes row `places[i]`. It pauses between batches. */
export function* packColumn(
  vector: PooledVector,
  { kind }: SqlType,
  places: Int32Array,
): Generator<void, BuiltColumn> {
  const { values, nulls, tail } = vector;
  const { low, span } =
    values instanceof Int32Array
      ? { low: 0, span: 2 ** 31 }
      : kind === 'double'
        ? { low: 0, span: Infinity }
        : lastingExtentOf(values);
  if (nulls || tail || span > 2 ** 32) {
    const ordered = take(vector, yield* inverse(places));
    return { ...plainColumn(ordered), byteLength: vectorBytes(ordered) };
  }
  const column = new PackedColumn(
    vector,
    low,
    span <= 2 ** 8 ? Uint8Array : span <= 2 ** 16 ? Uint16Array : Uint32Array,
  );
  for (let start = 0; start < values.length; start += BATCH_ROWS)
    yield column.fill(places, start, Math.min(values.length, start + BATCH_ROWS));
  return column;
}
