import CRC32 from 'crc-32';
import { copyShared } from '../base/shared-memory.js';
import { sharedWorkspace } from './workspace.js';

/** The exports of `assembly/checksum`. */
interface ChecksumKernels {
  fold(block: number, byteLength: number, register: number, rest: number): void;
}

const WORD_BYTES = 16;
const REST_BYTES = 300 * WORD_BYTES;
/** Large enough that the rest counts for little, and small enough to stay in the processor's cache. */
const STEP_BYTES = 2 ** 18;

const withChecksumKernels = sharedWorkspace<ChecksumKernels>('checksum');

function foldedCrc32(words: Uint8Array, earlier: number): number {
  return withChecksumKernels((workspace) => {
    const block = workspace.allocate(REST_BYTES + words.length);
    const rest = workspace.allocate(REST_BYTES);
    copyShared(words, workspace.view(Uint8Array, block + REST_BYTES, words.length), 0);
    // A CRC-32 is the complement of its register.
    workspace.kernels.fold(block, words.length, ~earlier, rest);
    return CRC32.buf(workspace.view(Uint8Array, rest, REST_BYTES), ~0);
  });
}

/** The CRC-32 of zlib and PNG, unsigned. `earlier` is that of the bytes before these. */
export function crc32(bytes: Uint8Array, earlier = 0): number {
  let start = 0;
  while (bytes.length - start >= 2 * REST_BYTES) {
    const byteLength = Math.min(STEP_BYTES, bytes.length - start) & -WORD_BYTES;
    earlier = foldedCrc32(bytes.subarray(start, (start += byteLength)), earlier);
  }
  return CRC32.buf(start === 0 ? bytes : bytes.subarray(start), earlier) >>> 0;
}
