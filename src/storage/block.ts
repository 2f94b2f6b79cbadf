// A block is one immutable value that a store keeps: a segment's column, a dictionary's base, and so on.

/** How one kind of value becomes bytes and back. */
export interface Codec<T> {
  /** The parts may be views of the value. */
  serialize(value: T): Uint8Array[];
  /** The bytes have passed their checksum. */
  deserialize(bytes: Uint8Array): T;
  /** The value is made of the bytes themselves, so they must be read into shared memory. */
  readonly keepsBytes?: boolean;
  /** The value holds no view of the bytes, so their buffer may serve another block afterwards. */
  readonly copiesBytes?: boolean;
  /** The bytes end with the CRC-32 of those before, which saves computing that of the whole. */
  readonly endsWithChecksum?: boolean;
  /** What the value takes in memory. */
  byteLength(value: T): number;
}

export type Decoder<T> = Pick<Codec<T>, 'deserialize' | 'keepsBytes' | 'copiesBytes'>;

/** A block in a pack file. It keeps its id when it moves to another pack. */
export interface PackedBlock {
  /** No two values ever have one id, so it can key a cache. */
  readonly id: number;
  readonly packId: number;
  /** Of its frame. */
  readonly offset: number;
  /** Without its frame. */
  readonly byteLength: number;
  readonly checksum: number;
}

/** A block of a store without files: the value itself. */
export interface HeldBlock<T> {
  readonly id: number;
  readonly byteLength: number;
  readonly value: T;
}

export type Block<T> = PackedBlock | HeldBlock<T>;

export interface BlockReader {
  /** Does not cache. */
  read<T>(block: Block<T>, codec: Decoder<T>): Promise<T>;
}

export interface BlockWriter {
  write<T>(value: T, codec: Codec<T>): Promise<Block<T>>;
}

export function isHeld<T>(block: Block<T>): block is HeldBlock<T> {
  return 'value' in block;
}
