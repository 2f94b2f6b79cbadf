import { ByteBuilder } from './byte-builder.js';
import type { ByteSource } from './format.js';

export type RandomAccess = NonNullable<ByteSource['random']>;

/** For a format whose layout stands at the file's end, so that a stream of it must be held whole. */
export async function holdWhole(chunks: AsyncIterable<Uint8Array>): Promise<RandomAccess> {
  const whole = new ByteBuilder();
  for await (const chunk of chunks) whole.append(chunk);
  return {
    byteLength: whole.length,
    readAt: (position, byteLength) => Promise.resolve(whole.view().subarray(position, position + byteLength)),
  };
}
