// One string or one code, read from its leaf where that lies. The kernels would first need a copy of the whole leaf,
// which pays for a bulk but costs one probe several times its search. The layout is in
// kernels/assembly/dictionary/leaf-layout.ts, and leaf-search.ts beside it explains the search.
import { leafBlockCount, leafStringCount, readU32 } from './leaf.js';
import { leafOfRank, levelSize } from './leaf-level.js';
import { leafAt } from './slabs.js';
import { ESCAPE, LENGTHS, MAX_SYMBOL_BYTES } from './symbol-table.js';
import { leafOfString, type Version } from './version.js';

const [LEAST_GAP, GAP_BITS, SHARED_BITS, STORED_BITS, HEADER_BYTES] = [8, 16, 17, 18, 19];
const [ANCHOR_CODE, ANCHOR_STRINGS, ANCHOR_BYTES] = [4, 8, 9];
const HAS_SYMBOLS = 128;

function anchorOf(block: number): number {
  return HEADER_BYTES + block * ANCHOR_BYTES;
}

/** Up to 32 bits from a position on, as a signed integer. */
function bitsAt(leaf: Uint8Array, bit: number, width: number): number {
  if (width === 0) return 0;
  let at = bit >>> 3;
  let value = leaf[at] >>> (bit & 7);
  for (let read = 8 - (bit & 7); read < width; read += 8) value |= leaf[++at] << read;
  return value & (-1 >>> (32 - width));
}

class LeafProbe {
  readonly #leaf: Uint8Array;
  readonly #symbols: Uint8Array | undefined;
  readonly #lengthBits: number;
  readonly #gapBits: number;
  readonly #lengthsBit: number;
  readonly #gapsBit: number;
  readonly #suffixes: number;
  /** How many bytes the last comparison found its string to share with the probe. */
  #matched = 0;

  constructor(leaf: Uint8Array, symbols: Uint8Array | undefined) {
    const count = leafStringCount(leaf);
    this.#leaf = leaf;
    this.#symbols = leaf[GAP_BITS] & HAS_SYMBOLS ? symbols : undefined;
    this.#lengthBits = leaf[SHARED_BITS] + leaf[STORED_BITS];
    this.#gapBits = leaf[GAP_BITS] & ~HAS_SYMBOLS;
    this.#lengthsBit = 8 * (anchorOf(leafBlockCount(leaf)) + 4);
    this.#gapsBit = (this.#lengthsBit + count * this.#lengthBits + 7) & ~7;
    this.#suffixes = (this.#gapsBit + (count - 1) * this.#gapBits + 7) >>> 3;
  }

  /** The probe's entry, or ~(the entry that it would become). */
  find(probe: Uint8Array): number {
    const leaf = this.#leaf;
    let block = 0;
    let entry = 0;
    for (let high = leafBlockCount(leaf) - 1; block < high;) {
      const middle = (block + high + 1) >> 1;
      let anchor = entry;
      for (let passed = block; passed < middle; passed++) anchor += leaf[anchorOf(passed) + ANCHOR_STRINGS];
      if (this.#compare(this.#blockStart(middle), this.#storedLength(anchor), probe, 0) > 0)
        high = middle - 1;
      else {
        block = middle;
        entry = anchor;
      }
    }
    const end = entry + leaf[anchorOf(block) + ANCHOR_STRINGS];
    for (let stored = this.#blockStart(block), matched = 0; entry < end; entry++) {
      const shared = bitsAt(leaf, this.#lengthsBit + entry * this.#lengthBits, leaf[SHARED_BITS]);
      if (shared < matched) break;
      const length = this.#storedLength(entry);
      if (shared === matched) {
        const order = this.#compare(stored, length, probe, matched);
        if (order >= 0) return order === 0 ? entry : ~entry;
        matched = this.#matched;
      }
      stored += length;
    }
    return ~entry;
  }

  codeAt(entry: number): number {
    const leaf = this.#leaf;
    let anchor = anchorOf(0);
    let first = 0;
    for (; first + leaf[anchor + ANCHOR_STRINGS] <= entry; anchor += ANCHOR_BYTES)
      first += leaf[anchor + ANCHOR_STRINGS];
    let code = readU32(leaf, anchor + ANCHOR_CODE) + (entry - first) * readU32(leaf, LEAST_GAP);
    for (; first < entry; first++) code += bitsAt(leaf, this.#gapsBit + first * this.#gapBits, this.#gapBits);
    return code >>> 0;
  }

  #blockStart(block: number): number {
    return this.#suffixes + readU32(this.#leaf, anchorOf(block));
  }

  #storedLength(entry: number): number {
    const leaf = this.#leaf;
    return bitsAt(leaf, this.#lengthsBit + entry * this.#lengthBits + leaf[SHARED_BITS], leaf[STORED_BITS]);
  }

  /** The order of a stored suffix against the probe's bytes from `matched` on. Symbols expand only while they match. */
  #compare(stored: number, length: number, probe: Uint8Array, matched: number): number {
    const leaf = this.#leaf;
    const symbols = this.#symbols;
    for (const storedEnd = stored + length; stored < storedEnd;) {
      let bytes = leaf;
      let at = stored;
      let end = storedEnd;
      if (!symbols) stored = storedEnd;
      else if (leaf[stored] === ESCAPE) {
        at = stored + 1;
        end = stored += 2;
      } else {
        bytes = symbols;
        at = leaf[stored] * MAX_SYMBOL_BYTES;
        end = at + symbols[LENGTHS + leaf[stored++]];
      }
      for (; at < end; at++, matched++) {
        const order = matched < probe.length ? bytes[at] - probe[matched] : 1;
        if (order === 0) continue;
        this.#matched = matched;
        return order;
      }
    }
    this.#matched = matched;
    return matched - probe.length;
  }
}

/** A string's rank, or ~(its lower bound) if it is missing. */
export function probeRank(version: Version, bytes: Uint8Array): number {
  const { level, compression } = version;
  if (levelSize(level) === 0) return ~0;
  const leaf = leafOfString(version, bytes);
  const found = new LeafProbe(leafAt(level.places, leaf), compression.symbols).find(bytes);
  return found < 0 ? found - level.firstRanks[leaf] : found + level.firstRanks[leaf];
}

/** The rank must be in the dictionary. */
export function probeCode({ level, compression }: Version, rank: number): number {
  const leaf = leafOfRank(level, rank);
  return new LeafProbe(leafAt(level.places, leaf), compression.symbols).codeAt(rank - level.firstRanks[leaf]);
}
