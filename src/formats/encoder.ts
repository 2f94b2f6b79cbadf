import type { Column } from '../column/column.js';

/** Bytes in pieces, each valid until the next is asked for. Making one piece is a short job. */
export type Pieces = Iterable<Uint8Array>;

/** Turns the rows of one answer into the bytes of one file. It is made from the answer's columns without rows. */
export interface Encoder {
  /** Takes a batch in the form of a result's columns. */
  write(columns: readonly Column[]): Pieces;
  end(): Pieces;
}
