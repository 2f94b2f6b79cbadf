// Planes in a workspace: packed from vectors, ordered by their keys, and unpacked again.
import type { Values, Vector } from '../../column/vector.js';
import type { VectorWorkspace } from '../../kernels/vector.js';
import type { Rows } from '../pipeline/shift.js';
import { type Field, type Layout, type Plane, WORD_BITS } from './layout.js';

export const WORD_BYTES = 8;

function packField(workspace: VectorWorkspace, field: Field, vector: Vector, words: number): void {
  const { kernels, top } = workspace;
  const { term, form, shift, bits, origin, sign, nullBit } = field;
  const { length } = vector.values;
  const array = term === 0 ? vector.values : vector.tail?.[term - 1];
  const values = array ? workspace.at(array) : workspace.zeroed(WORD_BYTES * length);
  if (form === 'distance') {
    const pack = array instanceof Int32Array ? kernels.packDistances32 : kernels.packDistances64;
    pack(words, length, shift, bits, values, origin, sign);
  } else if (form === 'negative zero') kernels.packNegativeZeros(words, length, shift, values);
  else kernels.packDoubles(words, length, values, sign, form === 'double');
  if (vector.nulls && nullBit !== undefined)
    kernels.fillFlagged(words, length, shift, bits, workspace.at(vector.nulls), nullBit);
  workspace.top = top;
}

/** Writes one plane of the batches' rows, end to end. */
export function packPlane(
  workspace: VectorWorkspace,
  { fields }: Plane,
  batches: readonly Rows<Vector>[],
  words: number,
): void {
  for (const { length, vectors } of batches) {
    workspace.view(Uint8Array, words, WORD_BYTES * length).fill(0);
    for (const field of fields) packField(workspace, field, vectors[field.column], words);
    words += WORD_BYTES * length;
  }
}

/** Where the rows are listed in the order of these planes' keys, which lie at `addresses`. */
export function orderByKeys(
  workspace: VectorWorkspace,
  planes: readonly Plane[],
  addresses: readonly number[],
  length: number,
): number {
  const order = workspace.allocate(WORD_BYTES * length);
  const { top } = workspace;
  const list = Uint32Array.from(
    addresses.flatMap((address, at) => [address, WORD_BITS - planes[at].keyBits]),
  );
  const spare = workspace.allocate(WORD_BYTES * length);
  workspace.kernels.orderByPlanes(workspace.put(list), addresses.length, length, order, spare);
  workspace.top = top;
  return order;
}

interface Unpacked {
  readonly terms: Values[];
  nulls: Uint8Array | null;
  negativeZeros: Uint8Array | null;
}

/** Makes a layout's output vectors, a plane at a time. */
export class Unpacker {
  readonly #columns: Unpacked[];
  /** Room for a plane, which `add` overwrites. */
  readonly spare: number;
  readonly #flags: number;

  constructor(
    readonly workspace: VectorWorkspace,
    readonly layout: Layout,
    readonly length: number,
  ) {
    this.#columns = layout.kinds.map(() => ({ terms: [], nulls: null, negativeZeros: null }));
    [this.spare, this.#flags] = [workspace.allocate(WORD_BYTES * length), workspace.allocate(length)];
  }

  add({ fields }: Plane, words: number): void {
    for (const field of fields) {
      const column = this.#columns[field.column];
      if (field.form === 'negative zero') column.negativeZeros = this.#flagged(field, words, 1);
      else if (field.isOutput) {
        const nulls = field.nullBit === undefined ? null : this.#flagged(field, words, field.nullBit);
        column.terms[field.term] = this.#valuesOf(field, words, nulls !== null);
        column.nulls ??= nulls;
      }
    }
  }

  finish(): Vector[] {
    return this.layout.outputs.map((column) => {
      const { terms, nulls, negativeZeros } = this.#columns[column];
      const [values, first, second] = terms as [Values, Float64Array?, Float64Array?];
      negativeZeros?.forEach((flag, row) => flag && (values[row] = -0));
      return { values, nulls, tail: first && second ? [first, second] : null };
    });
  }

  #flagged({ shift, bits }: Field, words: number, bit: number): Uint8Array | null {
    const { workspace, length } = this;
    const isFound = workspace.kernels.flagFilled(words, length, shift, bits, this.#flags, bit);
    return isFound ? new Uint8Array(workspace.view(Uint8Array, this.#flags, length)) : null;
  }

  #valuesOf({ column, form, shift, bits, origin, sign }: Field, words: number, hasNulls: boolean): Values {
    const { workspace, length } = this;
    const [{ kernels }, out, isIds] = [workspace, this.spare, this.layout.kinds[column] === 'ids'];
    if (form !== 'distance') kernels.unpackDoubles(words, length, out, sign);
    else
      (isIds ? kernels.unpackDistances32 : kernels.unpackDistances64)(
        words,
        length,
        shift,
        bits,
        out,
        origin,
        sign,
      );
    if (hasNulls) (isIds ? kernels.zeroFlagged32 : kernels.zeroFlagged64)(out, this.#flags, length);
    // Unlike `slice`, the constructors do not clear the new memory first.
    return isIds
      ? new Int32Array(workspace.view(Int32Array, out, length))
      : new Float64Array(workspace.view(Float64Array, out, length));
  }
}
