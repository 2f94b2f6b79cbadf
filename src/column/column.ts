import type { DataType } from '../base/data-type.js';
import type { PackedStrings } from '../base/packed-strings.js';
import type { Vector } from './vector.js';

/** A vector with all that is needed to read it: what formats hand to a load, and results to formats. */
export interface Column {
  readonly name: string;
  readonly type: DataType;
  readonly vector: Vector;
  /** For TEXT, the strings that the ids stand for. A result's are distinct, used and in order. */
  readonly strings?: PackedStrings;
}
