// The LZ4 frame format, as Arrow compresses each buffer:
//
//   frame      u32 magic, u8 flags, u8 block size, [u64 content size], u8 checksum, blocks, u32 0, [u32 checksum]
//   block      u32 length (top bit: not compressed), the bytes, [u32 checksum]
//   sequence   u8 literal count << 4 | match length - 4, [more count], literals, u16 distance, [more length]
//
// A count of 15 goes on in further bytes, up to the first below 255. A block's last sequence has no match.
import { copyBytes } from '../../base/shared-memory.js';

const MAGIC = 0x184d2204;
const HAS_BLOCK_CHECKSUMS = 0x10;
const HAS_CONTENT_SIZE = 0x08;
const STORED = 2 ** 31;

/** Walks one block. With no `output` it only checks and measures. Returns the output's length after it. */
function expandBlock(block: Uint8Array, output: Uint8Array | null, written: number): number {
  let at = 0;
  const lengthFrom = (nibble: number): number => {
    if (nibble === 15)
      do nibble += block[at];
      while (block[at++] === 255);
    return nibble;
  };
  for (;;) {
    const token = block[at++];
    const literalCount = lengthFrom(token >> 4);
    if (output) copyBytes(block, at, at + literalCount, output, written);
    at += literalCount;
    written += literalCount;
    if (at === block.length) return written;
    const distance = block[at++] | (block[at++] << 8);
    const end = written + lengthFrom(token & 15) + 4;
    if (!(at < block.length && distance > 0 && distance <= written))
      throw new Error('an LZ4 block is damaged');
    // Byte by byte, since a match may overlap its own copy.
    if (output) for (; written < end; written++) output[written] = output[written - distance];
    written = end;
  }
}

function expandFrame(frame: Uint8Array, output: Uint8Array | null): number {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.byteLength);
  if (view.getUint32(0, true) !== MAGIC) throw new Error('a buffer is not an LZ4 frame');
  const flags = frame[4];
  let written = 0;
  for (let at = flags & HAS_CONTENT_SIZE ? 15 : 7, size; (size = view.getUint32(at, true)) !== 0;) {
    const block = frame.subarray(at + 4, at + 4 + (size % STORED));
    if (size >= STORED) output?.set(block, written);
    written = size >= STORED ? written + block.length : expandBlock(block, output, written);
    at += (size % STORED) + (flags & HAS_BLOCK_CHECKSUMS ? 8 : 4);
  }
  return written;
}

export function decompressLz4(frame: Uint8Array): Uint8Array {
  const output = new Uint8Array(expandFrame(frame, null));
  expandFrame(frame, output);
  return output;
}
