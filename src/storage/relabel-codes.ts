// Brings a segment's table of codes up to date. Few of its codes move, and those lie in clusters, so the work is to
// skip the rest quickly.
import { sharedCopy } from '../base/shared-memory.js';
import type { Relabelling } from '../dictionary/relabelling.js';

const STRIDE = 16;

/** The first index from `start` on whose value is at least `value`. The last value must be. */
function skipTo(sorted: Uint32Array, start: number, value: number): number {
  while (start + STRIDE < sorted.length && sorted[start + STRIDE] < value) start += STRIDE;
  while (sorted[start] < value) start++;
  return start;
}

/** Changes a copy, unless `isOwn`. Gives the same array if no code moves. */
function moveCodes(codes: Uint32Array, { from, to }: Relabelling, isOwn: boolean): Uint32Array {
  const lastCode = codes[codes.length - 1];
  const lastMoved = from[from.length - 1];
  let moved = codes;
  for (let id = 0, move = 0; id < codes.length && codes[id] <= lastMoved;) {
    move = skipTo(from, move, codes[id]);
    if (from[move] > lastCode) break;
    id = skipTo(codes, id, from[move]);
    if (codes[id] !== from[move]) continue;
    if (!isOwn && moved === codes) moved = sharedCopy(codes);
    moved[id++] = to[move];
  }
  return moved;
}

/**
 * Ascending codes after some relabellings, the oldest first. They change in place if `isOwn`, which means that
 * nothing else has seen them. Otherwise they are copied, if any moves.
 */
export function relabelCodes(
  codes: Uint32Array,
  relabellings: readonly Relabelling[],
  isOwn: boolean,
): Uint32Array {
  return relabellings.reduce((moved, each) => moveCodes(moved, each, isOwn || moved !== codes), codes);
}
