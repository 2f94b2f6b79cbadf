import { withParseKernels } from '../../kernels/parse.js';

/** The position of the first byte that is not part of valid UTF-8, or the length. */
export function findInvalidUtf8(bytes: Uint8Array): number {
  return withParseKernels((workspace) => {
    const start = workspace.put(bytes);
    return (workspace.kernels.findInvalidUtf8(start, start + bytes.length) >>> 0) - start;
  });
}
