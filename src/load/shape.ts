// A shape sums up a set of values just well enough to choose a type that holds them all. Shapes join, so a
// column's type is the same however its values are cut into batches, files and bulks.
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  DATE,
  decimalType,
  DOUBLE,
  INTEGER,
  MAX_DECIMAL_PRECISION,
  TEXT,
  TIMESTAMP,
} from '../base/data-type.js';
import type { Vector } from '../column/vector.js';
import type { ReadCells, Reading } from '../formats/cells/read-cells.js';
import { Trait } from '../kernels/parse.js';

/** The type that numbers would like best, from the narrowest. `wide` is an integer past 64 bits. */
const LIKINGS = ['integer', 'bigint', 'wide', 'double', 'decimal'] as const;
/** A double keeps any number of so many digits. */
const DOUBLE_DIGITS = 15;
/** Past this power of ten a double is not exact, and digits are not counted. */
const MAX_COUNTED_SCALE = 22;

export interface NumberShape {
  readonly family: 'number';
  readonly liking: (typeof LIKINGS)[number];
  readonly wholeDigits: number;
  /** Infinite when no DECIMAL will do. */
  readonly scale: number;
  readonly fitsDouble: boolean;
  /** The precision that the values came with, or 0. */
  readonly precision: number;
}

export type Shape =
  | NumberShape
  | { readonly family: 'text' | 'boolean' }
  | { readonly family: 'moment'; readonly hasTime: boolean };

export const TEXT_SHAPE: Shape = { family: 'text' };

export function familyOf(type: DataType): Shape['family'] {
  if (type.kind === 'text' || type.kind === 'boolean') return type.kind;
  return type.kind === 'date' || type.kind === 'timestamp' ? 'moment' : 'number';
}

/** Undefined stands for no values. */
export function joinShapes(left: Shape | undefined, right: Shape | undefined): Shape | undefined {
  if (!left || !right) return left ?? right;
  if (left.family === 'moment' && right.family === 'moment') return left.hasTime ? left : right;
  if (left.family !== 'number' || right.family !== 'number')
    return left.family === right.family ? left : TEXT_SHAPE;
  return {
    family: 'number',
    liking: LIKINGS.indexOf(left.liking) > LIKINGS.indexOf(right.liking) ? left.liking : right.liking,
    wholeDigits: Math.max(left.wholeDigits, right.wholeDigits),
    scale: Math.max(left.scale, right.scale),
    fitsDouble: left.fitsDouble && right.fitsDouble,
    precision: Math.max(left.precision, right.precision),
  };
}

function numberType({ liking, wholeDigits, scale, fitsDouble, precision }: NumberShape): DataType {
  if (liking === 'integer') return INTEGER;
  if (liking === 'bigint') return BIGINT;
  const digits = wholeDigits + scale;
  if (fitsDouble && liking === 'double') return DOUBLE;
  if (digits > MAX_DECIMAL_PRECISION) return fitsDouble && liking !== 'wide' ? DOUBLE : TEXT;
  return decimalType(digits <= precision ? precision : MAX_DECIMAL_PRECISION, scale);
}

/** The narrowest type that loses no digit. */
export function typeOfShape(shape: Shape): DataType {
  if (shape.family === 'number') return numberType(shape);
  if (shape.family === 'moment') return shape.hasTime ? TIMESTAMP : DATE;
  return shape.family === 'text' ? TEXT : BOOLEAN;
}

export function shapeOfCells(
  family: Reading['family'],
  { traits, wholeDigits, scale }: ReadCells,
): Shape | undefined {
  if (traits === 0) return undefined;
  if (family === 'boolean') return { family };
  if (family === 'moment') return { family, hasTime: (traits & Trait.time) !== 0 };
  const width = traits & Trait.past64Bits ? 'wide' : traits & Trait.past32Bits ? 'bigint' : 'integer';
  return {
    family,
    liking: traits & Trait.fraction ? 'double' : width,
    wholeDigits,
    scale: traits & Trait.notFinite ? Infinity : scale,
    fitsDouble: (traits & Trait.pastDouble) === 0,
    precision: 0,
  };
}

/** The most digits that a double has after its point. */
export function scaleOfDoubles(values: Vector['values']): number {
  let scale = 0;
  let power = 1;
  for (let row = 0; row < values.length; row++) {
    while (Math.round(values[row] * power) / power !== values[row]) {
      if (++scale > MAX_COUNTED_SCALE) return Infinity;
      power *= 10;
    }
  }
  return scale;
}

/** The shape of values of a type, none farther from zero than `magnitude` in the type's units. */
export function shapeOfType(type: DataType, magnitude: number, doubleScale: number): Shape {
  const family = familyOf(type);
  if (family === 'moment') return { family, hasTime: type.kind === 'timestamp' };
  if (family !== 'number') return { family };
  const digits = Number.isFinite(magnitude) ? String(BigInt(Math.floor(magnitude))).length : Infinity;
  const number = { family, wholeDigits: digits, scale: 0, precision: 0 };
  if (type.kind === 'double') return { ...number, liking: 'double', scale: doubleScale, fitsDouble: true };
  if (type.kind !== 'decimal') {
    const liking = type.kind === 'integer' ? 'integer' : 'bigint';
    return { ...number, liking, fitsDouble: magnitude <= Number.MAX_SAFE_INTEGER };
  }
  const { precision, scale } = type;
  // Rounding may have carried the magnitude to a digit more than the type has.
  const wholeDigits = Math.max(Math.min(digits, precision) - scale, 0);
  return { family, liking: 'decimal', wholeDigits, scale, precision, fitsDouble: digits <= DOUBLE_DIGITS };
}

/** NaN is passed over: the scale tells of it. */
function magnitudeOf(values: Vector['values']): number {
  let magnitude = 0;
  for (let row = 0; row < values.length; row++)
    if (Math.abs(values[row]) > magnitude) magnitude = Math.abs(values[row]);
  return magnitude;
}

export function shapeOfVector(type: DataType, { values }: Vector): Shape {
  const magnitude = familyOf(type) === 'number' ? magnitudeOf(values) : 0;
  return shapeOfType(type, magnitude, type.kind === 'double' ? scaleOfDoubles(values) : 0);
}
