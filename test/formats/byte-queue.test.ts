import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteQueue } from '../../src/formats/byte-queue.js';

/** As a file's reader does, it spoils each chunk when the next is asked for. */
async function* chunksOf(content, lengths) {
  let at = 0;
  for (const length of lengths) {
    const chunk = content.slice(at, (at += length));
    yield chunk;
    chunk.fill(0);
  }
}

test('any peeks and skips, and then the rest, give the bytes of the stream however it is cut', async () => {
  const steps = fc.array(fc.tuple(fc.nat(20), fc.nat(20)), { maxLength: 20, size: 'max' });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.nat(24), { maxLength: 10 }), steps, async (lengths, steps) => {
      const length = lengths.reduce((sum, each) => sum + each, 0);
      const content = Uint8Array.from({ length }, (_, at) => 1 + at);
      const queue = new ByteQueue(chunksOf(content, lengths));
      let at = 0;
      for (const [wanted, unwanted] of steps) {
        const bytes = await queue.peek(wanted);
        expect(bytes.join()).toBe(content.subarray(at, at + wanted).join());
        const skipped = Math.min(unwanted, bytes.length);
        queue.skip(skipped);
        at += skipped;
      }
      const rest = [];
      for await (const chunk of queue.drain()) rest.push(...chunk);
      expect(rest.join()).toBe(content.subarray(at).join());
    }),
    { numRuns: 500 },
  );
});
