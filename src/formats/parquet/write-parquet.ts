// A Parquet file:   "PAR1", row groups of one chunk for each column, Thrift footer, u32 its length, "PAR1"
import type { FileMetaData, RowGroup, SchemaElement } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { stringCount, toUtf8 } from '../../base/packed-strings.js';
import type { Column } from '../../column/column.js';
import { concatVectors, vectorOf } from '../../column/vector.js';
import { sortStrings } from '../../dictionary/sort.js';
import { joinStrings } from '../cells/pick-strings.js';
import { withSuffixes } from '../column-names.js';
import type { Encoder, Pieces } from '../encoder.js';
import { elementOf, writeChunk } from './write-chunk.js';

const MAGIC = toUtf8('PAR1');
const ROW_GROUP_ROWS = 2 ** 17;
const ROW_GROUP_BYTES = 32 * 2 ** 20;
/** What the objects of one column of one batch take, however few its rows. */
const COLUMN_OVERHEAD_BYTES = 1024;

function heldBytesOf({ vector: { values, tail }, strings }: Column): number {
  const textBytes = strings ? strings.bytes.length + strings.offsets.byteLength : 0;
  return values.byteLength * (tail ? 3 : 1) + textBytes;
}

/** One column of several batches as one, with its strings again distinct and in order. */
function joinColumn(parts: readonly Column[]): Column {
  const [first] = parts;
  const vector = concatVectors(
    first.type,
    parts.map((part) => part.vector),
  );
  if (!first.strings || parts.length === 1) return { ...first, vector };
  const lists = parts.flatMap(({ strings }) => strings ?? []);
  const { sorted, places } = sortStrings(joinStrings(lists));
  const ids = new Int32Array(vector.values.length);
  for (
    let part = 0, row = 0, firstString = 0;
    part < parts.length;
    firstString += stringCount(lists[part++])
  ) {
    for (const end = row + parts[part].vector.values.length; row < end; row++)
      if (!vector.nulls?.[row]) ids[row] = places[firstString + vector.values[row]];
  }
  return { ...first, vector: vectorOf(ids, vector.nulls), strings: sorted };
}

export class ParquetEncoder implements Encoder {
  readonly #elements: SchemaElement[];
  readonly #rowGroups: RowGroup[] = [];
  #held: (readonly Column[])[] = [];
  #heldRows = 0;
  #dataBytes = 0;
  #offset = 0;

  constructor(emptyColumns: readonly Column[]) {
    const names = withSuffixes(emptyColumns.map(({ name }) => name));
    this.#elements = emptyColumns.map(({ type }, at) => elementOf(names[at], type));
  }

  /** Of the rows that wait for their row group to fill. */
  get heldBytes(): number {
    return (
      this.#dataBytes + Math.max(this.#held.length - 1, 0) * this.#elements.length * COLUMN_OVERHEAD_BYTES
    );
  }

  /** Each takes memory until the footer is written. */
  get chunkCount(): number {
    return this.#rowGroups.length * this.#elements.length;
  }

  *write(columns: readonly Column[]): Pieces {
    this.#hold(columns);
    if (this.#heldRows >= ROW_GROUP_ROWS || this.heldBytes >= ROW_GROUP_BYTES) yield* this.endRowGroup();
    else if (this.heldBytes > 2 * this.#dataBytes) {
      // Batches of a few rows are joined, so that their objects do not outweigh them.
      const joined = this.#elements.map((_, at) => this.#joined(at));
      this.#release();
      this.#hold(joined);
    }
  }

  *endRowGroup(): Pieces {
    if (this.#offset === 0) yield this.#counted(MAGIC);
    if (this.#heldRows === 0) return;
    const group: RowGroup = {
      columns: [],
      total_byte_size: 0n,
      num_rows: BigInt(this.#heldRows),
      file_offset: BigInt(this.#offset),
    };
    for (const [at, element] of this.#elements.entries()) {
      const { bytes, chunk } = writeChunk(this.#joined(at), element, this.#offset);
      group.columns.push(chunk);
      group.total_byte_size += chunk.meta_data?.total_uncompressed_size ?? 0n;
      yield this.#counted(bytes);
    }
    this.#rowGroups.push(group);
    this.#release();
  }

  *end(): Pieces {
    yield* this.endRowGroup();
    const metadata: FileMetaData = {
      version: 1,
      created_by: 'lexicol',
      schema: [{ name: 'schema', num_children: this.#elements.length }, ...this.#elements],
      num_rows: this.#rowGroups.reduce((sum, group) => sum + group.num_rows, 0n),
      row_groups: this.#rowGroups,
      metadata_length: 0,
    };
    const writer = new ByteWriter();
    // The writer has its own copy of the reader's types.
    writeMetadata(writer, metadata as Parameters<typeof writeMetadata>[1]);
    writer.appendBytes(MAGIC);
    yield writer.getBytes();
  }

  #hold(columns: readonly Column[]): void {
    this.#held.push(columns);
    this.#heldRows += columns[0].vector.values.length;
    for (const column of columns) this.#dataBytes += heldBytesOf(column);
  }

  #joined(columnIndex: number): Column {
    return joinColumn(this.#held.map((columns) => columns[columnIndex]));
  }

  #release(): void {
    this.#held = [];
    this.#heldRows = this.#dataBytes = 0;
  }

  #counted(bytes: Uint8Array): Uint8Array {
    this.#offset += bytes.length;
    return bytes;
  }
}
