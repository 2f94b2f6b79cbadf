// What JavaScript reads of a leaf. The whole layout is in kernels/assembly/dictionary/leaf-layout.ts.

export function readU32(bytes: Uint8Array, at: number): number {
  return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
}

export function leafStringCount(leaf: Uint8Array): number {
  return readU32(leaf, 0);
}

export function leafRawBytes(leaf: Uint8Array): number {
  return readU32(leaf, 4);
}

export function leafBlockCount(leaf: Uint8Array): number {
  return readU32(leaf, 12);
}

export function leafFirstCode(leaf: Uint8Array): number {
  return readU32(leaf, 23);
}
