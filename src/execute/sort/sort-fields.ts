// A sort key as unsigned integers, its fields, which order the rows as the key does. Each is as narrow as the
// values allow, so that several fit one word: ranks of a million strings take 20 bits, whatever their length.
import type { Values } from '../../column/vector.js';
import type { SortKey } from '../../sql/plan.js';
import { extentOf } from '../keys/dense-index.js';
import { type PooledVector, poolOf } from '../vectors/batch.js';
import { takeInts } from '../vectors/take.js';
import { withFewStrings } from '../vectors/used-strings.js';

export interface Field {
  /** From 1 to 32. */
  readonly bits: number;
  /** Adds the field of each row to `words`, `shift` bits up. `flip` is XORed in first, to reverse the order. */
  addTo(words: Int32Array, shift: number, flip: number): void;
}

function offsetField(values: Values | Uint8Array, low: number, span: number): Field[] {
  if (span <= 1) return [];
  const addTo: Field['addTo'] = (words, shift, flip) => {
    for (let row = 0; row < words.length; row++) words[row] |= ((values[row] - low) ^ flip) << shift;
  };
  return [{ bits: 32 - Math.clz32(span - 1), addTo }];
}

/** Flipping the sign bit, and all bits of a negative number, makes the bits of doubles sort as their values do. */
function doubleFields(values: Float64Array): Field[] {
  const plain = new Float64Array(values.length);
  const halves = new Int32Array(plain.buffer);
  for (let row = 0; row < plain.length; row++) {
    // All NaNs sort together, above Infinity. Adding 0 turns -0 into 0.
    if (Number.isNaN(values[row])) halves[2 * row + 1] = 0x7ff80000;
    else plain[row] = values[row] + 0;
  }
  return [1, 0].map((half) => ({
    bits: 32,
    addTo(words, _shift, flip): void {
      const signBit = half << 31;
      for (let row = 0; row < words.length; row++)
        words[row] = halves[2 * row + half] ^ ((halves[2 * row + 1] >> 31) | signBit) ^ flip;
    },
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
  const nullFields = vector.nulls ? offsetField(vector.nulls, 0, 2) : [];
  return [
    ...nullFields.map((field) => ({ ...field, reversed: key.nullsFirst })),
    ...valueFields(withFewStrings(vector), key).map((field) => ({ ...field, reversed: key.descending })),
  ];
}
