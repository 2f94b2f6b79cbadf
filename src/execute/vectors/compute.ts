// The kernels that expressions share, on plain arrays.
import type { ArrayType } from '../../base/typed-arrays.js';
import type { Values } from '../../column/vector.js';
import { computed, withVectorKernels } from '../../kernels/arena.js';
import type { BinaryKernel } from '../../kernels/vector.js';

export function combine<T extends Values>(
  kernel: BinaryKernel,
  type: ArrayType<T>,
  left: Values,
  right: Values,
): T {
  return computed(type, left.length, (workspace, out) =>
    workspace.kernels[kernel](workspace.at(left), workspace.at(right), left.length, out),
  );
}

/** Multiplies or divides: one of `factor` and `divisor` is 1. */
export function scaled(values: Float64Array, factor: number, divisor = 1): Float64Array {
  if (factor === divisor) return values;
  return computed(Float64Array, values.length, (workspace, out) =>
    workspace.kernels.scale(workspace.at(values), values.length, factor, divisor, out),
  );
}

/** NaN is within no bounds. */
export function allWithin(values: Float64Array, least: number, greatest: number): boolean {
  return (
    values.length === 0 ||
    withVectorKernels(
      (workspace) => workspace.kernels.allWithin(workspace.at(values), values.length, least, greatest) !== 0,
    )
  );
}

/** 1 for each value from `least` to `greatest` and 0 for the others, or the opposite. */
export function between(values: Int32Array, least: number, greatest: number, opposite = false): Int32Array {
  return computed(Int32Array, values.length, (workspace, out) =>
    workspace.kernels.between32(workspace.at(values), values.length, least, greatest, +opposite, out),
  );
}

export function asDoubles(values: Values): Float64Array {
  if (values instanceof Float64Array) return values;
  return computed(Float64Array, values.length, (workspace, out) =>
    workspace.kernels.toDoubles(workspace.at(values), values.length, out),
  );
}
