import type { Batch, ByteSource, Format, ReadContext } from '../format.js';
import { holdWhole } from '../random-access.js';

/** `PAR1` and the first byte of a Thrift header, which tells it from a CSV file with a column of that name. */
const OPENING = [0x50, 0x41, 0x52, 0x31, 0x15];

async function* readParquet(source: ByteSource, context: ReadContext): AsyncGenerator<Batch> {
  const { readRowGroups } = await import('./read-row-groups.js');
  yield* readRowGroups(source.random ?? (await holdWhole(source.chunks())), source.name, context);
}

export const parquetFormat: Format = {
  name: 'parquet',
  extensions: ['parquet', 'parq'],
  recognises: (head) => OPENING.every((byte, at) => head[at] === byte),
  read: readParquet,
};
