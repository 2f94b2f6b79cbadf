// All that can be done for a piece of CSV without knowing the rows before it.
import { copyIn, roomIn } from '../../base/room.js';
import type { Task } from '../../base/threads.js';
import type { NumberArray } from '../../base/typed-arrays.js';
import type { ParseKernels } from '../../kernels/parse.js';
import { sharedWorkspace } from '../../kernels/workspace.js';
import { withNullWords } from '../cells/null-words.js';
import { type CellRequest, withReadAhead } from '../cells/read-ahead.js';
import type { WrittenColumn } from '../format.js';
import { countEmptyRows } from './empty-rows.js';
import { parseChunk, type ParsedChunk, type RowLayout } from './parse-chunk.js';

export interface Piece {
  /** Whole records. */
  readonly bytes: Uint8Array;
  /** For what is made of them. See `Room`. */
  readonly room: Uint8Array;
}

export interface Parsing {
  readonly layout: RowLayout & { readonly names: readonly string[] };
  readonly nullWords: readonly Uint8Array[];
  /** For each column, how its cells are likely to be read. */
  readonly requests: readonly (CellRequest | undefined)[];
  readonly pieces: readonly Piece[];
}

export interface ParsedPiece extends Omit<ParsedChunk, 'columns'> {
  readonly columns: readonly WrittenColumn[];
  readonly emptyRowCount: number;
}

/** Not the one that cells are read in, since they are read from here. */
const withChunkKernels = sharedWorkspace<ParseKernels>('parse', 16 * 2 ** 20);

/** It stops early in a piece with very many fields or faults. */
export const parsePiece: Task<Parsing, ParsedPiece> = {
  name: 'parse a piece of CSV',
  run: ({ layout, nullWords, requests, pieces }, piece) =>
    withChunkKernels((workspace) => {
      const chunk = parseChunk(workspace, pieces[piece].bytes, layout);
      const room = roomIn(pieces[piece].room);
      const keep = <T extends NumberArray>(array: T): T => copyIn(room, array) ?? (array.slice() as T);
      const columns = chunk.columns.map((parsed, index) => {
        const written = { kind: 'written', name: layout.names[index], field: index + 1, ...parsed } as const;
        const column = withNullWords(written, nullWords);
        const request = requests[index];
        const { cells, nulls } = column;
        return {
          ...(request ? withReadAhead(column, request, keep) : column),
          cells: { bytes: keep(cells.bytes), offsets: keep(cells.offsets) },
          nulls: nulls && keep(nulls),
        };
      });
      return {
        ...chunk,
        lineOffsets: keep(chunk.lineOffsets),
        columns,
        emptyRowCount: countEmptyRows(chunk),
      };
    }),
};
