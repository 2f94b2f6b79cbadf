// A pack file is a series of frames, each around one block. Numbers are little-endian.
//
//   frame = byteLength:u32  checksum:u32  bytes[byteLength]      the checksum is the bytes' CRC-32
import type { Pacer } from '../../base/pacer.js';
import { crc32 } from '../../kernels/checksum.js';

export const FRAME_HEADER_BYTES = 8;
export const MAX_BLOCK_BYTES = 2 ** 32 - 1 - FRAME_HEADER_BYTES;
/** The CRC-32 of any bytes that end with the CRC-32 of those before. */
export const SELF_CHECKED = 0x2144df1c;
/** A few milliseconds of checksumming. */
const STEP_BYTES = 16 * 2 ** 20;

export interface FrameHeader {
  readonly byteLength: number;
  readonly checksum: number;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function totalBytes(items: readonly { readonly byteLength: number }[]): number {
  return items.reduce((sum, item) => sum + item.byteLength, 0);
}

export async function checksumOf(parts: readonly Uint8Array[], pacer: Pacer): Promise<number> {
  let checksum = 0;
  for (const part of parts) {
    for (let start = 0; start < part.length; start += STEP_BYTES) {
      if (start > 0) await pacer.checkpoint();
      checksum = crc32(part.length > STEP_BYTES ? part.subarray(start, start + STEP_BYTES) : part, checksum);
    }
  }
  return checksum;
}

export function encodeFrameHeader({ byteLength, checksum }: FrameHeader): Uint8Array {
  return new Uint8Array(Uint32Array.of(byteLength, checksum).buffer);
}

export function decodeFrameHeader(bytes: Uint8Array): FrameHeader {
  const view = viewOf(bytes);
  return { byteLength: view.getUint32(0, true), checksum: view.getUint32(4, true) };
}
