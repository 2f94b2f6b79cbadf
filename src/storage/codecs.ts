// The kinds of blocks, apart from pages.
import { sharedCopy } from '../base/shared-memory.js';
import { deserializeColumn, serializeColumn } from '../column/column-bytes.js';
import { columnBytes } from '../column/encode-segment.js';
import type { Bitmap, SegmentColumn } from '../column/segment.js';
import { deserializeDelta, type DictionaryDelta, serializeDelta } from '../dictionary/delta.js';
import { Dictionary } from '../dictionary/dictionary.js';
import { Relabelling } from '../dictionary/relabelling.js';
import type { Codec } from './block.js';

export const columnCodec: Codec<SegmentColumn> = {
  serialize: serializeColumn,
  deserialize: deserializeColumn,
  copiesBytes: true,
  byteLength: columnBytes,
};

export const bitmapCodec: Codec<Bitmap> = {
  serialize: (bitmap) => [bitmap],
  deserialize: sharedCopy,
  byteLength: (bitmap) => bitmap.length,
};

export const dictionaryCodec: Codec<Dictionary> = {
  serialize: (dictionary) => [dictionary.serialize()],
  deserialize: (bytes) => Dictionary.deserialize(bytes, true),
  keepsBytes: true,
  endsWithChecksum: true,
  byteLength: (dictionary) => dictionary.byteLength,
};

export const deltaCodec: Codec<DictionaryDelta> = {
  serialize: (delta) => [serializeDelta(delta)],
  deserialize: deserializeDelta,
  byteLength: ({ strings, codes, relabelling }) =>
    strings.bytes.length + 8 * codes.length + (relabelling ? relabellingCodec.byteLength(relabelling) : 0),
};

export const relabellingCodec: Codec<Relabelling> = {
  serialize: (relabelling) => [relabelling.serialize()],
  deserialize: (bytes) => Relabelling.deserialize(bytes),
  byteLength: (relabelling) => 8 * relabelling.count,
};
