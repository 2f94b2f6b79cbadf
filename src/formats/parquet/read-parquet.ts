import { ByteBuilder } from '../byte-builder.js';
import type { Batch, ByteSource, Format, ReadContext } from '../format.js';

/** `PAR1` and the first byte of a Thrift header, which tells it from a CSV file with a column of that name. */
const OPENING = [0x50, 0x41, 0x52, 0x31, 0x15];

/** A file's layout stands at its end, so a stream must be held whole. */
async function holdWhole(source: ByteSource): Promise<NonNullable<ByteSource['random']>> {
  const whole = new ByteBuilder();
  for await (const chunk of source.chunks()) whole.append(chunk);
  return {
    byteLength: whole.length,
    readAt: (position, byteLength) => Promise.resolve(whole.view().subarray(position, position + byteLength)),
  };
}

async function* readParquet(source: ByteSource, context: ReadContext): AsyncGenerator<Batch> {
  const { readRowGroups } = await import('./read-row-groups.js');
  yield* readRowGroups(source.random ?? (await holdWhole(source)), source.name, context);
}

export const parquetFormat: Format = {
  name: 'parquet',
  extensions: ['parquet', 'parq'],
  recognises: (head) => OPENING.every((byte, at) => head[at] === byte),
  read: readParquet,
};
