import CRC32 from 'crc-32';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { crc32 } from '../../src/kernels/checksum.js';

test('the folded CRC-32 is the CRC-32, at any length and from any start', () => {
  const noise = new Uint8Array(600_000).map((_, index) => Math.imul(index * index + 1, 0x9e3779b1) >>> 24);
  const length = fc.oneof(fc.nat(20_000), fc.integer({ min: 9590, max: 9620 }), fc.nat(590_000));
  fc.assert(
    fc.property(fc.nat(100), length, fc.nat(2 ** 32 - 1), (start, byteLength, earlier) => {
      const bytes = noise.subarray(start, start + byteLength);
      expect(crc32(bytes, earlier)).toBe(CRC32.buf(bytes, earlier) >>> 0);
    }),
    { numRuns: 200 },
  );
  expect(crc32(Buffer.from('123456789'))).toBe(0xcbf43926);
});
