// A sort key as unsigned integers, its fields, which order the rows as the key does. Each is as narrow as the
// values allow, so that several fit one word: ranks of a million strings take 20 bits, whatever their length.
import type { Values } from '../../column/vector.js';
import type { VectorWorkspace } from '../../kernels/vector.js';
import type { SortKey } from '../../sql/plan.js';
import { extentOf } from '../keys/slots.js';
import { type PooledVector, poolOf } from '../vectors/batch.js';
import { takeInts } from '../vectors/take.js';
import { withFewStrings } from '../vectors/used-strings.js';

export interface Field {
  /** From 1 to 32. */
  readonly bits: number;
  /** Adds the field of some rows to their `words`, `shift` bits up. `flip` is XORed in first, to reverse the order. */
  addTo(
    workspace: VectorWorkspace,
    words: number,
    start: number,
    end: number,
    shift: number,
    flip: number,
  ): void;
}

function offsetField(values: Values, low: number, span: number): Field[] {
  if (span <= 1) return [];
  const addTo: Field['addTo'] = (workspace, words, start, end, shift, flip) => {
    const add =
      values instanceof Int32Array ? workspace.kernels.addOffsets32 : workspace.kernels.addOffsets64;
    add(words, workspace.at(values.subarray(start, end)), end - start, low, flip, shift);
  };
  return [{ bits: 32 - Math.clz32(span - 1), addTo }];
}

function doubleFields(values: Float64Array): Field[] {
  return [32, 0].map((half) => ({
    bits: 32,
    addTo: (workspace, words, start, end, _shift, flip) =>
      workspace.kernels.setDoubleWords(
        words,
        workspace.at(values.subarray(start, end)),
        end - start,
        flip,
        half,
      ),
  }));
}

function integerFields(values: Values): Field[] {
  const { low, span } = extentOf(values);
  return span <= 2 ** 32 ? offsetField(values, low, span) : doubleFields(values as Float64Array);
}

function valueFields(vector: PooledVector, { column }: SortKey): Field[] {
  const { values, tail } = vector;
  if (column.type.kind === 'double') return doubleFields(values as Float64Array);
  const positions = poolOf(vector).positions();
  return [positions ? takeInts(positions, values as Int32Array) : values, ...(tail ?? [])].flatMap(
    integerFields,
  );
}

/** The key's fields, most significant first, each with whether it runs backwards. */
export function fieldsOf(vector: PooledVector, key: SortKey): (Field & { reversed: boolean })[] {
  const nullFields = vector.nulls ? offsetField(new Int32Array(vector.nulls), 0, 2) : [];
  return [
    ...nullFields.map((field) => ({ ...field, reversed: key.nullsFirst })),
    ...valueFields(withFewStrings(vector), key).map((field) => ({ ...field, reversed: key.descending })),
  ];
}
