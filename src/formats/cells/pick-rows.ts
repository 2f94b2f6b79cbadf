import type { Values, Vector } from '../../column/vector.js';

function pick<T extends Values | Uint8Array>(from: T, rows: Int32Array, to: T): T {
  for (let at = 0; at < rows.length; at++) to[at] = from[rows[at]];
  return to;
}

/** The listed rows of a vector, in the order of the list. */
export function pickRows({ values, nulls, tail }: Vector, rows: Int32Array): Vector {
  const doubles = (from: Float64Array): Float64Array => pick(from, rows, new Float64Array(rows.length));
  return {
    values: values instanceof Int32Array ? pick(values, rows, new Int32Array(rows.length)) : doubles(values),
    nulls: nulls && pick(nulls, rows, new Uint8Array(rows.length)),
    tail: tail && [doubles(tail[0]), doubles(tail[1])],
  };
}
